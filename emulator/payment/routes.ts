import { day, integerParameter, parseBody } from "../api/fields";
import { succeeded, type Call, type Route } from "../api/route";
import { brokenRule, found } from "../tenant/errors";
import type { PaymentItem, PaymentSchedule } from "../tenant/records";
import { cancelSchedule } from "./cancellation";
import { retryPayment } from "./collection";
import { addItems, createSchedule, createSchedules } from "./create";
import { cancelItem, deleteItem, skipItem, updateItem } from "./item-operations";
import * as requests from "./requests";
import {
  byDate,
  countWithStatus,
  findSchedule,
  isPending,
  locateItem,
  save,
  withStatus,
  type LocatedItem,
} from "./schedule";
import { updatedSchedule } from "./update";
import { itemView, scheduleView } from "./views";

const SCHEDULES = "/v1/payment-schedules";
const ITEMS = "/v1/payment-schedule-items";
const UNPAGED_ARRAY_LIMIT = 300;

export const paymentRoutes: readonly Route[] = [
  ["POST", SCHEDULES, (call) => scheduleReply(call, createSchedule(call.tenant, call.body))],
  ["POST", `${SCHEDULES}/batch`, createBatch],
  ["GET", SCHEDULES, list],
  ["GET", `${SCHEDULES}/statistics/:key`, statistics],
  ["GET", `${SCHEDULES}/:key`, onSchedule((_, schedule) => schedule)],
  ["PUT", `${SCHEDULES}/:key`, onSchedule(update)],
  ["PUT", `${SCHEDULES}/:key/preview`, onSchedule(preview)],
  ["PUT", `${SCHEDULES}/:key/cancel`, onSchedule(cancel)],
  ["POST", `${SCHEDULES}/:key/items`, onSchedule(add)],
  ["DELETE", `${SCHEDULES}/:key`, removeSchedule],
  ["POST", `${ITEMS}/retry-payment`, retry],
  ["GET", `${ITEMS}/:key`, onItem((_, located) => located)],
  ["PUT", `${ITEMS}/:key`, onItem(editItem)],
  ["PUT", `${ITEMS}/:key/cancel`, onItem(({ tenant }, located) => cancelItem(tenant, located))],
  ["PUT", `${ITEMS}/:key/skip`, onItem(({ tenant }, located) => skipItem(tenant, located))],
  ["DELETE", `${ITEMS}/:key`, removeItem],
];

function onSchedule(operation: (call: Call, schedule: PaymentSchedule) => PaymentSchedule): Route[2] {
  return (call) => scheduleReply(call, operation(call, findSchedule(call.tenant, call.key)));
}

function onItem(operation: (call: Call, located: LocatedItem) => LocatedItem): Route[2] {
  return (call) => {
    const located = found(locateItem(call.tenant, call.key), call.key);
    return succeeded(itemView(call.tenant, operation(call, located)));
  };
}

function scheduleReply(call: Call, schedule: PaymentSchedule): object {
  return succeeded(shownSchedule(call, schedule));
}

function shownSchedule(call: Call, schedule: PaymentSchedule): object {
  const view = scheduleView(call.tenant, schedule, shownItems(call, schedule));
  if (call.tenant.switches.scheduleDocument === "shown") return view;
  const { billingDocuments, ...rest } = view;
  return { ...rest, billingDocument: null };
}

function shownItems({ tenant, query }: Call, { items }: PaymentSchedule): readonly PaymentItem[] {
  const pendingCount = integerParameter(query, "nextPendingItems", 0);
  const processedCount = integerParameter(query, "lastProcessedItems", 0);
  if (pendingCount === undefined && processedCount === undefined) {
    return tenant.switches.paymentItemsCapped ? items.slice(0, UNPAGED_ARRAY_LIMIT) : items;
  }
  const inDateOrder = items.toSorted(byDate);
  const latestProcessedFirst = inDateOrder.filter((item) => item.status === "Processed").reverse();
  const hidden = new Set([
    ...inDateOrder.filter(isPending).slice(pendingCount ?? items.length),
    ...latestProcessedFirst.slice(processedCount ?? items.length),
  ]);
  return items.filter((item) => !hidden.has(item));
}

