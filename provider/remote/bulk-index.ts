import { groupBy, remembered, unique } from "../core/lists";
import { Accounts, type Account } from "../zuora/accounts";
import { ZuoraClient } from "../zuora/client";
import { ifPossible, PAGE_SIZE } from "../zuora/object-query";
import { SMALL_STACK, type ReadAheadHint } from "../zuora/read-ahead";
import { Coalescer } from "./coalescer";
import type { Known } from "./remote";

export interface BulkSource<Live> {
  bulkByAccounts(accountIds: readonly string[], most?: number): Promise<Live[] | undefined>;
  bulkByIds(ids: readonly string[]): Promise<Live[] | undefined>;
  bulkByPrefix?(prefix: string): Promise<Live[] | undefined>;
}

/** A bulk read takes two calls or more, so it is no gain for fewer schedules than this. */
const FEWEST_WORTH_A_QUERY = 3;

const COALESCE_MS = 20;

/**
 * Schedules read in bulk, ahead of Pulumi's one-by-one calls. Every answer may be undefined, which means
 * "ask v1", and may be out of date.
 */
export class BulkIndex<Live extends { id: string; accountId?: string }> {
  private readonly byAccountKey = new Map<string, Promise<Live[] | undefined>>();
  private readonly byPrefix = new Map<string, Promise<Map<string, Live>>>();
  private readonly byId: Coalescer<string, Live | undefined>;
  private unannounced = 0;

  constructor(
    private readonly source: BulkSource<Live>,
    private readonly zuora: { client: ZuoraClient; accounts: Accounts },
  ) {
    this.byId = new Coalescer(zuora.client.system.clock, PAGE_SIZE, COALESCE_MS, (ids) => {
      const found = ids.length < FEWEST_WORTH_A_QUERY ? undefined : ifPossible(source.bulkByIds(ids));
      return async (id) => (await found)?.find((schedule) => schedule.id === id);
    });
  }

  readAhead({ count, groups }: ReadAheadHint): void {
    if (count <= SMALL_STACK) return;
    for (const group of groups) {
      const keys = unique(group).filter((key) => !this.byAccountKey.has(key));
      if (keys.length === 0) continue;
      const found = this.load(keys, count);
      for (const [index, key] of keys.entries()) {
        this.byAccountKey.set(
          key,
          found.then((lists) => lists[index]),
        );
      }
    }
  }

  async ofAccount({ id, number }: Account): Promise<Live[] | undefined> {
    return this.byAccountKey.get(number) ?? this.byAccountKey.get(id);
  }

  /** A refresh runs no program, and an account may be an output. Then `prefix` or the id finds the schedule. */
  async schedule({ id, account, hint }: Known, prefix?: string): Promise<Live | undefined> {
    this.readAhead(hint);
    const announced = await this.ofAccount(account);
    if (announced) return announced.find((schedule) => schedule.id === id);
    if (++this.unannounced <= SMALL_STACK) return undefined;
    if (prefix === undefined) return this.byId.add(id);
    const stack = remembered(this.byPrefix, prefix, async () => {
      const schedules = await ifPossible(Promise.resolve(this.source.bulkByPrefix?.(prefix)));
      return new Map(schedules?.map((schedule) => [schedule.id, schedule]));
    });
    return (await stack).get(id);
  }

  private async load(keys: string[], declared: number): Promise<(Live[] | undefined)[]> {
    const accounts = await this.zuora.accounts.readAhead(keys);
    const ids = unique(accounts.flatMap((account) => account?.id ?? []));
    // Accounts that hold far more than the program declares would cost more calls than they save.
    const schedules = await ifPossible(this.source.bulkByAccounts(ids, 5 * declared));
    const byAccount = schedules && groupBy(schedules, ({ accountId }) => accountId);
    return accounts.map((account) => account && byAccount && (byAccount.get(account.id) ?? []));
  }
}
