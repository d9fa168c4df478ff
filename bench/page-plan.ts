import { sealed, type Plan } from "../gitops/review/saved-plan";
import { nthDate } from "../provider/core/dates";
import { fixed, sum } from "../provider/core/money";
import type { ItemChange, LedgerItem, ScheduleReport } from "../provider/core/report";

const ITEMS = 12;
const PLACES = [
  "Alder",
  "Brook",
  "Cedar",
  "Dune",
  "Elm",
  "Fjord",
  "Grove",
  "Heath",
  "Isle",
  "Juniper",
  "Knoll",
];
const TRADES = ["Logistics", "Health", "Foods", "Media", "Energy", "Software", "Motors"];
const CURRENCIES = ["USD", "USD", "USD", "USD", "USD", "USD", "USD", "EUR", "EUR"];
const MONTH_ENDS = Array.from({ length: 24 }, (_, n) => nthDate("2026-12-28", { months: 1 }, n));

/** Every one of its items is added, cancelled, raised or moved. */
function schedule(n: number): ScheduleReport {
  const currency = CURRENCIES[n % CURRENCIES.length] ?? "USD";
  const action = n % 50 === 7 ? "remove" : n % 4 === 0 ? "create" : "update";
  const price = 100 + ((n * 37) % 900);
  const ledger = (shift: number, rise: number): LedgerItem[] =>
    MONTH_ENDS.slice((n % 5) + shift, (n % 5) + shift + ITEMS).map((date, index) => ({
      ...{ id: `${n}-${index}`, status: "pending", date, currency },
      amount: `${price + rise}.${10 + index}`,
    }));
  const before = action === "create" ? [] : ledger(1, 0);
  const after = action === "remove" ? [] : n % 7 === 0 ? ledger(1, 25) : ledger(n % 11 === 0 ? 0 : 2, 0);
  const items = Array.from({ length: ITEMS }, (_, index): ItemChange => ({
    action: action === "create" ? "add" : action === "remove" ? "cancel" : "update",
    ...{ itemId: before[index]?.id, before: before[index], after: after[index], fields: [], drift: false },
  }));
  const owed = (own: LedgerItem[]): string => fixed(sum(own.map(({ amount = "0" }) => amount)), currency);
  const [name, digits] = [`agreement-${n}`, String(n).padStart(8, "0")];
  return {
    ...{ urn: `urn:pulumi:prod::billing::pulumi-nodejs:dynamic/zuora:PaymentSchedule::${name}`, name },
    ...{ kind: "payment", action, account: `A${digits}`, number: `PS-${digits}`, calls: ITEMS },
    customer: [PLACES[n % PLACES.length], TRADES[n % TRADES.length], n].join(" "),
    ...{ items, fields: [], notices: [], ledger: { before, after } },
    totals: [{ currency, before: owed(before), after: owed(after) }],
  };
}

export function largePlan(schedules: number): Plan {
  return sealed({
    ...{ project: "billing", stack: "prod", tenant: { host: "localhost" }, date: "2026-12-01", program: "" },
    ...{ unchanged: 0, others: [], schedules: Array.from({ length: schedules }, (_, n) => schedule(n)) },
  });
}
