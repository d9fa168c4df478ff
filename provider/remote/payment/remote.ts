import { UserError } from "../../core/errors";
import type { JsonObject } from "../../core/json";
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
import { creationBodyOf, type Objections, type Plan } from "../../rules/plan";
import type { Found } from "../../rules/rules";
import { isFailure, ZuoraError } from "../../zuora/failure";
import { ifPossible } from "../../zuora/object-query";
import { SMALL_STACK } from "../../zuora/read-ahead";
import { BulkIndex } from "../bulk-index";
import type { Created, Known, Referrer, Remote, Search } from "../remote";
import type { Zuora } from "../zuora";
import { AccountSearch } from "./account-search";
import { isShort } from "./api";
import type { BatchResult, NewSchedule } from "./batches";
import { Spellings } from "./spellings";

/** A batch smaller than this is read back one by one, which is no dearer. */
const FEWEST_READ_BACK_IN_BULK = 4;

export class PaymentRemote implements Remote<PaymentDeclaration, LivePaymentSchedule, PaymentCall> {
  private readonly index: BulkIndex<LivePaymentSchedule>;
  private readonly search: AccountSearch;
  /** The schedules that this run is about to create, by account. */
  private readonly newcomers = new Map<string, PaymentIdentity[]>();
  private readonly spellings = new Spellings();
  /** Zuora's rejections of each call so far, one for each spelling. */
  private readonly rejections = new Map<string, ZuoraError[]>();
  /** The resource that is told that documents cannot be read. Once is enough. */
  private toldOfDocuments?: string;
  private readonly readBacks = new WeakMap<readonly string[], Promise<LivePaymentSchedule[] | undefined>>();

  constructor(private readonly zuora: Zuora) {
    this.index = new BulkIndex(zuora.payments, zuora);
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
    return ifWhole(await this.index.schedule(known, stackPrefixOf(known.number)));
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
    const { id, inDoubt, batch } = await this.createInAnySpelling({ number, accountId: account.id, body });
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
  ): Promise<Objections> {
    const declared = documentsOf(declaration);
    const isCollecting = !live || plan.ledger.some(({ after }) => after && isPending(after));
    const references = !isCollecting ? [] : declared.length > 0 ? declared : (live?.documents ?? []);
    const reads: DocumentRead[] = [];
    for (const [index, document] of (
      await Promise.all(references.map((one) => this.zuora.documents.read(one, account, hint)))
    ).entries()) {
      if (document !== "forbidden") reads.push({ reference: references[index] ?? {}, document });
    }
    if (reads.length === references.length)
      return reads.length > 0
        ? reviewDocuments(reads, live?.accountId ?? account.id, plan, !live)
        : { refusals: [], notices: [] };
    const message =
      "the API user may not read invoices or debit memos, so no schedule's billing document is checked";
    return {
      refusals: [],
      notices: (this.toldOfDocuments ??= urn) === urn ? [{ code: "documents-unreadable", message }] : [],
    };
  }

  async send(id: string, call: PaymentCall, isFresh: boolean): Promise<void> {
    if ("due" in call && call.due && !isFresh) await this.assertStillPending(call.itemId);
    const rejections = this.rejections.get(`${id} ${JSON.stringify(call)}`) ?? [];
    const spellings = this.spellings.of("body" in call ? call.body : {});
    const spelling = spellings[rejections.length % spellings.length];
    try {
      await this.write(id, call, spelling?.body ?? {});
      spelling?.accept();
    } catch (error) {
      if (!isFailure(error, "rejected") || spellings.length === 1) throw error;
      this.rejections.set(`${id} ${JSON.stringify(call)}`, [...rejections, error]);
      // A rejected call may have done a part of its work, so the next spelling waits for another read.
      throw rejections.length + 1 < spellings.length
        ? new ZuoraError("locked", error.facts)
        : (rejections[0] ?? error);
    }
  }

  private write(id: string, call: PaymentCall, body: JsonObject): Promise<void> {
    const { payments } = this.zuora;
    switch (call.kind) {
      case "update-schedule":
        return payments.update(id, body);
      case "cancel-schedule":
        return payments.cancel(id, call.cancelDate);
      case "add-items":
        return payments.addItems(id, body.items as JsonObject[]);
      case "update-item":
        return payments.updateItem(call.itemId, body);
      case "cancel-item":
        return payments.closeItem(call.itemId, "cancel");
      case "skip-item":
        return payments.closeItem(call.itemId, "skip");
      case "create":
        throw new UserError("the schedule is gone from Zuora. Run again.");
    }
  }

  private async createInAnySpelling(schedule: NewSchedule): Promise<BatchResult> {
    let rejection: unknown;
    for (const { body, accept } of this.spellings.of(schedule.body)) {
      try {
        const result = await this.zuora.batches.create({ ...schedule, body });
        accept();
        return result;
      } catch (error) {
        if (!isFailure(error, "rejected")) throw error;
        rejection ??= error;
      }
    }
    throw rejection;
  }

  /** Zuora does not promise to refuse an edit to an item that it collected during our earlier calls. */
  private async assertStillPending(itemId: string): Promise<void> {
    const item = await this.zuora.payments.readItem(itemId);
    if (!item || !isPending(item))
      throw new ZuoraError("locked", `Item ${itemId} stopped being pending during the apply.`);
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
