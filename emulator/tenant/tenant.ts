import { hash } from "node:crypto";
import type { Machine } from "../machine";
import type { Switches } from "../switches";
import type { Clock } from "./clock";
import { CustomFields, type CustomFieldObject } from "./custom-fields";
import type {
  Account,
  Audit,
  BillingDocument,
  Cancellation,
  Collection,
  InvoiceSchedule,
  LedgerEntry,
  Order,
  Payment,
  PaymentSchedule,
} from "./records";
import { Replica, scheduleTable } from "./replica";
import { Table } from "./table";

export const API_USER_ID = "8ad0a11ce0000000000000000000ab1e";

/** Whoever works in Zuora's UI. */
export const PERSON_USER_ID = "8ad0a11ce000000000000000000c1e4c";

/** The user that Zuora names for the changes it makes by itself. */
export const SYSTEM_USER_ID = "3";

function documentTable(): Table<BillingDocument> {
  return new Table<BillingDocument>({
    number: (document) => document.number,
    accountid: (document) => document.accountId,
  });
}

/** Everything that one Zuora tenant holds. */
export class Tenant {
  readonly accounts = new Table<Account>({ accountnumber: (account) => account.accountNumber });
  readonly documents = { Invoice: documentTable(), DebitMemo: documentTable() };
  readonly orders = new Table<Order>({ number: (order) => order.orderNumber });
  readonly payments = new Map<string, Payment>();
  readonly paymentSchedules = scheduleTable<PaymentSchedule>();
  readonly invoiceSchedules = scheduleTable<InvoiceSchedule>();
  readonly customFields: Readonly<Record<CustomFieldObject, CustomFields>> = {
    PaymentSchedule: new CustomFields("PaymentSchedule"),
    PaymentScheduleItem: new CustomFields("PaymentScheduleItem"),
    InvoiceSchedule: new CustomFields("InvoiceSchedule"),
    InvoiceScheduleItem: new CustomFields("InvoiceScheduleItem"),
  };
  readonly declineMessageByAccountId = new Map<string, string>();
  readonly collections: Collection[] = [];
  readonly billings: LedgerEntry[] = [];
  readonly replica = new Replica(
    () => (this.switches.objectQuery === "lagging" ? this.queryLagMs : 0),
    () => this.machine.now(),
  );
  /** The user in whose name changes are recorded. */
  private userId = API_USER_ID;
  /** Keeps the ids of deleted items too, so a hit must be checked against the schedule. */
  private readonly scheduleIdByItemId = new Map<string, string>();
  private readonly counters = new Map<string, number>();

  constructor(
    readonly id: string,
    readonly clock: Clock,
    readonly switches: Switches,
    public queryLagMs: number,
    readonly machine: Machine,
  ) {}

  /** Repeatable, so that a seeded test fails the same way twice, yet in no order that a client could use. */
  newId(): string {
    return hash("sha1", `${this.id}/${this.count("id")}`).slice(0, 32);
  }

  newNumber(prefix: string): string {
    return prefix + String(this.count(prefix)).padStart(8, "0");
  }

  created(): Audit {
    return { createdAt: this.clock.now, createdById: this.userId, ...this.touched() };
  }

  touched(): Pick<Audit, "updatedAt" | "updatedById"> {
    return { updatedAt: this.clock.now, updatedById: this.userId };
  }

  cancelledNow(): Cancellation {
    return { at: this.clock.now, byId: this.userId };
  }

  /** Records what the synchronous `action` changes in the name of another user than the API's. */
  actingAs<Result>(userId: string, action: () => Result): Result {
    const previous = this.userId;
    this.userId = userId;
    try {
      return action();
    } finally {
      this.userId = previous;
    }
  }

  documentByNumber(number: string): BillingDocument | undefined {
    return this.documents.Invoice.byNumber(number) ?? this.documents.DebitMemo.byNumber(number);
  }

  changeDocument(document: BillingDocument, change: Partial<BillingDocument>): void {
    this.documents[document.type].put(Object.assign(document, this.touched(), change));
  }

  accountByNumber(accountNumber: string): Account | undefined {
    return this.accounts.where("accountnumber", accountNumber)[0];
  }

  accountByKey(key: string): Account | undefined {
    return this.accounts.get(key) ?? this.accountByNumber(key);
  }

  scheduleIdOfItem(itemId: string): string {
    return this.scheduleIdByItemId.get(itemId) ?? "";
  }

  putPaymentSchedule(schedule: PaymentSchedule): void {
    this.indexItems(schedule);
    this.paymentSchedules.put(schedule);
    this.replica.receive(() => this.replica.putPaymentSchedule(schedule));
  }

  deletePaymentSchedule(schedule: PaymentSchedule): void {
    this.paymentSchedules.delete(schedule.id);
    this.replica.receive(() => this.replica.deletePaymentSchedule(schedule));
  }

  putInvoiceSchedule(schedule: InvoiceSchedule): void {
    this.indexItems(schedule);
    this.invoiceSchedules.put(schedule);
    this.replica.receive(() => this.replica.invoiceSchedules.put(schedule));
  }

  deleteInvoiceSchedule(schedule: InvoiceSchedule): void {
    this.invoiceSchedules.delete(schedule.id);
    this.replica.receive(() => this.replica.invoiceSchedules.delete(schedule.id));
  }

  putOrder(order: Order): void {
    this.orders.put(order);
    this.replica.receive(() => this.replica.orders.put(order));
  }

  private indexItems(schedule: PaymentSchedule | InvoiceSchedule): void {
    for (const item of schedule.items) this.scheduleIdByItemId.set(item.id, schedule.id);
  }

  private count(counter: string): number {
    const next = (this.counters.get(counter) ?? 0) + 1;
    this.counters.set(counter, next);
    return next;
  }
}
