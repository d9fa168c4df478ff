import type { IsoDate } from "../../core/dates";
import { UserError } from "../../core/errors";
import { counted } from "../../core/text";
import { converge } from "../../lifecycle/converge";
import type { Finding, Kind, Made } from "../../lifecycle/kind";
import { hasEveryItem } from "../../lifecycle/outputs";
import { Run } from "../../lifecycle/run";
import { neighbourhoodOf, type Envelope } from "../../pulumi/envelope";
import type { Memory } from "../../pulumi/memory";
import { fixedDifferences, stackPrefixOf } from "../../rules/payment/identity";
import type { LivePaymentSchedule } from "../../rules/payment/live";
import {
  CANCELED,
  isCancelled,
  isPending,
  isSettled,
  type PaymentCall,
  type PaymentPlan,
} from "../../rules/payment/model";
import { paymentOutputs, withStoredPayments } from "../../rules/payment/outputs";
import { planPayment, planPaymentRemoval } from "../../rules/payment/planner";
import { parsePayment, type PaymentDeclaration } from "../../rules/payment/schema";
import { emptyPlan, type ItemRecord, type Progress } from "../../rules/plan";
import { ZuoraError } from "../../zuora/failure";
import { SMALL_STACK } from "../../zuora/neighbourhood";
import { ifPossible } from "../../zuora/object-query";
import { BulkIndex } from "../bulk-index";
import { isShort } from "./api";
import { Finder, isInUse, type PaymentSearch } from "./finder";
import { Survey } from "./survey";

/** A batch smaller than this is read back one by one, which is no dearer. */
const FEWEST_READ_BACK_IN_BULK = 4;

export class PaymentKind implements Kind<PaymentDeclaration, LivePaymentSchedule, PaymentCall> {
  readonly name = "payment";
  readonly itemsName = "items";
  readonly identifying = [
    "accountNumber",
    "accountId",
    "paymentScheduleNumber",
    "adopt",
    "billingDocument",
    "billingDocuments",
    "standalone",
    "prepayment",
  ];
  readonly parse = parsePayment;
  readonly plan = planPayment;
  readonly fixedDifferences = fixedDifferences;
  readonly outputs = paymentOutputs;
  readonly asLastRead = withStoredPayments;

  private helpers?: { index: BulkIndex<LivePaymentSchedule>; survey: Survey; finder: Finder };
  private readonly readBacks = new WeakMap<readonly string[], Promise<LivePaymentSchedule[] | undefined>>();

  constructor(private readonly run: Run) {}

  private get readers(): NonNullable<PaymentKind["helpers"]> {
    if (this.helpers) return this.helpers;
    const { zuora } = this.run;
    const survey = new Survey(zuora);
    return (this.helpers = {
      index: new BulkIndex(zuora.payments, zuora.accounts, zuora.client.system.clock),
      survey,
      finder: new Finder(this.run, survey),
    });
  }

  accountKey({ accountNumber, accountId }: PaymentDeclaration): string {
    return accountNumber ?? accountId ?? "";
  }

  resolved(declaration: PaymentDeclaration): Promise<PaymentDeclaration> {
    return Promise.resolve(declaration);
  }

  read(key: string): Promise<LivePaymentSchedule | undefined> {
    return this.run.zuora.payments.read(key);
  }

  async readToAdopt(
    key: string,
    { account, resource: { envelope } }: PaymentSearch,
  ): Promise<LivePaymentSchedule | undefined> {
    if (!envelope.isPreview || envelope.count <= SMALL_STACK) return this.read(key);
    const { schedules } = await this.readers.survey.list(account, envelope);
    return schedules.find(({ id, number }) => id === key || number === key) ?? this.read(key);
  }

  async glance(
    id: string,
    memory: Memory,
    declaration: PaymentDeclaration,
    envelope: Envelope | undefined,
  ): Promise<LivePaymentSchedule | undefined> {
    if (needsV1(declaration)) return undefined;
    if (envelope) this.readers.index.readAhead(neighbourhoodOf(envelope));
    const schedule = await this.readers.index.schedule(id, memory.account, stackPrefixOf(memory.number));
    return schedule && !isShort(schedule) && hasEveryItem(schedule.items, memory.record)
      ? schedule
      : undefined;
  }

