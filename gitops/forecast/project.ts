import { exceeds, fixed, isDecimal, money } from "../../provider/core/money";
import { SECRET, type LedgerItem, type ScheduleReport, type Terms } from "../../provider/core/report";
import type { LiveDocument, LiveInvoiceSchedule, LivePaymentSchedule } from "../../provider/rules";
import { isMonth, monthOf, monthsFrom, periodOf, type Month } from "../review/periods";
import { expectedBilling } from "./billing";
import { expectedCollection, type Collector } from "./collection";
import type { Expectation } from "./expectation";
import { rowsOf } from "./rows";
import type { Forecast, ForecastItem, ForecastSchedule } from "./types";

/** One schedule as Zuora has it. Only `report` is masked, so only its text may be shown. */
export interface Reading {
  report: ScheduleReport;
  /** Neither is there if the schedule was deleted in Zuora. */
  payment?: LivePaymentSchedule;
  invoice?: LiveInvoiceSchedule;
  documents: (LiveDocument | "forbidden" | undefined)[];
}

const ledgerOf = ({ report }: Reading): LedgerItem[] => report.ledger?.before ?? [];

function collectorOf(reading: Reading): Collector | [] {
  if (!reading.payment) return [];
  const known = reading.documents.filter((document) => typeof document === "object");
  return {
    live: reading.payment,
    documents:
      known.length < reading.documents.length
        ? []
        : known.map(({ id, balance }) => ({ id, balance: exceeds(balance, "0") ? balance : "0" })),
    hasSecretTerms: ledgerOf(reading).some(({ date, amount }) => date === SECRET || amount === SECRET),
  };
}

function caveatsOf({ payment, invoice, documents }: Reading): string[] {
  const known = documents.filter((document) => typeof document === "object");
  return [
    !payment && !invoice && "It was deleted in Zuora, so nothing is expected of it.",
    documents.includes("forbidden") &&
      "These credentials may not read the invoice or debit memo that it pays, so its balance is assumed to suffice.",
    documents.includes(undefined) &&
      "Zuora does not have the invoice or debit memo that it pays. Its amounts are counted as scheduled.",
    known.some(({ status }) => status !== "Posted") &&
      "The invoice or debit memo that it pays is not posted, so its payments may fail.",
    known.some(({ autoPay, balance }) => autoPay && exceeds(balance, "0")) &&
      "The invoice or debit memo that it pays is on auto-pay, so an ordinary payment run may collect it sooner.",
  ].filter((caveat) => caveat !== false);
}

/** The ledger says what is secret. A reason would compare a secret amount with a known one, so it goes too. */
function masked(scheduled: Terms, expected: Expectation): Pick<ForecastItem, "date" | "amount" | "reason"> {
  const date = scheduled.date === SECRET ? SECRET : expected.date;
  if (scheduled.amount === SECRET) return { date, amount: SECRET };
  if (expected.revealsSecret) return { date, amount: SECRET, reason: "Its amount would give a secret away." };
  return { date, amount: fixed(expected.amount, scheduled.currency), reason: expected.reason };
}

function itemOf(
  item: LedgerItem,
  expected: Expectation | undefined,
  today: string,
  lastMonth: Month,
): ForecastItem {
  const { name, status, date, amount, percentage, currency } = item;
  const scheduled = { date, amount, percentage, currency };
  const shown = { name, scheduled, date, amount, currency, ...(expected && masked(scheduled, expected)) };
  if (status === "settled") return shown;
  if (isDecimal(shown.amount) && money(shown.amount) === "0") return { ...shown, period: "not-expected" };
  const period = periodOf({ date: shown.date, status }, today);
  return { ...shown, period: isMonth(period) && period > lastMonth ? "later" : period };
}

/** Assumes that every payment succeeds, and that nobody changes anything. */
export function projected(
  readings: readonly Reading[],
  today: string,
  count: number,
): Pick<Forecast, "rows" | "schedules"> {
  const months = monthsFrom(monthOf(today), count);
  const lastMonth = months.at(-1) ?? monthOf(today);
  const collection = expectedCollection(readings.flatMap(collectorOf));
  const schedules = readings.map((reading): ForecastSchedule => {
    const { name, kind, number, account, customer } = reading.report;
    const expectations = reading.invoice ? expectedBilling(reading.invoice) : collection;
    const items = ledgerOf(reading).map((item) =>
      itemOf(item, expectations.get(item.id ?? ""), today, lastMonth),
    );
    return { name, kind, number, account, customer, items, caveats: caveatsOf(reading) };
  });
  return { rows: rowsOf(schedules, months), schedules };
}
