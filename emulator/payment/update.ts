import { recurringDays, type Day } from "../tenant/calendar";
import { brokenRule } from "../tenant/errors";
import type { PaymentItem, PaymentSchedule, Recurrence } from "../tenant/records";
import type { Tenant } from "../tenant/tenant";
import { updated } from "../tenant/updates";
import { cancelled, newItem, updatedTerms } from "./item";
import { acceptedOptions } from "./options";
import type { UpdateRequest } from "./requests";
import {
  byDate,
  isPending,
  nextItemNumber,
  occurrencesOf,
  requireOpen,
  withAddedItems,
  withItems,
} from "./schedule";

/** The schedule as the update would leave it. Nothing is saved, so that a preview can use it too. */
export function updatedSchedule(
  tenant: Tenant,
  current: PaymentSchedule,
  request: UpdateRequest,
): PaymentSchedule {
  requireOpen(tenant, current);
  const { clearedBy } = tenant.switches;
  const { fields__c: customFields, ...standardFields } = request;
  const itemFields = tenant.customFields.PaymentScheduleItem;
  const copiedDown = itemFields.inherited(customFields);
  const schedule: PaymentSchedule = {
    ...withPendingItems(current, (item) => ({
      ...item,
      customFields: itemFields.update(item.customFields, copiedDown, clearedBy),
    })),
    description: updated(current.description, request.description, clearedBy),
    paymentOption: acceptedOptions(tenant, request.paymentOption) ?? current.paymentOption,
    customFields: tenant.customFields.PaymentSchedule.update(current.customFields, customFields, clearedBy),
    ...tenant.touched(),
  };
  if (schedule.recurrence) return withRecurringChanges(tenant, schedule, schedule.recurrence, request);
  const [refused] = Object.keys(standardFields);
  if (refused) throw brokenRule(`A custom payment schedule takes custom fields only, not '${refused}'.`);
  return schedule;
}

/** The recurring dates that follow the schedule's latest item, whatever that item's status. */
export function daysAfterLastItem(
  tenant: Tenant,
  schedule: PaymentSchedule,
  { anchor, period }: Recurrence,
): () => Day {
  const latest = schedule.items.toSorted(byDate).at(-1)?.scheduledDate ?? "";
  const days = recurringDays(anchor, period, tenant.switches.monthEnds);
  return () => {
    let day = days.next().value;
    while (day <= latest) day = days.next().value;
    return day;
  };
}

function withRecurringChanges(
  tenant: Tenant,
  current: PaymentSchedule,
  previous: Recurrence,
  request: UpdateRequest,
): PaymentSchedule {
  const period = request.period ?? previous.period;
  const newAnchor = newAnchorOf(tenant, current, period, request);
  const terms = updatedTerms(tenant, previous.terms, request);
  const recurrence: Recurrence = { period, anchor: newAnchor ?? previous.anchor, terms };
  const change = (request.occurrences ?? occurrencesOf(current)) - occurrencesOf(current);

  let schedule: PaymentSchedule = { ...current, recurrence };
  if (change < 0) schedule = withoutLatestPendingItems(tenant, schedule, -change);
  schedule = withPendingItems(schedule, (item) => {
    const itemTerms = tenant.switches.scheduleUpdateOverwritesItems
      ? terms
      : updatedTerms(tenant, item, request);
    const paymentOption = request.paymentOption ?? item.paymentOption;
    return { ...item, ...itemTerms, balance: itemTerms.amount, paymentOption, ...tenant.touched() };
  });
  if (change > 0) schedule = withMoreItems(tenant, schedule, recurrence, change);
  if (newAnchor === undefined) return schedule;

  const days = recurringDays(newAnchor, period, tenant.switches.monthEnds);
  const pending = schedule.items.filter(isPending).sort(byDate);
  const redated = pending.map((item) => ({ ...item, scheduledDate: days.next().value }));
  return withItems(schedule, redated);
}

/** The date from which the pending items are laid out again, if the request asks for that. */
function newAnchorOf(
  tenant: Tenant,
  schedule: PaymentSchedule,
  period: Recurrence["period"],
  request: UpdateRequest,
): Day | undefined {
  if (request.periodStartDate !== undefined) {
    if (request.periodStartDate <= tenant.clock.today)
      throw brokenRule("'periodStartDate' must be after today.");
    return request.periodStartDate;
  }
  const redatesForCount = request.occurrences !== undefined && tenant.switches.occurrencesRedatesItems;
  if (request.period === undefined && !redatesForCount) return undefined;
  const lastDone = schedule.items.toSorted(byDate).findLast((item) => !isPending(item));
  if (!lastDone) return schedule.startDate;
  const [, onePeriodLater] = recurringDays(lastDone.scheduledDate, period, tenant.switches.monthEnds);
  return onePeriodLater;
}

function withoutLatestPendingItems(
  tenant: Tenant,
  schedule: PaymentSchedule,
  count: number,
): PaymentSchedule {
  const pending = schedule.items.filter(isPending).sort(byDate);
  if (count > pending.length) {
    throw brokenRule(
      "'occurrences' cannot be lower than the number of processed, errored and canceled items.",
    );
  }
  const removed = new Set(pending.slice(-count));
  const items =
    tenant.switches.loweredOccurrences === "deleted"
      ? schedule.items.filter((item) => !removed.has(item))
      : schedule.items.map((item) => (removed.has(item) ? cancelled(tenant, item) : item));
  return { ...schedule, items };
}

function withMoreItems(
  tenant: Tenant,
  schedule: PaymentSchedule,
  recurrence: Recurrence,
  count: number,
): PaymentSchedule {
  const nextDay = daysAfterLastItem(tenant, schedule, recurrence);
  const added = Array.from({ length: count }, (_, index) =>
    newItem(tenant, schedule, {
      ...recurrence.terms,
      number: nextItemNumber(schedule) + index,
      scheduledDate: nextDay(),
      description: schedule.description,
    }),
  );
  return withAddedItems(schedule, added);
}

function withPendingItems(
  schedule: PaymentSchedule,
  change: (item: PaymentItem) => PaymentItem,
): PaymentSchedule {
  return { ...schedule, items: schedule.items.map((item) => (isPending(item) ? change(item) : item)) };
}
