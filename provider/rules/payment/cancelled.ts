import { counted } from "../../core/text";
import { isPending } from "../items";
import { isSettledRow } from "../ledger";
import { emptyPlan, type Objections } from "../plan";
import { paymentLedger, recordOf } from "./describe";
import type { LivePaymentSchedule } from "./live";
import { additions, type ItemStep, type Pairing, type PaymentContext, type PaymentPlan } from "./model";
import { cancelledBy, paymentNotices } from "./notices";
import type { PaymentDeclaration } from "./schema";

const AFRESH =
  "declare what is still owed under a new resource name, with no adopt or earlier paymentScheduleNumber";

const takesNoMore = (facts: string): string =>
  `${facts}, so it takes no new payments. Restore the program, or ${AFRESH}.`;

/** Nothing reverses a cancellation, and the customer has probably paid another way. */
export function planCancelled(
  declaration: PaymentDeclaration,
  live: LivePaymentSchedule,
  pairing: Pairing,
  settled: Objections,
  context: PaymentContext,
): PaymentPlan {
  const ledger = paymentLedger(pairing, [], context);
  const open = ledger.filter((row) => row.desired && !isSettledRow(row));
  const objections = [settled, pairing.ofSettled ?? []].flat();
  const notices = [...paymentNotices(ledger, declaration), ...objections.flatMap((one) => one.notices)];
  const plan: PaymentPlan = emptyPlan({
    ledger,
    notices,
    refusals: objections.flatMap(({ refusals }) => refusals),
    record: recordOf(live.items, pairing),
  });
  const by = cancelledBy(live.items, context);
  const asksForMore = !context.unchanged && ledger.some(({ live: item, was }) => !item && !was);
  // With no record, a missing payment beside cancelled ones may only be one of them under another date.
  if (asksForMore && (context.last || open.every(({ live: item }) => !item))) {
    plan.refusals.push(takesNoMore(`${live.number} was cancelled ${by}`));
  } else if (open.length > 0) {
    plan.notices.push({
      code: "schedule-cancelled",
      message: `the schedule was cancelled ${by}, so ${counted(open.length, "declared payment")} will not be collected`,
      remedy: `To accept that, remove the resource. To charge after all, remove it and ${AFRESH}.`,
    });
  }
  return plan;
}

/** A schedule with a cancel date may end with its last pending payment, and links and cancels go before additions. */
export function endingRefusals(live: LivePaymentSchedule | undefined, steps: readonly ItemStep[]): string[] {
  if (live?.cancelDate === undefined || additions(steps).length === 0) return [];
  const closed = new Set(
    steps.flatMap((step) =>
      step.action === "cancel" || (step.action === "update" && step.link.length > 0) ? step.live : [],
    ),
  );
  const pending = live.items.filter(isPending);
  if (pending.length === 0 || !pending.every((item) => closed.has(item))) return [];
  return [
    takesNoMore(
      `${live.number} is cancelled as of ${live.cancelDate}, and this change leaves none of its payments pending`,
    ),
  ];
}
