import { z } from "zod";
import { UserError } from "../core/errors";
import { remembered, unique } from "../core/lists";
import { quoted } from "../core/text";
import { route, ZuoraClient } from "./client";
import { isFailure } from "./failure";
import { ifPossible, joined, ObjectQuery, type Query } from "./object-query";
import { SMALL_STACK, type ReadAheadHint } from "./read-ahead";
import { isZuoraId, optionalText } from "./replies";

export interface Account {
  id: string;
  number: string;
  currency: string;
  name?: string;
}

const accountReply = z
  .object({
    basicInfo: z.object({ id: z.string(), accountNumber: z.string(), name: optionalText }),
    billingAndPayment: z.object({ currency: z.string() }),
  })
  .transform(({ basicInfo, billingAndPayment }): Account => ({
    id: basicInfo.id,
    number: basicInfo.accountNumber,
    currency: billingAndPayment.currency,
    name: basicInfo.name,
  }));

const ACCOUNTS: Query<Account> = {
  object: "accounts",
  record: z
    .object({ id: z.string(), accountNumber: z.string(), currency: z.string(), name: optionalText })
    .transform(({ accountNumber, ...account }) => ({ ...account, number: accountNumber })),
  parameters: [["fields[]", "id,accountnumber,currency,name"]],
};

/** Accounts by id or number, each fetched once in a run. */
export class Accounts {
  private readonly inBulk = new Map<string, Promise<Account | undefined>>();
  private readonly resolved = new Map<string, Promise<Account>>();

  constructor(
    private readonly client: ZuoraClient,
    private readonly query: ObjectQuery,
  ) {}

  resolve(key: string): Promise<Account> {
    return remembered(this.resolved, key, async () => (await this.inBulk.get(key)) ?? this.fetch(key));
  }

  /** The account's name, in one call for its whole group, or from what the run has read already. */
  async nameOf({ id, number }: Account, { groups }: ReadAheadHint): Promise<string | undefined> {
    const key = [number, id].find((one) => this.resolved.has(one) || this.inBulk.has(one));
    if (key !== undefined) return (await (this.resolved.get(key) ?? this.inBulk.get(key)))?.name;
    const group = groups.find((keys) => keys.includes(number) || keys.includes(id));
    return group && (await this.readAhead(group)).find((account) => account?.id === id)?.name;
  }

  expect({ count, groups }: ReadAheadHint): void {
    for (const group of count > SMALL_STACK ? groups : []) {
      if (group.some((key) => !this.inBulk.has(key))) void this.readAhead(group);
    }
  }

  /** One result for each key. An account that Object Query does not show is undefined. */
  readAhead(keys: readonly string[]): Promise<(Account | undefined)[]> {
    const fresh = unique(keys).filter((key) => !this.inBulk.has(key));
    const found = ifPossible(
      joined([
        this.query.listIn(ACCOUNTS, "id", fresh.filter(isZuoraId)),
        this.query.listIn(
          ACCOUNTS,
          "accountnumber",
          fresh.filter((key) => !isZuoraId(key)),
        ),
      ]),
    );
    for (const key of fresh) {
      this.inBulk.set(
        key,
        found.then((accounts) => accounts?.find(({ id, number }) => id === key || number === key)),
      );
    }
    return Promise.all(keys.map(async (key) => this.inBulk.get(key)));
  }

  private async fetch(key: string): Promise<Account> {
    try {
      return await this.client.get(route`/v1/accounts/${key}`, accountReply);
    } catch (error) {
      if (!isFailure(error, "not-found")) throw error;
      throw new UserError(`account ${quoted(key)} is not in this tenant. ${error.message}`);
    }
  }
}
