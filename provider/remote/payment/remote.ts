import { remembered } from "../../core/lists";
import { needsV1 } from "../../rules/field-table";
import { isPending } from "../../rules/items";
import { reviewDocuments, type DocumentRead } from "../../rules/payment/documents";
import { PaymentIdentity } from "../../rules/payment/duplicates";
import { ITEM_DEFAULTS, PAYMENT_ITEM_FIELDS } from "../../rules/payment/fields";
import { stackPrefixOf } from "../../rules/payment/identity";
import type { LivePaymentSchedule } from "../../rules/payment/live";
import type { PaymentCall } from "../../rules/payment/model";
import { documentsOf, type PaymentDeclaration } from "../../rules/payment/schema";
import { creationBodyOf, type ReferenceReview, type Plan } from "../../rules/plan";
import type { Found } from "../../rules/rules";
import { ifPossible } from "../../zuora/object-query";
import { SMALL_STACK } from "../../zuora/read-ahead";
import { BulkIndex } from "../bulk-index";
import type { Created, Known, Referrer, Remote, Search } from "../remote";
import type { Zuora } from "../zuora";
import { AccountSearch } from "./account-search";
import { isShort } from "./api";
import { PaymentWriter } from "./writer";

/** A batch smaller than this is read back one by one, which is no dearer. */
const FEWEST_READ_BACK_IN_BULK = 4;

/** Zuora names this user on what its payment runs change. */
const PAYMENT_RUN_USER = "3";

export class PaymentRemote implements Remote<PaymentDeclaration, LivePaymentSchedule, PaymentCall> {
  private readonly index: BulkIndex<LivePaymentSchedule>;
  private readonly search: AccountSearch;
  private readonly writer: PaymentWriter;
  /** The schedules that this run is about to create, by account. */
  private readonly newcomers = new Map<string, PaymentIdentity[]>();
  /** The resource that is told that documents cannot be read. Once is enough. */
  private toldOfDocuments?: string;
  private readonly readBacks = new WeakMap<readonly string[], Promise<LivePaymentSchedule[] | undefined>>();

  constructor(private readonly zuora: Zuora) {
    this.index = new BulkIndex(zuora.payments, zuora);
    this.writer = new PaymentWriter(zuora);
    this.search = new AccountSearch(zuora);
  }

  resolve(declaration: PaymentDeclaration): Promise<PaymentDeclaration> {
    return Promise.resolve(declaration);
  }

  read(key: string): Promise<LivePaymentSchedule | undefined> {
    return this.zuora.payments.read(key);
  }

  async bulkRead(known: Known<PaymentDeclaration>): Promise<LivePaymentSchedule | undefined> {
    if (!canReadInBulk(known.declaration)) return undefined;
    const schedule = ifWhole(await this.index.schedule(known, stackPrefixOf(known.number)));
    // Object Query lacks the cancel date, which a person who has edited the schedule may have set.
    const trusted = [undefined, PAYMENT_RUN_USER, await this.zuora.client.userId()];
    return trusted.includes(schedule?.lastEditedBy) || !schedule?.items.some(isPending)
      ? schedule
      : undefined;
  }

  async find(search: Search<PaymentDeclaration>): Promise<Found<LivePaymentSchedule>> {
    const { adopt } = search.declaration;
    if (adopt !== undefined) {
      const listing =
        search.isPreview && search.hint.count > SMALL_STACK ? await this.search.list(search) : undefined;
      return {
        live:
          listing?.schedules.find(({ id, number }) => id === adopt || number === adopt) ??
          (await this.read(adopt)),
      };
    }
    const identity = new PaymentIdentity(search);
    const schedules = await this.search.schedules(search, identity);
    const others = remembered(this.newcomers, search.account.id, () => []);
    const found = identity.choose(schedules, others);
    if (!found.live) others.push(identity);
    return found;
  }

  async create(
    { creation, account, declaration, hint }: Search<PaymentDeclaration>,
    number: string = "",
  ): Promise<Created<LivePaymentSchedule>> {
    const { payments } = this.zuora;
    const body = { paymentScheduleNumber: number, ...creationBodyOf(creation) };
    const { id, inDoubt, batch } = await this.writer.create({ number, accountId: account.id, body });
    this.search.created(id);
    const duplicates = async (): Promise<LivePaymentSchedule[]> =>
      (await payments.listForAccount(account.id)).schedules.filter(
        (other) => other.number === number && other.id !== id,
      );
    if (inDoubt) return { id, duplicates };

    const isWorthIt =
      hint.count > SMALL_STACK && batch.length >= FEWEST_READ_BACK_IN_BULK && creation.laterCalls === 0;
    if (!isWorthIt || !canReadInBulk(declaration)) return { id };
    const readBack = this.readBacks.get(batch) ?? ifPossible(payments.bulkByIds(batch));
    this.readBacks.set(batch, readBack);
    return { id, bulk: ifWhole((await readBack)?.find((schedule) => schedule.id === id)) };
  }

  async checkReferences(
    { urn, declaration, account, hint }: Referrer<PaymentDeclaration>,
    live: LivePaymentSchedule | undefined,
    plan: Plan,
  ): Promise<ReferenceReview> {
    const declared = documentsOf(declaration);
    const isCollecting = !live || plan.ledger.some(({ after }) => after && isPending(after));
    const references = !isCollecting ? [] : declared.length > 0 ? declared : (live?.documents ?? []);
    const documents = await Promise.all(
      references.map((one) => this.zuora.documents.read(one, account, hint)),
    );
    const reads = references.flatMap((reference, index): DocumentRead | [] => {
      const document = documents[index];
      return document === "forbidden" ? [] : { reference, document };
    });
    if (reads.length === references.length)
      return reviewDocuments(reads, live?.accountId ?? account.id, plan, !live);
    const message =
      "the API user may not read invoices or debit memos, so no schedule's billing document is checked";
    return {
      refusals: [],
      notices: (this.toldOfDocuments ??= urn) === urn ? [{ code: "documents-unreadable", message }] : [],
    };
  }

  send(id: string, call: PaymentCall, isFresh: boolean): Promise<void> {
    return this.writer.send(id, call, isFresh);
  }
}

/** A collected item with no payment suggests that Object Query did not expand them. */
function ifWhole(schedule: LivePaymentSchedule | undefined): LivePaymentSchedule | undefined {
  const lacksPayments = schedule?.items.some(
    ({ status, paymentIds }) => status === "Processed" && paymentIds.length === 0,
  );
  return schedule && !isShort(schedule) && !lacksPayments ? schedule : undefined;
}

function canReadInBulk(declaration: PaymentDeclaration): boolean {
  const items = [...(declaration.items ?? []), ...Object.values(declaration.overrides ?? {})];
  return (
    !needsV1(ITEM_DEFAULTS, declaration) &&
    !items.some((item) => item.linkedPayments ?? needsV1(PAYMENT_ITEM_FIELDS, item))
  );
}
