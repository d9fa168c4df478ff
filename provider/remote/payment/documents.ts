import { z } from "zod";
import { remembered, unique } from "../../core/lists";
import type { LiveDocument } from "../../rules/payment/documents";
import type { BillingDocument } from "../../rules/payment/live";
import { Accounts, type Account } from "../../zuora/accounts";
import { route, ZuoraClient } from "../../zuora/client";
import { isFailure, orMissing } from "../../zuora/failure";
import { ifPossible, ObjectQuery, PAGE_SIZE, type Query } from "../../zuora/object-query";
import { SMALL_STACK, type ReadAheadHint } from "../../zuora/read-ahead";
import { decimal, optionalFlag, optionalText } from "../../zuora/replies";

const documentReply: z.ZodType<LiveDocument> = z
  .object({
    id: z.string(),
    // Each of the four routes names the number in its own way.
    invoiceNumber: optionalText,
    memoNumber: optionalText,
    number: optionalText,
    accountId: z.string(),
    status: z.string(),
    currency: optionalText,
    balance: decimal,
    autoPay: optionalFlag,
  })
  .transform(({ invoiceNumber, memoNumber, number, ...rest }) => ({
    ...rest,
    number: invoiceNumber ?? memoNumber ?? number ?? rest.id,
  }));

/** Accounts with more open documents than this, in one group, are cheaper to read one by one. */
const MOST_IN_BULK = 20 * PAGE_SIZE;

/** Invoices and debit memos, each read once in a run. */
export class Documents {
  private readonly single = new Map<string, Promise<LiveDocument | undefined>>();
  private readonly openByGroup = new Map<string, Promise<LiveDocument[] | undefined>>();
  private isForbidden = false;

  constructor(
    private readonly client: ZuoraClient,
    private readonly query: ObjectQuery,
    private readonly accounts: Accounts,
  ) {}

  /** Undefined if Zuora has no such document. */
  async read(
    { type, id, number }: BillingDocument,
    account: Account,
    hint?: ReadAheadHint,
  ): Promise<LiveDocument | undefined | "forbidden"> {
    const [object, key] = [type === "DebitMemo" ? "debit-memos" : "invoices", id ?? number ?? ""];
    const open = hint && hint.count > SMALL_STACK ? await this.openOnGroup(object, account, hint) : undefined;
    const listed = open?.find(
      (document) => document.accountId === account.id && [document.id, document.number].includes(key),
    );
    if (listed || this.isForbidden) return listed ?? "forbidden";
    try {
      const path = route`/v1/${object}/${key}`;
      return await remembered(this.single, path, () => orMissing(this.client.get(path, documentReply)));
    } catch (error) {
      if (!isFailure(error, "forbidden", "no-endpoint")) throw error;
      this.isForbidden = true;
      return "forbidden";
    }
  }

  private async openOnGroup(
    object: string,
    { id, number }: Account,
    { groups }: ReadAheadHint,
  ): Promise<LiveDocument[] | undefined> {
    const group = groups.find((keys) => keys.includes(number) || keys.includes(id));
    if (!group) return undefined;
    return remembered(this.openByGroup, `${object} ${group.join()}`, async () => {
      const ids = unique((await this.accounts.readAhead(group)).flatMap((account) => account?.id ?? []));
      const query: Query<LiveDocument> = {
        object,
        record: documentReply,
        parameters: [["filter[]", "balance.GT:0"]],
        hasOwnPermission: true,
      };
      return ifPossible(this.query.listIn(query, "accountid", ids, MOST_IN_BULK));
    });
  }
}
