import type { Parsed } from "../core/arguments";
import type { IsoDate } from "../core/dates";
import type { JsonObject } from "../core/json";
import type { ScheduleReport } from "../core/report";
import type { Envelope } from "../pulumi/envelope";
import type { Memory } from "../pulumi/memory";
import type { Call, ItemRecord, Plan, PlanContext, Progress } from "../rules/plan";
import type { Account } from "../zuora/accounts";

export interface Schedule {
  id: string;
  number: string;
  accountId?: string;
}

export interface Declared {
  adopt?: string;
}

/** A resource as the program declares it in this run. */
export interface Resource<Declaration> {
  envelope: Envelope;
  /** In the form that `check` gives them. */
  args: JsonObject;
  declaration: Declaration;
}

/** What a look at Zuora found for a resource that has no state. */
export interface Finding<Live> {
  /** The schedule to take over. */
  live?: Live;
  /** It carries our derived number, so it may be updated without `adopt`. */
  isOurs?: boolean;
  /** The number to create it under, where the caller chooses one. */
  number?: string;
}

export interface Search<Declaration, C extends Call> {
  resource: Resource<Declaration>;
  account: Account;
  /** The plan that would create it. */
  creation: Plan<C>;
  /** The schedule that is being replaced, which does not count. */
  replacing?: Schedule;
  /** Whether a write may follow. If not, a bulk read is good enough. */
  isApply: boolean;
}

export interface Made<Live> {
  id: string;
  /** A bulk read of the new schedule, if one is to be had. */
  glance?: Live;
  /** Clears up after a create whose outcome was unknown. */
  tidy?: () => Promise<void>;
}

/** What differs between payment schedules and invoice schedules. The lifecycle is the same for both. */
export interface Kind<Declaration extends Declared, Live extends Schedule, C extends Call> {
  readonly name: ScheduleReport["kind"];
  /** The name of the output that lists the items. */
  readonly itemsName: string;
  /** The arguments that say which schedule is meant. While one is unknown, nothing is looked up. */
  readonly identifying: readonly string[];

  parse(args: JsonObject): Parsed<Declaration>;
  accountKey(declaration: Declaration): string;
  /** Spells references as Zuora will. */
  resolved(declaration: Declaration): Promise<Declaration>;

  /** A fresh and complete v1 read, by id or number. */
  read(key: string): Promise<Live | undefined>;
  /** The same, but a preview of many adoptions may answer from reads that were made ahead. */
  readToAdopt(key: string, search: Search<Declaration, C>): Promise<Live | undefined>;
  /** A bulk read, which can only show that nothing has changed. */
  glance(
    id: string,
    memory: Memory,
    declaration: Declaration,
    envelope: Envelope | undefined,
  ): Promise<Live | undefined>;
  /** A bulk read completed from the stored outputs, if it agrees with them. */
  asLastRead(glance: Live, outputs: JsonObject): Live | undefined;
  /** Called for a resource with no state, before its account is resolved. */
  expect(envelope: Envelope): void;
  /** Looks before creating, and refuses if what it sees makes creating unsafe. */
  find(search: Search<Declaration, C>): Promise<Finding<Live>>;
  /** The last word on `find`: that resource has been created, taken over or refused. */
  release(urn: string): void;

  plan(declaration: Declaration, live: Live | undefined, context: PlanContext<Declaration, C>): Plan<C>;
  planRemoval(live: Live, today: IsoDate, accountCurrency: string, progress?: Progress<C>): Plan<C>;
  /** The arguments, besides the account, that Zuora cannot change and that differ. */
  fixedDifferences(declaration: Declaration, last: Declaration | undefined, live: Live): string[];
  /** Why cancelling `live` and creating the declaration afresh is unsafe. */
  replacementRefusals(declaration: Declaration, live: Live, record: ItemRecord | undefined): string[];
  /** Whether a schedule found without `adopt` may have these calls made on it. */
  mayTakeOver(plan: Plan<C>): boolean;

  create(search: Search<Declaration, C>, finding: Finding<Live>): Promise<Made<Live>>;
  /** `isFresh` says that the schedule was read just before this call. */
  send(id: string, call: C, isFresh: boolean): Promise<void>;

  outputs(live: Live, declaration: Declaration, record: ItemRecord, accountCurrency: string): JsonObject;
}
