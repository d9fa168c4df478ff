import { UserError } from "../../core/errors";
import { remembered } from "../../core/lists";
import { needsV1 } from "../../rules/field-table";
import { isPending } from "../../rules/items";
import { PaymentIdentity } from "../../rules/payment/duplicates";
import { ITEM_DEFAULTS, PAYMENT_ITEM_FIELDS } from "../../rules/payment/fields";
import { stackPrefixOf } from "../../rules/payment/identity";
import type { LivePaymentSchedule } from "../../rules/payment/live";
import type { PaymentCall } from "../../rules/payment/model";
import type { PaymentDeclaration } from "../../rules/payment/schema";
import { creationBodyOf } from "../../rules/plan";
import type { Found } from "../../rules/rules";
import { ZuoraError } from "../../zuora/failure";
import { ifPossible } from "../../zuora/object-query";
import { SMALL_STACK } from "../../zuora/read-ahead";
import { BulkIndex } from "../bulk-index";
import type { Created, Known, Remote, Search } from "../remote";
import type { Zuora } from "../zuora";
import { AccountSearch } from "./account-search";
import { isShort } from "./api";

/** A batch smaller than this is read back one by one, which is no dearer. */
const FEWEST_READ_BACK_IN_BULK = 4;

export class PaymentRemote implements Remote<PaymentDeclaration, LivePaymentSchedule, PaymentCall> {
  private readonly index: BulkIndex<LivePaymentSchedule>;
  private readonly search: AccountSearch;
  /** The schedules that this run is about to create, by account. */
  private readonly newcomers = new Map<string, PaymentIdentity[]>();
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
    const related = await this.search.related(search, identity);
    const others = remembered(this.newcomers, search.account.id, () => []);
    const found = identity.choose(related, others);
    if (!found.live) others.push(identity);
    return found;
  }

  async create(
    { creation, account, declaration, hint }: Search<PaymentDeclaration>,
    number: string = "",
  ): Promise<Created<LivePaymentSchedule>> {
    const { batches, payments } = this.zuora;
    const body = { paymentScheduleNumber: number, ...creationBodyOf(creation) };
    const { id, inDoubt, batch } = await batches.create({ number, accountId: account.id, body });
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

  async send(id: string, call: PaymentCall, isFresh: boolean): Promise<void> {
    const { payments } = this.zuora;
    if ("due" in call && call.due && !isFresh) await this.assertStillPending(call.itemId);
    switch (call.kind) {
      case "update-schedule":
        return payments.update(id, call.body);
      case "cancel-schedule":
        return payments.cancel(id, call.cancelDate);
      case "add-items":
        return payments.addItems(id, call.items);
      case "update-item":
        return payments.updateItem(call.itemId, call.body);
      case "cancel-item":
        return payments.closeItem(call.itemId, "cancel");
      case "skip-item":
        return payments.closeItem(call.itemId, "skip");
      case "create":
        throw new UserError("the schedule is gone from Zuora. Run again.");
    }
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
