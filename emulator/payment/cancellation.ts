import { atHour, compareText, type Day } from "../tenant/calendar";
import { brokenRule } from "../tenant/errors";
import type { PaymentItem, PaymentSchedule, ScheduleCancellation } from "../tenant/records";
import type { Tenant } from "../tenant/tenant";
import { cancelled } from "./item";
import { isPending, save, withItems } from "./schedule";

export function cancelSchedule(tenant: Tenant, schedule: PaymentSchedule, cancelDate: Day): PaymentSchedule {
  if (selectedItems(tenant, schedule, cancelDate).length === 0) {
    throw brokenRule(`Payment schedule ${schedule.number} has no item to cancel as of ${cancelDate}.`);
  }
  const isDeferred = tenant.switches.futureCancelDate === "on-the-date" && cancelDate > tenant.clock.today;
  const cancellation = { ...tenant.cancelledNow(), cancelDate, isDeferred };
  const touched = { ...schedule, cancellation, ...tenant.touched() };
  return save(tenant, isDeferred ? touched : withCancelledItems(tenant, touched, cancellation));
}

/** The days on which a cancellation is still to take effect, earliest first. */
export function deferredCancelDates(tenant: Tenant): Day[] {
  const days = tenant.paymentSchedules
    .all()
    .flatMap(({ cancellation }) => (cancellation?.isDeferred ? cancellation.cancelDate : []));
  return [...new Set(days)].sort(compareText);
}

/** Carries out the cancellations that waited for `day`, as of its start and in the name of whoever asked. */
export function runCancellations(tenant: Tenant, day: Day): void {
  for (const schedule of tenant.paymentSchedules.all()) {
    if (!schedule.cancellation?.isDeferred || schedule.cancellation.cancelDate !== day) continue;
    const cancellation = { ...schedule.cancellation, at: atHour(day, 0), isDeferred: false };
    save(tenant, withCancelledItems(tenant, { ...schedule, cancellation }, cancellation));
  }
}

function withCancelledItems(
  tenant: Tenant,
  schedule: PaymentSchedule,
  { cancelDate, at, byId }: ScheduleCancellation,
): PaymentSchedule {
  const recorded = { updatedAt: at, updatedById: byId };
  const items = selectedItems(tenant, schedule, cancelDate).map((item) => ({
    ...cancelled(tenant, item),
    ...recorded,
    cancellation: { at, byId },
  }));
  return { ...withItems(schedule, items), ...recorded };
}

function selectedItems(tenant: Tenant, schedule: PaymentSchedule, cancelDate: Day): PaymentItem[] {
  const isSelected = {
    "on-or-after": (item: PaymentItem): boolean => item.scheduledDate >= cancelDate,
    after: (item: PaymentItem): boolean => item.scheduledDate > cancelDate,
    all: (): boolean => true,
  }[tenant.switches.cancelDateSelects];
  return schedule.items.filter((item) => isPending(item) && isSelected(item));
}
