import type { IsoDate } from "../../core/dates";
import { UserError } from "../../core/errors";
import type { JsonObject } from "../../core/json";
import { fixed, type Money } from "../../core/money";
import { counted } from "../../core/text";
import type { Finding, Kind, Made } from "../../lifecycle/kind";
import { hasEveryItem, keysById } from "../../lifecycle/outputs";
import { Run } from "../../lifecycle/run";
import { neighbourhoodOf, type Envelope } from "../../pulumi/envelope";
import type { Memory } from "../../pulumi/memory";
import type { LiveInvoiceSchedule, Scope } from "../../rules/invoice/live";
import { byDate, isPending, type InvoiceCall, type InvoicePlan } from "../../rules/invoice/model";
import { planInvoiceRemoval } from "../../rules/invoice/pausing";
import { planInvoice } from "../../rules/invoice/planner";
import { parseInvoice, type InvoiceDeclaration } from "../../rules/invoice/schema";
import { declaredScope, hasScope } from "../../rules/invoice/scope";
import type { ItemRecord, Progress } from "../../rules/plan";
import { isLastAttempt, watchForWrite } from "../../zuora/failed-write";
import { ZuoraError } from "../../zuora/failure";
import { BulkIndex } from "../bulk-index";
import { addsUp } from "./api";
import { Finder, type InvoiceSearch } from "./finder";

export class InvoiceKind implements Kind<InvoiceDeclaration, LiveInvoiceSchedule, InvoiceCall> {
  readonly name = "invoice";
  readonly itemsName = "scheduleItems";
  readonly identifying = ["accountKey", "orders", "specificSubscriptions", "adopt"];
  readonly parse = parseInvoice;
  readonly plan = planInvoice;

  private readonly finder = new Finder(this);
  private readonly creatingOn = new Map<string, Promise<unknown>>();
  private bulk?: BulkIndex<LiveInvoiceSchedule>;

  constructor(private readonly run: Run) {}

  private get index(): BulkIndex<LiveInvoiceSchedule> {
    return (this.bulk ??= new BulkIndex(
      this.run.zuora.invoices,
      this.run.zuora.accounts,
      this.run.zuora.client.system.clock,
    ));
  }

  accountKey({ accountKey }: InvoiceDeclaration): string {
    return accountKey;
  }

  async resolved(declaration: InvoiceDeclaration): Promise<InvoiceDeclaration> {
    const { orders, specificSubscriptions } = await this.byOrderNumber(declaredScope(declaration));
    return {
      ...declaration,
      orders,
      specificSubscriptions: declaration.specificSubscriptions && specificSubscriptions,
    };
  }

  async read(key: string): Promise<LiveInvoiceSchedule | undefined> {
    const live = await this.run.zuora.invoices.read(key);
    return live && { ...live, ...(await this.byOrderNumber(live)) };
  }

  readToAdopt(key: string): Promise<LiveInvoiceSchedule | undefined> {
    return this.read(key);
  }

  async glance(
    id: string,
    memory: Memory,
    declaration: InvoiceDeclaration,
    envelope: Envelope | undefined,
  ): Promise<LiveInvoiceSchedule | undefined> {
    // Object Query lacks these, or does not say how it spells them.
    const { invoiceSeparately, specificSubscriptions, additionalSubscriptionsToBill } = declaration;
    if ((invoiceSeparately ?? specificSubscriptions ?? additionalSubscriptionsToBill) !== undefined)
      return undefined;
    if (envelope) this.index.readAhead(neighbourhoodOf(envelope));
    const schedule = await this.index.schedule(id, memory.account, undefined);
    return schedule && addsUp(schedule) && hasEveryItem(schedule.items, memory.record) ? schedule : undefined;
  }

  asLastRead(glance: LiveInvoiceSchedule): LiveInvoiceSchedule {
    return glance;
  }

  expect(envelope: Envelope): void {
    this.run.zuora.accounts.expect(neighbourhoodOf(envelope));
  }

  async idsOn(
    orders: readonly string[],
    { account, resource: { envelope } }: InvoiceSearch,
  ): Promise<string[]> {
    const { invoices } = this.run.zuora;
    if (envelope.isPreview) this.index.readAhead(neighbourhoodOf(envelope));
    const ahead = envelope.isPreview ? await this.index.ofAccount(account) : undefined;
    const [listed, latest] = await Promise.all([
      ahead ?? invoices.bulkByAccounts([account.id]),
      Promise.all(ahead ? [] : orders.map((order) => invoices.latestScheduleOf(order))),
    ]);
    const onOrders = listed?.filter(
      (schedule) => schedule.orders.length === 0 || schedule.orders.some((order) => orders.includes(order)),
    );
    return [...latest.filter((id) => id !== undefined), ...(onOrders ?? []).map(({ id }) => id)];
  }

