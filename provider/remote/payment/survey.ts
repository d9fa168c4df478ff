import { remembered } from "../../core/lists";
import { neighbourhoodOf, type Envelope } from "../../pulumi/envelope";
import type { LivePaymentSchedule } from "../../rules/payment/live";
import type { Account } from "../../zuora/accounts";
import { SMALL_STACK } from "../../zuora/neighbourhood";
import { ifPossible } from "../../zuora/object-query";
import { BulkIndex } from "../bulk-index";
import type { Zuora } from "../zuora";
import { BATCH_SIZE } from "./batches";

type Listing = Awaited<ReturnType<Zuora["payments"]["listForAccount"]>>;

const MOST_SCOUTS = 3;
const PROBES = 3;
const LISTS_AHEAD = 10;

/**
 * Lists an account's schedules before one is created, in bulk where that is safe.
 *
 * Object Query may lag, and so hide a schedule that a crashed run made a moment ago. So in a large update one
 * resource, the scout, goes first by v1 alone. Once Object Query shows the scout's new schedule it has caught
 * up with all that came before, and the others may trust it.
 */
export class Survey {
  private readonly index: BulkIndex<LivePaymentSchedule>;
  private readonly previewed = new Map<string, Promise<Listing>>();
  private scout?: { urn: string; done: Promise<void>; finish: () => void };
  private scouts = 0;
  private witness?: string;
  private isCurrent?: Promise<boolean>;

  constructor(private readonly zuora: Zuora) {
    this.index = new BulkIndex(zuora.payments, zuora.accounts, zuora.client.system.clock);
  }

  /** Undefined means that v1 must be asked. */
  async inBulk(
    account: Account,
    envelope: Envelope,
    isApply: boolean,
  ): Promise<LivePaymentSchedule[] | undefined> {
    if (envelope.count <= (isApply ? BATCH_SIZE : SMALL_STACK)) return undefined;
    // The index must not be filled before the scout's proof, if an update is going to rely on it.
    if (isApply ? !(await this.hasCaughtUp(envelope.urn)) : !envelope.isPreview) return undefined;
    this.index.readAhead(neighbourhoodOf(envelope));
    return this.index.ofAccount(account);
  }

  /** A preview asks one resource at a time, so once it has asked for many, the next few are read ahead. */
  list(account: Account, envelope: Envelope): Promise<Listing> {
    if (!envelope.isPreview) return this.zuora.payments.listForAccount(account.id);
    const listed = (id: string): Promise<Listing> =>
      remembered(this.previewed, id, () => this.zuora.payments.listForAccount(id));
    if (this.previewed.size >= LISTS_AHEAD) {
      const keys = neighbourhoodOf(envelope).groups.flat();
      const next = keys.findIndex((key) => key === account.number || key === account.id) + 1;
      for (const key of next > 0 ? keys.slice(next, next + LISTS_AHEAD) : []) {
        // A failure surfaces when that account's own resource asks.
        this.zuora.accounts
          .resolve(key)
          .then(({ id }) => listed(id))
          .catch(() => undefined);
      }
    }
    return listed(account.id);
  }

  created(id: string): void {
    this.witness ??= id;
    this.dismissScout();
  }

  release(urn: string): void {
    if (this.scout?.urn === urn) this.dismissScout();
  }

  private dismissScout(): void {
    this.scout?.finish();
    this.scout = undefined;
  }

  private async hasCaughtUp(urn: string): Promise<boolean> {
    while (this.scout && this.scout.urn !== urn) await this.scout.done;
    if (this.witness !== undefined) return (this.isCurrent ??= this.probe(this.witness));
    if (!this.scout && this.scouts++ < MOST_SCOUTS) {
      let finish = (): void => undefined;
      const done = new Promise<void>((resolve) => (finish = resolve));
      this.scout = { urn, done, finish };
    }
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
