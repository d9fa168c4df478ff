import { counted, printable, quoted } from "../../core/text";
import { isPending, termsOf } from "../items";
import type { DraftNotice } from "../plan";
import { cancelling } from "../wording";
import type { PaymentRow } from "./describe";
import type { LivePaymentSchedule } from "./live";
import type { PaymentContext } from "./model";
import { replacementRefusals } from "./removal";
import { documentsOf, type PaymentDeclaration } from "./schema";

/** For what Zuora holds, besides dates and amounts, that changes what the pending payments will do. */
export function scheduleNotices(
  live: LivePaymentSchedule,
  ledger: readonly PaymentRow[],
  declaration: PaymentDeclaration,
  context: PaymentContext,
): DraftNotice[] {
  const pending = ledger.flatMap(({ desired, after }) =>
    after && isPending(after) ? { desired, after } : [],
  );
  const notices: DraftNotice[] = [];
  const { cancelDate } = live;
  const lost =
    cancelDate !== undefined && cancelDate >= context.today
      ? pending.filter(({ after }) => after.date >= cancelDate)
      : [];
  if (lost.length > 0) {
    notices.push({
      code: "cancel-date-set",
      message: `Zuora will cancel the schedule on ${cancelDate ?? ""}, and not collect ${counted(lost.length, "payment")} from then on`,
      difference: {
        itemIds: lost.map(({ after }) => after.id),
        areLost: true,
        otherwise: "To collect them after all, apply that, and then declare them under a new resource name.",
      },
    });
  }
  const foreign = pending.filter(
    ({ desired, after }) => desired && !desired.fields.currency && after.currency !== context.accountCurrency,
  );
  for (const { after } of foreign) {
    notices.push({
      code: "undeclared-currency",
      item: termsOf(after),
      message: `is in ${printable(after.currency)}, and the program leaves it to the account, which is in ${context.accountCurrency}`,
      remedy: `Declare currency: "${context.accountCurrency}" to correct that, or currency: ${quoted(after.currency)} on the payment to accept it.`,
    });
  }
  if (pending.length > 0 && live.standalone && documentsOf(declaration).length > 0) {
    const isReplaceable =
      (declaration.adopt ?? declaration.paymentScheduleNumber) === undefined &&
      ledger.every(({ live: item }) => !item || isPending(item)) &&
      replacementRefusals(declaration, live, context.last?.record).length === 0;
    notices.push({
      code: "document-not-applied",
      message:
        "the schedule is standalone in Zuora, so its payments may not be applied to its billing document, which would stay open",
      remedy: cancelling(
        isReplaceable
          ? "declare standalone: false, which replaces the schedule."
          : "remove the resource, apply, and declare what is still owed under a new name, with standalone: false and no adopt or earlier paymentScheduleNumber.",
        context,
      ),
    });
  }
  return notices;
}