  find(search: InvoiceSearch): Promise<Finding<LiveInvoiceSchedule>> {
    return this.finder.find(search);
  }

  release(): void {
    // No resource waits for another's look.
  }

  planRemoval(
    live: LiveInvoiceSchedule,
    _today: IsoDate,
    accountCurrency: string,
    progress?: Progress<InvoiceCall>,
  ): InvoicePlan {
    return planInvoiceRemoval(live, live.currency ?? accountCurrency, progress);
  }

  fixedDifferences(): string[] {
    return [];
  }

  replacementRefusals(_declaration: InvoiceDeclaration, { items }: LiveInvoiceSchedule): string[] {
    const billed = items.filter((item) => !isPending(item)).length;
    return billed > 0 ? [`it has ${counted(billed, "billed item")}, so Zuora cannot delete it`] : [];
  }

  /** A pause is allowed, since a run may die between creating a schedule and pausing it. */
  mayTakeOver({ calls }: InvoicePlan): boolean {
    return calls.every(({ kind }) => kind === "pause");
  }

  /** One at a time on each order: an order names only its newest schedule, and a lost create is found by that. */
  create(search: InvoiceSearch): Promise<Made<LiveInvoiceSchedule>> {
    const { orders } = declaredScope(search.resource.declaration);
    const earlier = orders.flatMap((order) => this.creatingOn.get(order) ?? []);
    const made = Promise.allSettled(earlier).then(async () => ({ id: await this.createOnce(search) }));
    for (const order of orders) this.creatingOn.set(order, made);
    return made;
  }

  private async createOnce(search: InvoiceSearch): Promise<string> {
    const { client, invoices } = this.run.zuora;
    const [call] = search.creation.calls;
    for (let attempt = 1; ; attempt++) {
      try {
        return await invoices.create(call?.kind === "create" ? call.body : {});
      } catch (error) {
        // A refusal after an unknown outcome may be Zuora objecting to our own first request.
        if (!(error instanceof ZuoraError) || !(error.isTransient || (attempt > 1 && error.isRefusal)))
          throw error;
        let id: string | undefined;
        await watchForWrite(
          client,
          error,
          attempt,
          async () => (id = await this.createdFor(search)) !== undefined,
        );
        if (id !== undefined) return id;
        if (error.isRefusal || isLastAttempt(error, attempt)) throw error;
      }
    }
  }

  private async createdFor(search: InvoiceSearch): Promise<string | undefined> {
    const scope = declaredScope(search.resource.declaration);
    for (const id of await this.idsOn(scope.orders, search)) {
      const found = id === search.replacing?.id ? undefined : await this.read(id);
      if (found && hasScope(found, scope)) return id;
    }
    return undefined;
  }

  send(id: string, call: InvoiceCall): Promise<void> {
    const { invoices } = this.run.zuora;
    if (call.kind === "create") throw new UserError("the schedule is gone from Zuora. Run again.");
    if (call.kind === "update") return invoices.update(id, call.body);
    return call.kind === "delete" ? invoices.delete(id) : invoices.switch(id, call.kind);
  }

  outputs(
    live: LiveInvoiceSchedule,
    { scheduleItems }: InvoiceDeclaration,
    record: ItemRecord,
    accountCurrency: string,
  ): JsonObject {
    const keys = keysById(scheduleItems, record);
    const shown = (amount: Money | undefined): string | undefined =>
      amount && fixed(amount, live.currency ?? accountCurrency);
    return {
      status: live.status,
      number: live.number,
      nextRunDate: live.nextRunDate,
      totalAmount: shown(live.totalAmount),
      actualAmount: shown(live.actualAmount ?? live.totalAmount),
      billedAmount: shown(live.billedAmount ?? "0"),
      unbilledAmount: shown(live.unbilledAmount ?? live.totalAmount),
      scheduleItems: live.items
        .toSorted(byDate)
        .map(({ id, fields, status, date, amount, actualAmount, invoiceId, creditMemoId }) => ({
          id,
          key: keys.get(id),
          name: fields.name,
          status,
          runDate: date,
          amount: shown(amount),
          actualAmount: shown(actualAmount ?? amount),
          invoiceId,
          creditMemoId,
        })),
    };
  }

  private async byOrderNumber({ orders, specificSubscriptions }: Scope): Promise<Scope> {
    const numberOf = (key: string): Promise<string> => this.run.zuora.invoices.orderNumberOf(key);
    return {
      orders: await Promise.all(orders.map(numberOf)),
      specificSubscriptions: await Promise.all(
        specificSubscriptions.map(async (entry) => ({ ...entry, orderKey: await numberOf(entry.orderKey) })),
      ),
    };
  }
}
