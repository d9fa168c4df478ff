import { counted } from "../../core/text";
import { byDate, CANCELED, isCancelled, isPending, isSettled, removalOf } from "../items";
import { untouched } from "../ledger";
import { emptyPlan, wasTried, type ItemRecord } from "../plan";
import { itemCalls } from "./item-calls";
import type { LivePaymentSchedule } from "./live";
import type { ItemStep, PaymentContext, PaymentPlan } from "./model";
import type { PaymentDeclaration } from "./schema";

/** Cancels what is pending. The record stays in Zuora, for audit. */
export function planPaymentRemoval(
  live: LivePaymentSchedule,
  { today, progress }: PaymentContext,
): PaymentPlan {
  const pending = live.items.filter(isPending).sort(byDate);
  const steps = pending.map((item): ItemStep => ({ action: "cancel", live: item, drift: false }));
  // What cancelling a schedule does to a failed or running payment is not documented, nor which dates it selects.
  const isPlain = live.items.every(({ status }) => ["Pending", "Processed", CANCELED].includes(status));
  const atOnce =
    isPlain &&
    live.status !== CANCELED &&
    !wasTried(progress, "cancel-schedule", "accepted") &&
    !wasTried(progress, "cancel-schedule", "rejected");
  const singly = itemCalls(
    atOnce ? steps.slice(0, pending.filter(({ date }) => date <= today).length) : steps,
    today,
  );
  return emptyPlan({
    items: pending.map((item) => removalOf(item, "cancel")),
    ledger: live.items.map((item) => (isPending(item) ? { live: item } : untouched({ live: item }))),
    calls:
      singly.length < pending.length ? [...singly, { kind: "cancel-schedule", cancelDate: today }] : singly,
  });
}

export function replacementRefusals(
  { paymentScheduleNumber }: PaymentDeclaration,
  live: LivePaymentSchedule,
  record: ItemRecord | undefined,
): string[] {
  const settled = live.items.filter(isSettled).length;
  const standing = new Set(live.items.filter((item) => !isCancelled(item)).map(({ id }) => id));
  // With nothing pending, replacing is how one asks for a cancelled schedule back.
  const cancelled =
    live.status !== CANCELED && live.items.some(isPending)
      ? record?.bindings.filter(([, id]) => !standing.has(id))
      : [];
  return [
    settled > 0 ? `it has ${counted(settled, "settled payment")}, which a new schedule would repeat` : [],
    cancelled?.length
      ? `${counted(cancelled.length, "payment")} cancelled in Zuora would be charged after all`
      : [],
    paymentScheduleNumber === live.number ? "the cancelled record would keep its paymentScheduleNumber" : [],
  ].flat();
}
