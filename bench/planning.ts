import { createRequire } from "node:module";
import { addDays } from "../provider/core/dates";
import type * as planner from "../provider/rules";
import type { LivePaymentSchedule } from "../provider/rules/payment/live";
import type { PaymentContext } from "../provider/rules/payment/model";
import { MAX_ITEMS, type PaymentDeclaration } from "../provider/rules/payment/schema";

// The built code, since tsx adds work to every closure that it compiles.
const { paymentRules, planSchedule } = createRequire(__filename)("../dist/provider/rules") as typeof planner;

const RUNS = 21;

/** Equal amounts and no keys, so that every item reaches the slowest pass of the matcher. */
function declaration(start: string): PaymentDeclaration {
  const items = Array.from({ length: MAX_ITEMS }, (_, n) => ({
    scheduledDate: addDays(start, 7 * n),
    amount: "100",
  }));
  return { accountNumber: "A1", items };
}

/** Milliseconds to plan a schedule of the largest size in which every item has moved. */
export function measurePlanning(): { first: number; median: number } {
  const [before, after] = [declaration("2027-01-04"), declaration("2027-01-06")];
  const live: LivePaymentSchedule = {
    id: "schedule",
    number: "PS-1",
    accountId: "account",
    status: "Active",
    isCustom: true,
    documents: [],
    fields: {},
    items: (before.items ?? []).map(({ scheduledDate: date, amount }) => ({
      id: date,
      status: "Pending",
      date,
      amount,
      currency: "USD",
      fields: {},
      paymentIds: [],
    })),
  };
  const context: PaymentContext = {
    today: "2026-12-01",
    accountCurrency: "USD",
    unchanged: false,
    recovering: false,
    ignores: () => false,
    last: {
      declaration: before,
      record: {
        bindings: live.items.map(({ id, date, amount }) => [date, id, date, amount]),
        others: [],
        skippedInZuora: [],
      },
    },
  };
  const times = Array.from({ length: RUNS }, () => {
    const start = performance.now();
    const { calls } = planSchedule(paymentRules, after, live, context);
    if (calls.filter(({ kind }) => kind === "update-item").length !== MAX_ITEMS)
      throw new Error("The plan does not move every item.");
    return performance.now() - start;
  });
  return { first: times[0] ?? NaN, median: times.toSorted((a, b) => a - b)[(RUNS - 1) / 2] ?? NaN };
}