  expect(envelope: Envelope): void {
    this.run.zuora.accounts.expect(neighbourhoodOf(envelope));
  }

  find(search: PaymentSearch): Promise<Finding<LivePaymentSchedule>> {
    return this.readers.finder.find(search);
  }

  release(urn: string): void {
    this.helpers?.survey.release(urn);
  }

  planRemoval(
    live: LivePaymentSchedule,
    today: IsoDate,
    _currency: string,
    progress?: Progress<PaymentCall>,
  ): PaymentPlan {
    return planPaymentRemoval(live, today, progress);
  }

  replacementRefusals(
    { paymentScheduleNumber }: PaymentDeclaration,
    live: LivePaymentSchedule,
    record: ItemRecord | undefined,
  ): string[] {
    const settled = live.items.filter(isSettled).length;
    const standing = new Set(live.items.filter((item) => !isCancelled(item)).map(({ id }) => id));
    // With nothing pending, replacing is how one asks for a cancelled schedule back.
    const cancelled =
      live.status !== CANCELED && live.items.some(isPending)
        ? record?.bindings.filter(([, id]) => !standing.has(id))
        : [];
    return [
      settled > 0 ? `it has ${counted(settled, "settled payment")}, which a new schedule would repeat` : [],
      cancelled?.length
        ? `${counted(cancelled.length, "payment")} cancelled in Zuora would be charged after all`
        : [],
      paymentScheduleNumber === live.number
        ? "the cancelled record would keep its paymentScheduleNumber"
        : [],
    ].flat();
  }

  mayTakeOver({ calls }: PaymentPlan): boolean {
    return calls.length === 0;
  }

  async create(
    { creation, account, resource }: PaymentSearch,
    { number = "" }: Finding<LivePaymentSchedule>,
  ): Promise<Made<LivePaymentSchedule>> {
    const { batches, payments } = this.run.zuora;
    const [call] = creation.calls;
    const body = { paymentScheduleNumber: number, ...(call?.kind === "create" ? call.body : {}) };
    const { id, inDoubt, batch } = await batches.create({ number, accountId: account.id, body });
    this.readers.survey.created(id);
    if (inDoubt) return { id, tidy: () => this.cancelTwins(id, number, account.id) };

    const { declaration, envelope } = resource;
    const isWorthIt =
      envelope.count > SMALL_STACK && batch.length >= FEWEST_READ_BACK_IN_BULK && creation.laterCalls === 0;
    if (!isWorthIt || needsV1(declaration)) return { id };
    const readBack = this.readBacks.get(batch) ?? ifPossible(payments.bulkByIds(batch));
    this.readBacks.set(batch, readBack);
    const glance = (await readBack)?.find((schedule) => schedule.id === id);
    return { id, glance: glance && !isShort(glance) ? glance : undefined };
  }

  async send(id: string, call: PaymentCall, isFresh: boolean): Promise<void> {
    const { payments } = this.run.zuora;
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
    const item = await this.run.zuora.payments.readItem(itemId);
    if (!item || !isPending(item))
      throw new ZuoraError("locked", `Item ${itemId} stopped being pending during the apply.`);
  }

  /** A request that we gave up on may have been committed late, beside the one that we sent again. */
  private async cancelTwins(id: string, number: string, accountId: string): Promise<void> {
    const { client, payments } = this.run.zuora;
    const today = await this.run.today();
    const { schedules } = await payments.listForAccount(accountId);
    for (const twin of schedules.filter(
      (schedule) => schedule.number === number && schedule.id !== id && isInUse(schedule),
    )) {
      const plan = (live: LivePaymentSchedule | undefined, progress?: Progress<PaymentCall>): PaymentPlan =>
        live ? planPaymentRemoval(live, today, progress) : emptyPlan();
      const send = (call: PaymentCall, isFresh: boolean): Promise<void> => this.send(twin.id, call, isFresh);
      await converge(
        { client, read: () => payments.read(twin.id), plan, send },
        { live: twin, plan: plan(twin) },
      );
    }
  }
}

/** Object Query has neither payment options nor linked payments. */
function needsV1(declaration: PaymentDeclaration): boolean {
  const items = [...(declaration.items ?? []), ...Object.values(declaration.overrides ?? {})];
  return (
    declaration.paymentOption !== undefined || items.some((item) => item.paymentOption ?? item.linkedPayments)
  );
}
