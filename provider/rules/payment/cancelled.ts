import { counted } from "../../core/text";
import { isSettledRow } from "../ledger";
import { emptyPlan, type Objections } from "../plan";
import { paymentLedger, recordOf } from "./describe";
import type { LivePaymentSchedule } from "./live";
import type { Pairing, PaymentContext, PaymentPlan } from "./model";
import { cancelledBy, paymentNotices } from "./notices";
import type { PaymentDeclaration } from "./schema";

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
  const afresh =
    "declare what is still owed under a new resource name, with no adopt or earlier paymentScheduleNumber";
  const by = cancelledBy(live.items, context);
  const asksForMore = !context.unchanged && ledger.some(({ live: item, was }) => !item && !was);
  // With no record, a missing payment beside cancelled ones may only be one of them under another date.
  if (asksForMore && (context.last || open.every(({ live: item }) => !item))) {
    plan.refusals.push(
      `${live.number} was cancelled ${by}, so it takes no new payments. Restore the program, or ${afresh}.`,
    );
  } else if (open.length > 0) {
    plan.notices.push({
      code: "schedule-cancelled",
      message: `the schedule was cancelled ${by}, so ${counted(open.length, "declared payment")} will not be collected`,
      remedy: `To accept that, remove the resource. To charge after all, remove it and ${afresh}.`,
    });
  }
  return plan;
}
