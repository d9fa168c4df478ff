import type { Notice } from "../../core/report";
import { quoted } from "../../core/text";
import { newPaymentProblem, type Calendar } from "../calendar";
import { isPending, isSettled, termsOf } from "../items";
import type { Objections } from "../plan";
import { theItem, whatHappened } from "../wording";
import type { LivePaymentItem } from "./live";
import type { DesiredPayment, PaymentPair } from "./model";
import { MAX_LINKED_PAYMENTS } from "./schema";

export interface Links extends Objections {
  link: string[];
  unlink: string[];
}

function unlinked(desired: DesiredPayment, live: LivePaymentItem, was: DesiredPayment | undefined): string[] {
  return (isPending(live) ? [] : (was?.linkedPayments ?? [])).filter(
    (id) => !desired.linkedPayments.includes(id) && live.paymentIds.includes(id),
  );
}

/** Whether the item loses its last payment. Zuora does not say whether it is then pending again. */
export function losesLastPayment({ desired, live, was }: PaymentPair): boolean {
  if (!desired || !live?.paymentIds.length) return false;
  const gainsNone = desired.linkedPayments.every((id) => was?.linkedPayments.includes(id));
  return gainsNone && unlinked(desired, live, was).length === live.paymentIds.length;
}

/** A link that Zuora dropped is not made again: the payment has probably been refunded or moved. */
export function planLinks(
  desired: DesiredPayment,
  live: LivePaymentItem,
  was: DesiredPayment | undefined,
  calendar: Calendar,
): Links {
  const before = was?.linkedPayments ?? [];
  const missing = desired.linkedPayments.filter((id) => !live.paymentIds.includes(id));
  const link = missing.filter((id) => !before.includes(id));
  const unlink = unlinked(desired, live, was);
  const mayLinkAgain = isPending(live) || !relinkProblem(live, 1, calendar);
  const notices = missing
    .filter((id) => before.includes(id))
    .map((id): Notice => ({
      code: "link-removed",
      item: termsOf(live),
      message: `payment ${quoted(id)} was unlinked in Zuora${isPending(live) ? ", so the item will be collected" : ""}`,
      remedy: `To accept that, remove it from linkedPayments.${mayLinkAgain ? " To link it again, apply that and then put it back." : ""}`,
    }));
  const problem =
    isSettled(live) && link.length + unlink.length > 0
      ? relinkProblem(live, link.length - unlink.length, calendar)
      : undefined;
  return problem
    ? { link: [], unlink: [], notices, refusals: [problem] }
    : { link, unlink, notices, refusals: [] };
}

function relinkProblem(live: LivePaymentItem, growth: number, calendar: Calendar): string | undefined {
  if (live.status !== "Processed")
    return `${theItem(live)} ${whatHappened(live)}, and Zuora links payments only to pending and collected items. Restore its linkedPayments.`;
  const count = live.paymentIds.length + growth;
  if (count > MAX_LINKED_PAYMENTS)
    return `${theItem(live)} would have ${count} payments, and Zuora's limit is ${MAX_LINKED_PAYMENTS}. Link fewer.`;
  const reopening = growth < 0 && newPaymentProblem(live.date, calendar);
  return reopening ? `unlinking a payment may make ${theItem(live)} due again: ${reopening}` : undefined;
}
