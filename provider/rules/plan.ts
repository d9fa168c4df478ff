import type { IsoDate } from "../core/dates";
import type { Json } from "../core/json";
import { groupBy, unique } from "../core/lists";
import { fixed, sum, type Money } from "../core/money";
import type { Changes, Notice, Terms, Total } from "../core/report";

/** A declared item and the item in Zuora that it became. A tuple, because state holds one for every item. */
export type Binding = [label: string, id: string, date: IsoDate | null, amount: Money];

/** What the next run needs to know of this one. */
export interface ItemRecord {
  bindings: Binding[];
  /** Ids of the items in Zuora that no declared item stands for, such as those cancelled earlier. */
  others: string[];
  /** Dates of a recurring schedule that were skipped in Zuora, not by the program. */
  skippedInZuora: IsoDate[];
}

export const EMPTY_RECORD: ItemRecord = { bindings: [], others: [], skippedInZuora: [] };

/** Zuora does not say how a field is emptied, so each way is tried until a read shows it empty. */
export const BLANKS = [null, "", undefined];

/** One write, as data. */
export interface Call {
  kind: string;
  /** Names each value that the call empties. Its body holds null for them. */
  clears?: string[];
}

export interface Plan<C extends Call> extends Changes {
  /** If there is one, nothing may be written. */
  refusals: string[];
  /** The writes that can be made from what has been read, in the order that leaves least owed. */
  calls: C[];
  /** How many more are expected once those are read back. */
  laterCalls: number;
  /** The dates and amounts that the schedule will hold. It must not move while a plan is applied. */
  outcome: string;
  /** Dates that have passed the guards, so that a correction in the same apply may restore them. */
  approvedDates: IsoDate[];
  /** Where items that may not be repaired are to stay, by id, in case a change to the whole schedule moves them. */
  pinned: Record<string, { date: IsoDate; amount: Money }>;
  record: ItemRecord;
  /** Zuora's value at each argument that a repair will restore. A refresh shows these. */
  drifted: { path: string[]; value: Json }[];
}

export interface Attempt<C extends Call> {
  call: C;
  result: "accepted" | "refused" | "unknown";
}

/** How far an apply has come, when it plans again. */
export interface Progress<C extends Call> {
  first: Plan<C>;
  attempts: Attempt<C>[];
}

export interface PlanContext<Declaration, C extends Call> {
  today: IsoDate;
  noticeDays?: number;
  accountCurrency: string;
  /** The declaration last applied. Absent for a new or adopted schedule, and after state was lost. */
  last?: { declaration: Declaration; record: ItemRecord };
  /** The program is as last applied, so every difference was made in Zuora. */
  unchanged: boolean;
  /** The schedule is ours but its record is lost, so a difference may be the program's or Zuora's. */
  recovering: boolean;
  /** Whether the resource's `ignoreChanges` covers an argument. */
  ignores: (path: string[]) => boolean;
  progress?: Progress<C>;
}

export function emptyPlan<C extends Call>(parts: Partial<Plan<C>> = {}): Plan<C> {
  return {
    items: [],
    fields: [],
    notices: [],
    totals: [],
    refusals: [],
    calls: [],
    laterCalls: 0,
    outcome: "",
    approvedDates: [],
    pinned: {},
    record: EMPTY_RECORD,
    drifted: [],
    ...parts,
  };
}

export function wasTried<C extends Call>(
  progress: Progress<C> | undefined,
  kind: C["kind"],
  result?: Attempt<C>["result"],
): boolean {
  return (
    progress?.attempts.some((tried) => tried.call.kind === kind && (!result || tried.result === result)) ??
    false
  );
}

export interface Priced {
  date?: IsoDate;
  amount: Money;
  currency: string;
}

export function termsOf({ date, amount, currency }: Priced): Terms {
  return { date, amount: fixed(amount, currency), currency };
}

export function totalsOf(before: readonly Priced[], after: readonly Priced[]): Total[] {
  const [was, will] = [groupBy(before, (item) => item.currency), groupBy(after, (item) => item.currency)];
  const total = (items: Priced[] | undefined, currency: string): string =>
    fixed(sum(items?.map(({ amount }) => amount) ?? []), currency);
  return unique([...was.keys(), ...will.keys()])
    .sort()
    .map((currency) => ({
      currency,
      before: total(was.get(currency), currency),
      after: total(will.get(currency), currency),
    }));
}

export function heldRepair(reason: string, item?: Terms): Notice {
  return {
    code: "repair-held",
    item,
    message: `differs in Zuora and is left as it is: ${reason}`,
    remedy: "Make the program match Zuora, or correct Zuora by hand.",
  };
}
