import { remembered } from "../../core/lists";
import { PaymentIdentity } from "../../rules/payment/duplicates";
import { generationOf } from "../../rules/payment/identity";
import type { LivePaymentSchedule } from "../../rules/payment/live";
import type { PaymentDeclaration } from "../../rules/payment/schema";
import type { Account } from "../../zuora/accounts";
import { ifPossible } from "../../zuora/object-query";
import { SMALL_STACK } from "../../zuora/read-ahead";
import { BulkIndex } from "../bulk-index";
import type { Search } from "../remote";
import type { Zuora } from "../zuora";
import { BATCH_SIZE } from "./batches";

type Listing = Awaited<ReturnType<Zuora["payments"]["listForAccount"]>>;

const MOST_FIRST_CREATES = 3;
const PROBES = 3;
const LISTS_AHEAD = 10;

/**
 * Lists an account's schedules before one is created, in bulk where that is safe.
 *
 * Object Query may lag, and so hide a schedule that a crashed run made a moment ago. So in a large update one
 * resource is created first, by v1 alone, while the others wait. Once Object Query shows that schedule it has
 * caught up with all that came before, and the others may trust it.
 */
export class AccountSearch {
  private readonly index: BulkIndex<LivePaymentSchedule>;
  private readonly listings = new Map<string, Promise<Listing>>();
  private readonly beyondListing = new Map<string, Promise<LivePaymentSchedule[] | undefined>>();
  private firstCreate?: Promise<unknown>;
  private firstCreatesTried = 0;
  private firstCreatedId?: string;
  private isBulkCurrent?: Promise<boolean>;

  constructor(private readonly zuora: Zuora) {
    this.index = new BulkIndex(zuora.payments, zuora);
  }

  created(id: string): void {
    this.firstCreatedId ??= id;
  }

  /** The account's schedules. A bulk read can only say that none is related: any that is, is read through v1. */
  async schedules(
    search: Search<PaymentDeclaration>,
    { isRelated, stem }: PaymentIdentity,
  ): Promise<LivePaymentSchedule[]> {
    const { payments } = this.zuora;
    const { account, declaration } = search;
    const bulk = await this.inBulk(search);
    if (bulk && !bulk.some(isRelated)) return bulk;
    const { schedules, mayBeCut } = await this.list(search);
    const found = new Map(schedules.map((schedule) => [schedule.id, schedule]));
    if (!mayBeCut) return [...found.values()];

    const rest =
      bulk ??
      (await remembered(this.beyondListing, account.id, () =>
        ifPossible(payments.bulkByAccounts([account.id])),
      ));
    const unread = (rest ?? []).filter((schedule) => isRelated(schedule) && !found.has(schedule.id));
    for (const schedule of await Promise.all(unread.map(({ id }) => payments.read(id)))) {
      if (schedule) found.set(schedule.id, schedule);
    }
    // Object Query may lag or be missing, so the resource's own numbers are also asked for by name.
    for (let number = declaration.paymentScheduleNumber ?? `${stem}1`; ;) {
      const schedule = await payments.read(number);
      if (schedule?.accountId === account.id) found.set(schedule.id, schedule);
      const generation = generationOf(number, stem);
      if (!schedule || generation === undefined) return [...found.values()];
      number = `${stem}${generation + 1}`;
    }
  }

  /** A preview asks one resource at a time, so once it has asked for many, the next few are read ahead. */
  list({ account, hint, isPreview }: Search): Promise<Listing> {
    const { payments, accounts } = this.zuora;
    if (!isPreview) return payments.listForAccount(account.id);
    const listed = ({ id }: Account): Promise<Listing> =>
      remembered(this.listings, id, () => payments.listForAccount(id));
    const keys = this.listings.size >= LISTS_AHEAD ? hint.groups.flat() : [];
    const next = keys.findIndex((key) => key === account.number || key === account.id) + 1;
    // A failure surfaces when that account's own resource asks.
    for (const key of next > 0 ? keys.slice(next, next + LISTS_AHEAD) : [])
      accounts
        .resolve(key)
        .then(listed)
        .catch(() => undefined);
    return listed(account);
  }

  private async inBulk({
    account,
    hint,
    isPreview,
    done,
  }: Search): Promise<LivePaymentSchedule[] | undefined> {
    if (hint.count <= (done ? BATCH_SIZE : SMALL_STACK)) return undefined;
    // An update relies on the index, so it must not be filled before Object Query is known to be current.
    if (done ? !(await this.hasCaughtUp(done)) : !isPreview) return undefined;
    this.index.readAhead(hint);
    return this.index.ofAccount(account);
  }

  private async hasCaughtUp(done: Promise<unknown>): Promise<boolean> {
    while (this.firstCreate) await this.firstCreate;
    if (this.firstCreatedId !== undefined) return (this.isBulkCurrent ??= this.probe(this.firstCreatedId));
    if (this.firstCreatesTried++ < MOST_FIRST_CREATES)
      this.firstCreate = done.then(() => (this.firstCreate = undefined));
    return false;
  }

  private async probe(id: string): Promise<boolean> {
    for (let attempt = 1; ; attempt++) {
      const found = await ifPossible(this.zuora.payments.bulkByIds([id]));
      if (found?.length !== 0 || attempt === PROBES) return found?.length === 1;
      await this.zuora.client.pause(attempt, "Object Query does not show a new schedule yet.");
    }
  }
}
