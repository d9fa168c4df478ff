import { auditView } from "../api/audit";
import { integerParameter, parseBody } from "../api/fields";
import { succeeded, type Call, type Route } from "../api/route";
import { Category, found, ZuoraError } from "../tenant/errors";
import type { InvoiceSchedule } from "../tenant/records";
import { execute } from "./billing";
import { createSchedule, deleteSchedule, setPaused, updateSchedule } from "./operations";
import { createRequest, executeRequest, updateRequest } from "./requests";
import { scheduleView } from "./views";

const SCHEDULES = "/v1/invoice-schedules";
const DEFAULT_PAGE_SIZE = 20;
const MAX_PAGE_SIZE = 40;

export const invoiceRoutes: readonly Route[] = [
  [
    "POST",
    SCHEDULES,
    (call) => reply(call, createSchedule(call.tenant, parseBody(createRequest, call.body))),
  ],
  ["GET", `${SCHEDULES}/:key`, read],
  ["PUT", `${SCHEDULES}/:key`, update],
  ["PUT", `${SCHEDULES}/:key/pause`, (call) => reply(call, setPaused(call.tenant, scheduleOf(call), true))],
  ["PUT", `${SCHEDULES}/:key/resume`, (call) => reply(call, setPaused(call.tenant, scheduleOf(call), false))],
  ["POST", `${SCHEDULES}/:key/execute`, startBillRun],
  ["DELETE", `${SCHEDULES}/:key`, remove],
];

function scheduleOf({ tenant, key }: Call): InvoiceSchedule {
  return found(tenant.invoiceSchedules.byKey(key), key);
}

function reply({ tenant }: Call, schedule: InvoiceSchedule): object {
  return succeeded(scheduleView(tenant, schedule));
}

function read(call: Call): object {
  const { tenant, query } = call;
  const schedule = scheduleOf(call);
  if (query.has("page") && !query.has("pageSize")) {
    throw new ZuoraError(Category.missingParameter, "The parameter 'page' needs 'pageSize'.");
  }
  const page = integerParameter(query, "page", 1) ?? 1;
  const pageSize = Math.min(integerParameter(query, "pageSize", 1) ?? DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE);
  if (!tenant.switches.invoiceItemsPaged) return reply(call, schedule);
  return succeeded(
    scheduleView(tenant, schedule, schedule.items.slice((page - 1) * pageSize, page * pageSize)),
  );
}

function update(call: Call): object {
  return reply(call, updateSchedule(call.tenant, scheduleOf(call), parseBody(updateRequest, call.body)));
}

function remove(call: Call): object {
  deleteSchedule(call.tenant, scheduleOf(call));
  return succeeded();
}

function startBillRun(call: Call): object {
  const { tenant, body } = call;
  const schedule = scheduleOf(call);
  const item = execute(tenant, schedule, parseBody(executeRequest, body).scheduleItemId);
  return succeeded({
    id: tenant.newId(),
    billRunNumber: tenant.newNumber("BR-"),
    status: "Pending",
    invoiceDate: item.runDate,
    targetDate: item.runDate,
    billRunFilters: schedule.bookings.map(({ subscriptionId }) => ({
      filterType: "InvoiceSchedule",
      accountId: schedule.account.id,
      subscriptionId,
      invoiceScheduleId: schedule.id,
      invoiceScheduleItemId: item.id,
    })),
    autoPost: false,
    autoEmail: false,
    autoRenewal: false,
    noEmailForZeroAmountInvoice: false,
    chargeTypeToExclude: ["Usage"],
    ...auditView(tenant.created()),
  });
}
