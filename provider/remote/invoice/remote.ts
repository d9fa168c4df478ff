import { UserError } from "../../core/errors";
import { remembered, unique } from "../../core/lists";
import { needsV1 } from "../../rules/field-table";
import { chooseByScope } from "../../rules/invoice/duplicates";
import { INVOICE_ITEM_FIELDS, INVOICE_SCHEDULE_FIELDS } from "../../rules/invoice/fields";
import type { LiveInvoiceSchedule, Scope } from "../../rules/invoice/live";
import type { InvoiceCall } from "../../rules/invoice/model";
import type { InvoiceDeclaration } from "../../rules/invoice/schema";
import { declaredScope, hasScope } from "../../rules/invoice/scope";
import { creationBodyOf } from "../../rules/plan";
import type { Found } from "../../rules/rules";
import { isLastAttempt, watchForWrite } from "../../zuora/failed-write";
import { ZuoraError } from "../../zuora/failure";
import { ifPossible } from "../../zuora/object-query";
import { BulkIndex } from "../bulk-index";
import type { Created, Known, Remote, Search } from "../remote";
import type { Zuora } from "../zuora";
import { addsUp } from "./api";

type InvoiceSearch = Search<InvoiceDeclaration>;

export class InvoiceRemote implements Remote<InvoiceDeclaration, LiveInvoiceSchedule, InvoiceCall> {
  private readonly index: BulkIndex<LiveInvoiceSchedule>;
  /** The schedules that this run is about to create, by account. */
  private readonly newcomers = new Map<string, { urn: string; scope: Scope }[]>();
  private readonly lastCreateByOrder = new Map<string, Promise<unknown>>();

  constructor(private readonly zuora: Zuora) {
    this.index = new BulkIndex(zuora.invoices, zuora);
  }

  async resolve(declaration: InvoiceDeclaration): Promise<InvoiceDeclaration> {
    const { orders, specificSubscriptions } = await this.byOrderNumber(declaredScope(declaration));
    return {
      ...declaration,
      orders,
      specificSubscriptions: declaration.specificSubscriptions && specificSubscriptions,
    };
  }

  async read(key: string): Promise<LiveInvoiceSchedule | undefined> {
    const live = await this.zuora.invoices.read(key);
    return live && { ...live, ...(await this.byOrderNumber(live)) };
  }

  async bulkRead(known: Known<InvoiceDeclaration>): Promise<LiveInvoiceSchedule | undefined> {
    const { declaration } = known;
    const hasV1Items = declaration.scheduleItems.some((item) => needsV1(INVOICE_ITEM_FIELDS, item));
    if (declaration.specificSubscriptions || hasV1Items || needsV1(INVOICE_SCHEDULE_FIELDS, declaration))
      return undefined;
    const schedule = await this.index.schedule(known);
    return schedule && addsUp(schedule) ? schedule : undefined;
  }

  async find(search: InvoiceSearch): Promise<Found<LiveInvoiceSchedule>> {
    const { urn, declaration, account } = search;
    if (declaration.adopt !== undefined) return { live: await this.read(declaration.adopt) };
    const others = remembered(this.newcomers, account.id, () => []);
    const found = chooseByScope(search, await this.onOrders(search), others);
    if (!found.live) others.push({ urn, scope: declaredScope(declaration) });
    return found;
  }

  /** One at a time on each order: an order names only its newest schedule, and a lost create is found by that. */
  create(search: InvoiceSearch): Promise<Created<LiveInvoiceSchedule>> {
    const { orders } = search.declaration;
    const earlier = orders.flatMap((order) => this.lastCreateByOrder.get(order) ?? []);
    const created = Promise.allSettled(earlier).then(async () => ({ id: await this.createOnce(search) }));
    for (const order of orders) this.lastCreateByOrder.set(order, created);
    return created;
  }

  send(id: string, call: InvoiceCall): Promise<void> {
    const { invoices } = this.zuora;
    if (call.kind === "create") throw new UserError("the schedule is gone from Zuora. Run again.");
    if (call.kind === "update") return invoices.update(id, call.body);
    return call.kind === "delete" ? invoices.delete(id) : invoices.switch(id, call.kind);
  }

  private async createOnce(search: InvoiceSearch): Promise<string> {
    const { client, invoices } = this.zuora;
    const scope = declaredScope(search.declaration);
    let id: string | undefined;
    const isCreated = async (): Promise<boolean> => {
      id = (await this.onOrders(search)).find((schedule) => hasScope(schedule, scope))?.id;
      return id !== undefined;
    };
    for (let attempt = 1; ; attempt++) {
      try {
        return await invoices.create(creationBodyOf(search.creation));
      } catch (error) {
        // A rejection after an unknown outcome may be Zuora objecting to our own first request.
        if (!(error instanceof ZuoraError) || !(error.isTransient || (attempt > 1 && error.isRejection)))
          throw error;
        await watchForWrite(client, error, attempt, isCreated);
        if (id !== undefined) return id;
        if (error.isRejection || isLastAttempt(error, attempt)) throw error;
      }
    }
  }

  /** The schedules that may bill the declared orders. */
  private async onOrders({
    declaration: { orders },
    account,
    hint,
    isPreview,
    replacing,
  }: InvoiceSearch): Promise<LiveInvoiceSchedule[]> {
    const { invoices } = this.zuora;
    if (isPreview) this.index.readAhead(hint);
    const ahead = isPreview ? await this.index.ofAccount(account) : undefined;
    const [listed = [], latest] = await Promise.all([
      ahead ?? ifPossible(invoices.bulkByAccounts([account.id])),
      Promise.all(ahead ? [] : orders.map((order) => invoices.latestScheduleOf(order))),
    ]);
    const mayBill = (one: Scope): boolean =>
      one.orders.length === 0 || one.orders.some((order) => orders.includes(order));
    const ids = unique([...latest, ...listed.filter(mayBill).map(({ id }) => id)]);
    const schedules = await Promise.all(
      ids.flatMap((id) => (id === undefined || id === replacing?.id ? [] : this.read(id))),
    );
    return schedules.filter((schedule) => schedule !== undefined);
  }

  private async byOrderNumber({ orders, specificSubscriptions }: Scope): Promise<Scope> {
    const numberOf = (key: string): Promise<string> => this.zuora.invoices.orderNumberOf(key);
    return {
      orders: await Promise.all(orders.map(numberOf)),
      specificSubscriptions: await Promise.all(
        specificSubscriptions.map(async (entry) => ({ ...entry, orderKey: await numberOf(entry.orderKey) })),
      ),
    };
  }
}
