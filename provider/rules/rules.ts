import type { Parsed } from "../core/arguments";
import type { JsonObject } from "../core/json";
import type { Notice, ScheduleReport } from "../core/report";
import type { Acceptance, Accepted } from "./acceptance";
import type { LiveItem } from "./items";
import type { Call, Draft, ItemRecord, Plan, PlanContext } from "./plan";

/** The arguments that the lifecycle reads, whatever the kind of schedule. */
export interface Declaration {
  adopt?: string;
  accountNumber?: string;
  accountId?: string;
  accountKey?: string;
}

export interface Schedule {
  id: string;
  number: string;
  accountId?: string;
}

export interface LiveSchedule extends Schedule {
  items: LiveItem[];
}

/** All that differs between payment schedules and invoice schedules, short of I/O. */
export interface Rules<
  D extends Declaration = Declaration,
  Live extends LiveSchedule = LiveSchedule,
  C extends Call = Call,
> {
  kind: ScheduleReport["kind"];
  /** The argument and the output that list the items. */
  itemsName: string;
  /** The arguments that say which schedule is meant. While one is unknown, nothing is looked up. */
  identifying: readonly string[];
  parse(args: JsonObject): Parsed<D>;
  /** What it takes to make `live` match the declaration, or to create it. Only `planSchedule` calls this. */
  draft(declaration: D, live: Live | undefined, context: PlanContext<D, C>): Draft<C>;
  /** The changes to the declaration that might accept what Zuora holds, the simplest first. */
  acceptances(declaration: D, accepted: Accepted): Acceptance<D>[];
  planRemoval(live: Live, context: PlanContext<D, C>): Plan<C>;
  /** The arguments, besides the account, that Zuora cannot change and that differ. */
  fixedDifferences(declaration: D, last: D | undefined, live: Live): string[];
  /** Why cancelling `live` and creating the declaration afresh is unsafe. */
  replacementRefusals(declaration: D, live: Live, record: ItemRecord | undefined): string[];
  outputs(live: Live, declaration: D, record: ItemRecord, accountCurrency: string): JsonObject;
}

export function accountKeyOf({ accountNumber, accountId, accountKey }: Declaration): string {
  return accountNumber ?? accountId ?? accountKey ?? "";
}

export interface Replaced extends Schedule {
  /** As it was before it was removed. */
  live?: LiveSchedule;
}

/** A resource that has no state. */
export interface Newcomer<D = Declaration> {
  urn: string;
  /** From its aliases. */
  formerUrns: string[];
  declaration: D;
  account: { id: string; number: string };
  /** Another resource of the program names the same account. */
  sharesAccount: boolean;
  /** Whether another resource of this run manages the schedule with this id. */
  isHeldByOther: (id: string) => boolean;
  /** The plan that would create it. */
  creation: Plan;
  /** The schedule that it replaces, which does not count. */
  replacing?: Replaced;
}

export interface Found<Live = LiveSchedule> {
  /** The schedule to take over. */
  live?: Live;
  /** It carries our derived number, so it may be updated without `adopt`. */
  isOurs?: boolean;
  /** The number to create it under, where the caller chooses one. */
  number?: string;
  notices?: Notice[];
}
