import type { InvoiceSchedule, Order, PaymentItem, PaymentSchedule } from "./records";
import { Table } from "./table";

export interface PaymentItemRow {
  readonly id: string;
  readonly item: PaymentItem;
  /** Limited to what never changes, because a row outlives the copy of the schedule that it came from. */
  readonly schedule: Pick<PaymentSchedule, "id" | "account" | "documents" | "prepayment">;
}

const scheduleIndexes = {
  number: (schedule: PaymentSchedule | InvoiceSchedule): string => schedule.number,
  accountid: (schedule: PaymentSchedule | InvoiceSchedule): string => schedule.account.id,
};

export function scheduleTable<Schedule extends PaymentSchedule | InvoiceSchedule>(): Table<Schedule> {
  return new Table<Schedule>(scheduleIndexes);
}

/** The tenant as Object Query sees it. Writes arrive in order, and late if it lags. */
export class Replica {
  readonly paymentSchedules = scheduleTable<PaymentSchedule>();
  readonly invoiceSchedules = scheduleTable<InvoiceSchedule>();
  readonly paymentItems = new Table<PaymentItemRow>({
    paymentscheduleid: (row) => row.schedule.id,
    accountid: (row) => row.schedule.account.id,
  });
  readonly orders = new Table<Order>({
    ordernumber: (order) => order.orderNumber,
    invoicescheduleid: (order) => order.invoiceScheduleId,
  });
  private readonly backlog: { writtenAt: number; apply: () => void }[] = [];

  /** `lagMs` is in real time, since the tenant's own clock stands still. */
  constructor(
    private readonly lagMs: () => number,
    private readonly now: () => number,
  ) {}

  receive(apply: () => void): void {
    this.backlog.push({ writtenAt: this.now(), apply });
    this.catchUp(this.lagMs());
  }

  /** Applies the writes that are at least `ageMs` old. */
  catchUp(ageMs: number = this.lagMs()): void {
    const cutoff = this.now() - ageMs;
    const firstTooRecent = this.backlog.findIndex(({ writtenAt }) => writtenAt > cutoff);
    const due = this.backlog.splice(0, firstTooRecent === -1 ? this.backlog.length : firstTooRecent);
    for (const { apply } of due) apply();
  }

  putPaymentSchedule(schedule: PaymentSchedule): void {
    const { id, account, documents, prepayment, items } = schedule;
    const owner = { id, account, documents, prepayment };
    const kept = new Set(items.map((item) => item.id));
    for (const item of this.paymentSchedules.get(id)?.items ?? []) {
      if (!kept.has(item.id)) this.paymentItems.delete(item.id);
    }
    for (const item of items) {
      if (this.paymentItems.get(item.id)?.item === item) continue;
      this.paymentItems.put({ id: item.id, item, schedule: owner });
    }
    this.paymentSchedules.put(schedule);
  }

  deletePaymentSchedule(schedule: PaymentSchedule): void {
    for (const item of schedule.items) this.paymentItems.delete(item.id);
    this.paymentSchedules.delete(schedule.id);
  }
}
