import { unique } from "../core/lists";
import { fixed, sum } from "../core/money";
import type { Ledger, LedgerItem, Terms, Total } from "../core/report";
import {
  byDate,
  isCancelled,
  isPending,
  isSettled,
  nameOf,
  sizeOf,
  termsOf,
  type LiveItem,
  type Pair,
} from "./items";
import type { Plan } from "./plan";

/** One payment or invoice: as declared, as last declared, as Zuora has it, and as the plan leaves it. */
export interface LedgerRow extends Pair {
  /** Absent if it will be cancelled, removed or never added. */
  after?: Terms & { status: string };
}

/** A row of a plan that does not touch the item. */
export function untouched<Row extends Pair>(row: Row): Row & LedgerRow {
  return { ...row, after: beforeOf(row) };
}

export function beforeOf({ live }: Pair): LiveItem | undefined {
  return live && !isCancelled(live) ? live : undefined;
}

export function isSettledRow({ live }: Pair): boolean {
  return live !== undefined && isSettled(live);
}

/** The dates and amounts that the schedule will hold. */
export function outcomeOf(ledger: readonly LedgerRow[]): string {
  return ledger
    .flatMap(({ after }) => (after ? `${after.date ?? ""} ${sizeOf(after)}` : []))
    .sort()
    .join();
}

/** What is still to be collected or billed. Empty while Zuora has yet to work out what a percentage comes to. */
export function totalsOf(ledger: readonly LedgerRow[]): Total[] {
  const before = ledger.flatMap(({ live }) => (live && isPending(live) ? live : []));
  const after = ledger.flatMap((row) => (row.after && isPending(row.after) ? row.after : []));
  if (after.some(({ amount }) => amount === undefined)) return [];
  const total = (items: readonly Terms[], currency: string): string =>
    fixed(sum(items.flatMap((item) => (item.currency === currency ? (item.amount ?? []) : []))), currency);
  return unique([...before, ...after].map(({ currency }) => currency))
    .sort()
    .map((currency) => ({ currency, before: total(before, currency), after: total(after, currency) }));
}

/** The ledger as reports and saved plans carry it. */
export function reportedLedger({ ledger, paused }: Plan): Ledger {
  const side = (
    itemOf: (row: LedgerRow) => LedgerRow["after"],
    isPaused: boolean | undefined,
  ): LedgerItem[] =>
    ledger
      .flatMap((row): LedgerItem | [] => {
        const [item, known] = [itemOf(row), row.desired ?? row.was ?? row.live];
        if (!item) return [];
        const open = isPaused ? "paused" : "pending";
        const status = isPending(item) ? open : item.status === "Error" ? "failed" : "settled";
        return { ...termsOf(item), id: row.live?.id, name: known && (nameOf(known) ?? known.key), status };
      })
      .sort(byDate);
  return { before: side(beforeOf, paused?.before), after: side(({ after }) => after, paused?.after) };
}
