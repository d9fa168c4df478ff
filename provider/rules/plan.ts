import type { IsoDate } from "../core/dates";
import type { Json, JsonObject } from "../core/json";
import type { Money } from "../core/money";
import type { FieldChange, ItemChange, Notice, NoticeCode } from "../core/report";
import type { DesiredItem } from "./items";
import type { LedgerRow } from "./ledger";
import type { Vocabulary } from "./wording";

/** A declared item and the item in Zuora that it became. A tuple, because state holds one for every item. */
export type Binding = [label: string, id: string, date: IsoDate | null, amount: Money];

/** What the next run needs to know of this one. */
export interface ItemRecord {
  bindings: Binding[];
  /** Ids of the items in Zuora that no declared item stands for, such as those cancelled earlier. */
  others: string[];
  /** Dates of a recurring schedule that were skipped in Zuora, not by the program. */
  skippedInZuora: IsoDate[];
  /** For each of those, the original date of the payment that Zuora added in its place. */
  addedForSkips?: Record<IsoDate, IsoDate>;
  /** The labels of undated items, in the order declared. */
  undatedOrder?: string[];
  /** The bindings were guessed after state was lost, and a repair that rests on them is held. */
  isGuessed?: boolean;
}

export const EMPTY_RECORD: ItemRecord = { bindings: [], others: [], skippedInZuora: [] };

/** Zuora does not say how a field is emptied, so each way is tried until a read shows it empty. */
export const BLANKS = [null, "", undefined];

/** One write, as data. */
export interface Call {
  kind: string;
  itemId?: string;
  body?: JsonObject;
  /** Names each value that the call empties. Its body holds null for them. */
  clears?: string[];
}

/** What Zuora has otherwise than the program. One that names no item and no date stands for the whole schedule. */
export interface Difference {
  itemIds?: string[];
  /** Zuora is going to cancel those items. */
  areLost?: boolean;
  /** What the item has in Zuora, besides its date and amount. */
  values?: JsonObject;
  skippedDate?: IsoDate;
  /** What the schedule itself has in Zuora. */
  arguments?: JsonObject;
  /** What to do instead of accepting it. */
  otherwise?: string;
  /** The arguments that `otherwise` comes to, where it adds one payment in one step. */
  instead?: JsonObject;
}

/** A notice of a difference gets its remedy last, from `Advice`. */
export interface DraftNotice extends Notice {
  difference?: Difference;
}

export interface Objections {
  /** If there is one, nothing may be written. */
  refusals: string[];
  notices: DraftNotice[];
}

/** What is wrong with the records that a schedule refers to. */
export interface ReferenceReview extends Objections {
  /** The plan's own notices whose remedies depend on those records. `notices` has any that still hold. */
  superseded?: NoticeCode[];
}

export interface Plan<C extends Call = Call> extends Objections {
  items: ItemChange[];
  fields: FieldChange[];
  ledger: LedgerRow[];
  /** Of an invoice schedule. */
  paused?: { before: boolean; after: boolean };
  /** Edits made in Zuora are left as they are. */
  holdsRepairs: boolean;
  /** The writes that can be made from what has been read, in the order that leaves least owed. */
  calls: C[];
  /** How many more are expected once those are read back. */
  laterCalls: number;
  /** The dates and amounts that the schedule will hold. It must not move while a plan is applied. */
  outcome: string;
  /** Dates that have passed the guards, so that a correction in the same apply may restore them. */
  approvedDates: IsoDate[];
  /** The values that held items are to keep, by id, in case a change to the whole schedule overwrites them. */
  pinned: Record<string, JsonObject>;
  /** The values that the preview showed for items that Zuora makes itself. */
  inherited: JsonObject;
  record: ItemRecord;
  /** Zuora's value at each argument that a repair will restore. A refresh shows these. */
  drifted: { path: string[]; value: Json }[];
}

/** One way that a schedule could end up, before the last check. */
export interface Draft<C extends Call = Call> extends Plan<C> {
  words: Vocabulary;
  /** A total that the declaration states, and not only implies. */
  totalAmount?: Money;
  /** The ledger if the program's own change were made alone, where that passes the last check. */
  withoutRepairs?: LedgerRow[];
  /** Why no edit made in Zuora may be undone now. */
  reasonToHold?: string;
}

export interface Attempt<C extends Call = Call> {
  call: C;
  result: "accepted" | "rejected" | "unknown";
}

/** How far an apply has come, when it plans again. */
export interface Progress<C extends Call = Call> {
  first: Plan<C>;
  attempts: Attempt<C>[];
}

export interface PlanContext<Declaration = unknown, C extends Call = Call> {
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
  /** Asks for a draft that leaves edits made in Zuora as they are. */
  holdsRepairs?: boolean;
  /** The declaration's items are in the program's order, which Pulumi's stored form loses. */
  hasItemOrder?: boolean;
  /** The resource has `retainOnDelete`, and so cannot be replaced. */
  isRetained?: boolean;
  /** The new schedule takes the place of another, whose history the declaration may still name. */
  isReplacement?: boolean;
  /** The API user, who is named on what this stack has cancelled. */
  userId?: string;
  progress?: Progress<C>;
  /** Zuora has rejected the repair, so none is planned. `record` is kept in place of the plan's. */
  rejection?: { reason: string; record?: ItemRecord };
}

export function emptyPlan<C extends Call>(parts: Partial<Plan<C>> = {}): Plan<C> {
  return {
    items: [],
    fields: [],
    notices: [],
    ledger: [],
    holdsRepairs: false,
    refusals: [],
    calls: [],
    laterCalls: 0,
    outcome: "",
    approvedDates: [],
    pinned: {},
    inherited: {},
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

/** Each item's label in the preview, by id. A later round of an apply must not pair them otherwise. */
export function previewedLabels({ progress }: Pick<PlanContext, "progress">): Map<string, string> {
  return new Map(progress?.first.record.bindings.map(([label, id]) => [id, label]));
}

/** The declared items as the preview had them, by label. */
export function previewedItems({ progress }: Pick<PlanContext, "progress">): Map<string, DesiredItem> {
  return new Map(
    progress?.first.ledger.flatMap(({ desired }) => (desired ? [[desired.label, desired]] : [])),
  );
}

/** What a plan for a new schedule would send. */
export function creationBodyOf({ calls: [call] }: Plan): JsonObject {
  return call?.body ?? {};
}