function createBatch({ tenant, body }: Call): object {
  const created = createSchedules(tenant, parseBody(requests.batchRequest, body).paymentSchedules);
  if (tenant.switches.batchReplyOrder === "reversed") created.reverse();
  return succeeded({
    paymentSchedules: created.map(({ id, number }) => ({ id, paymentScheduleNumber: number })),
  });
}

function list(call: Call): object {
  const { tenant, query } = call;
  const accountNumber = query.get("accountNumber");
  const accountIds = [
    query.get("accountId"),
    accountNumber === null ? null : found(tenant.accountByNumber(accountNumber), accountNumber).id,
  ].filter((id) => id !== null);
  const [accountId] = accountIds;
  const candidates =
    accountId === undefined
      ? tenant.paymentSchedules.all()
      : tenant.paymentSchedules.where("accountid", accountId);
  return candidates
    .filter((schedule) => accountIds.every((id) => id === schedule.account.id))
    .slice(0, tenant.switches.scheduleListCapped ? UNPAGED_ARRAY_LIMIT : undefined)
    .map((schedule) => shownSchedule(call, schedule));
}

function statistics({ tenant, key }: Call): object {
  const date = parseBody(day, key);
  const items = tenant.paymentSchedules
    .all()
    .flatMap((schedule) => schedule.items.filter((item) => item.scheduledDate === date));
  return succeeded({
    date,
    paymentScheduleItems: {
      pending: countWithStatus(items, "Pending"),
      processed: countWithStatus(items, "Processed"),
      error: countWithStatus(items, "Error"),
    },
    paymentRuns: [],
  });
}

function update({ tenant, body }: Call, schedule: PaymentSchedule): PaymentSchedule {
  return save(tenant, updatedSchedule(tenant, schedule, parseBody(requests.updateRequest, body)));
}

function preview({ tenant, body }: Call, schedule: PaymentSchedule): PaymentSchedule {
  const request = parseBody(requests.previewRequest, body);
  return withStatus(updatedSchedule(tenant, schedule, request), tenant.switches);
}

function cancel({ tenant, body }: Call, schedule: PaymentSchedule): PaymentSchedule {
  return cancelSchedule(tenant, schedule, parseBody(requests.cancelRequest, body).cancelDate);
}

function add({ tenant, body }: Call, schedule: PaymentSchedule): PaymentSchedule {
  return addItems(tenant, schedule, parseBody(requests.addItemsRequest, body).items);
}

function removeSchedule({ tenant, key }: Call): object {
  const schedule = findSchedule(tenant, key);
  if (schedule.status !== "Canceled") {
    throw brokenRule(`Payment schedule ${schedule.number} is ${schedule.status} and cannot be deleted.`);
  }
  tenant.deletePaymentSchedule(schedule);
  return succeeded();
}

function editItem({ tenant, body }: Call, located: LocatedItem): LocatedItem {
  return updateItem(tenant, located, parseBody(requests.itemUpdateRequest, body));
}

function removeItem({ tenant, key }: Call): object {
  deleteItem(tenant, found(locateItem(tenant, key), key));
  return succeeded();
}

function retry({ tenant, body }: Call): object {
  const items = parseBody(requests.retryRequest, body).items.map((entry) => {
    const located = locateItem(tenant, entry.id);
    if (!located) return failedRetry(entry.id, `Cannot find entity by key: '${entry.id}'.`);
    const { status } = located.item;
    if (status === "Pending" || status === "Error")
      return itemView(tenant, retryPayment(tenant, located, entry));
    return failedRetry(entry.id, `Can not retry because payment ${status} status is not allowed.`);
  });
  return succeeded({ items });
}

function failedRetry(id: string, errorMessage: string): object {
  return {
    id,
    errorMessage,
    status: null,
    amount: null,
    scheduledDate: null,
    createdDate: null,
    updatedDate: null,
  };
}
