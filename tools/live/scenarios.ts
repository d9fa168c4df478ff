import type { JsonObject } from "../../provider/core/json";
import type { ResourceType } from "../../provider/core/pulumi";
import { NEEDS_INVOICE } from "./document-probes";
import { NEEDS_ORDER } from "./invoice-probes";
import type { Sandbox } from "./sandbox";

/** A program, and the pending items that Zuora must hold once it is applied, as `MM-DD size`. */
export interface Stage {
  args: JsonObject;
  pending: string[];
}

export interface Scenario {
  type: ResourceType;
  created: Stage;
  updated: Stage;
}

export interface NotRun {
  notRun: string;
}

function custom(sandbox: Sandbox): Scenario {
  const common = { accountId: sandbox.account.id, paymentScheduleNumber: sandbox.newNumber() };
  const item = (key: string, day: string, amount: number, more?: JsonObject): JsonObject => ({
    ...{ key, scheduledDate: sandbox.date(day), amount },
    ...more,
  });
  const first = [
    item("a", "01-15", 1, { description: "live check" }),
    item("b", "02-15", 1),
    item("c", "03-15", 1),
  ];
  const second = [item("a", "01-15", 1), item("b", "02-20", 2), item("d", "04-15", 3, { runHour: 9 })];
  return {
    type: "PaymentSchedule",
    created: { args: { ...common, items: first }, pending: ["01-15 1", "02-15 1", "03-15 1"] },
    updated: { args: { ...common, items: second }, pending: ["01-15 1", "02-20 2", "04-15 3"] },
  };
}

function recurring(sandbox: Sandbox): Scenario {
  const terms = {
    ...{ accountId: sandbox.account.id, paymentScheduleNumber: sandbox.newNumber() },
    ...{ startDate: sandbox.date("03-31"), period: "Monthly", occurrences: 3, amount: 1 },
  };
  const changes = {
    ...{ occurrences: 4, amount: 2, skip: [sandbox.date("04-30")] },
    overrides: { [sandbox.date("06-30")]: { amount: 1 } },
  };
  return {
    type: "PaymentSchedule",
    created: { args: terms, pending: ["03-31 1", "04-30 1", "05-31 1"] },
    updated: { args: { ...terms, ...changes }, pending: ["03-31 2", "05-31 2", "06-30 1", "07-31 2"] },
  };
}

/** With no `standalone` flag, as most programs will have it. */
function onInvoice(sandbox: Sandbox): Scenario | NotRun {
  const { invoice: number } = sandbox.options;
  if (number === undefined) return { notRun: NEEDS_INVOICE };
  const common = {
    accountId: sandbox.account.id,
    paymentScheduleNumber: sandbox.newNumber(),
    billingDocument: { number },
  };
  const stage = (day: string): Stage => ({
    args: { ...common, items: [{ scheduledDate: sandbox.date(day), amount: 1 }] },
    pending: [`${day} 1`],
  });
  return { type: "PaymentSchedule", created: stage("01-15"), updated: stage("01-20") };
}

function invoice(sandbox: Sandbox): Scenario | NotRun {
  const { order } = sandbox.options;
  if (order === undefined) return { notRun: NEEDS_ORDER };
  const common = { accountKey: sandbox.account.id, orders: [order] };
  const item = (day: string, percentage: number): JsonObject => ({ runDate: sandbox.date(day), percentage });
  const scheduleItems = [item("01-15", 50), item("02-20", 25), { name: "milestone", percentage: 25 }];
  return {
    type: "InvoiceSchedule",
    created: {
      args: { ...common, notes: "live check", scheduleItems: [item("01-15", 60), item("02-15", 40)] },
      pending: ["01-15 60", "02-15 40"],
    },
    updated: {
      args: { ...common, paused: true, scheduleItems },
      pending: ["01-15 50", "02-20 25", "undated 25"],
    },
  };
}

export const SCENARIOS: Readonly<Record<string, (sandbox: Sandbox) => Scenario | NotRun>> = {
  "custom payment schedule": custom,
  "recurring payment schedule": recurring,
  "payments on an invoice": onInvoice,
  "invoice schedule": invoice,
};
