import type { Call, ReferenceReview, Plan } from "../rules/plan";
import type { Declaration, Found, LiveSchedule, Newcomer, Schedule } from "../rules/rules";
import type { Account } from "../zuora/accounts";
import type { ReadAheadHint } from "../zuora/read-ahead";

/** A resource with no state, for which Zuora is searched before anything is created. */
export interface Search<D = Declaration> extends Newcomer<D> {
  account: Account;
  hint: ReadAheadHint;
  isPreview: boolean;
  /** Present if a create may follow, so that a bulk read will not do. Settles when the resource is done with. */
  done?: Promise<unknown>;
}

/** A schedule that state names. */
export interface Known<D = Declaration> extends Schedule {
  account: Account;
  declaration: D;
  hint: ReadAheadHint;
}

export type Referrer<D = Declaration> = Pick<Search<D>, "urn" | "declaration" | "account" | "hint">;

export interface Created<Live = LiveSchedule> {
  id: string;
  /** A bulk read of the new schedule, if one is to be had. */
  bulk?: Live;
  /** Lists the copies that a request with an unknown outcome may have left. */
  duplicates?: () => Promise<Live[]>;
}

/** One kind of schedule in Zuora. */
export interface Remote<D = Declaration, Live = LiveSchedule, C extends Call = Call> {
  /** Spells a declaration's references as Zuora will. */
  resolve(declaration: D): Promise<D>;
  /** A fresh and complete v1 read, by id or number. */
  read(key: string): Promise<Live | undefined>;
  /** May be out of date, so it can only show that nothing has changed. Undefined means that v1 must be asked. */
  bulkRead(known: Known<D>): Promise<Live | undefined>;
  /** Finds the schedule that `adopt` names or that is the resource's own. Refuses if creating one is unsafe. */
  find(search: Search<D>): Promise<Found<Live>>;
  /** Reads the other records that a declaration names, and says what is wrong with them for this plan. */
  checkReferences?(referrer: Referrer<D>, live: Live | undefined, plan: Plan): Promise<ReferenceReview>;
  create(search: Search<D>, number: string | undefined): Promise<Created<Live>>;
  /** `isFresh` says that the schedule was read just before this call. */
  send(id: string, call: C, isFresh: boolean): Promise<void>;
}
