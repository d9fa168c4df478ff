import type { z } from "zod";
import { UserError } from "../../core/errors";
import type { JsonObject } from "../../core/json";
import { remembered, sameMembers } from "../../core/lists";
import { exceeds, sum } from "../../core/money";
import { counted, quoted } from "../../core/text";
import type { LiveInvoiceSchedule } from "../../rules/invoice/live";
import { route, ZuoraClient } from "../../zuora/client";
import { isFailure, orMissing } from "../../zuora/failure";
import { ObjectQuery, type Query } from "../../zuora/object-query";
import { anyReply, isZuoraId } from "../../zuora/replies";
import { bulkInvoiceSchedule, bulkOrder, createdReply, invoiceScheduleReply, orderReply } from "./replies";

const SCHEDULES: Query<LiveInvoiceSchedule> = {
  object: "invoice-schedules",
  record: bulkInvoiceSchedule,
  parameters: [
    ["expand[]", "invoicescheduleitems"],
    ["expand[]", "invoiceschedulebookings"],
  ],
};
const ORDERS: Query<z.infer<typeof bulkOrder>> = { object: "orders", record: bulkOrder };

const V1_PAGE_SIZE = 40;

export class InvoiceApi {
  private readonly orderNumbers = new Map<string, Promise<string>>();

  constructor(
    private readonly client: ZuoraClient,
    private readonly query: ObjectQuery,
  ) {}

  /** By id or number, with every item. An item missing here would be deleted by the next update. */
  async read(key: string): Promise<LiveInvoiceSchedule | undefined> {
    const page = (n: number): Promise<LiveInvoiceSchedule> =>
      this.client.get(
        `${route`/v1/invoice-schedules/${key}`}?page=${n}&pageSize=${V1_PAGE_SIZE}`,
        invoiceScheduleReply,
      );
    const first = await orMissing(page(1));
    if (!first) return undefined;
    // Zuora may page the items or ignore the paging, so a second page may repeat the first.
    const rest = first.items.length === V1_PAGE_SIZE ? (await page(2)).items : [];
    const schedule = {
      ...first,
      items: [...new Map([...first.items, ...rest].map((item) => [item.id, item])).values()],
    };
    if (!addsUp(schedule) && !(await this.isConfirmedWhole(schedule))) {
      throw new UserError(
        `Zuora returned ${counted(schedule.items.length, "item")} of ${schedule.number} and a total that does not match, so some may be ` +
          "missing. Nothing is planned from a partial list. Run again, and check the schedule in Zuora if this repeats.",
      );
    }
    return schedule;
  }

  bulkByAccounts(accountIds: readonly string[], most?: number): Promise<LiveInvoiceSchedule[] | undefined> {
    return this.query.listIn(SCHEDULES, "accountid", accountIds, most);
  }

  bulkByIds(ids: readonly string[]): Promise<LiveInvoiceSchedule[] | undefined> {
    return this.query.listIn(SCHEDULES, "id", ids);
  }

  /** An order names only the newest of its schedules. Unlike Object Query, it does so at once. */
  async latestScheduleOf(orderNumber: string): Promise<string | undefined> {
    try {
      return (await this.client.get(route`/v1/orders/${orderNumber}`, orderReply)).order.invoiceScheduleId;
    } catch (error) {
      if (!isFailure(error, "not-found")) throw error;
      throw new UserError(`orders: ${quoted(orderNumber)} is not in this tenant. ${error.message}`);
    }
  }

  /** Zuora may answer with an order's number where it was sent the id, so orders are compared by number. */
  async orderNumberOf(key: string): Promise<string> {
    if (!isZuoraId(key)) return key;
    return remembered(this.orderNumbers, key, async () => {
      const [order] = (await this.query.listIn(ORDERS, "id", [key])) ?? [];
      if (order) return order.orderNumber;
      throw new UserError(
        `orders: Object Query shows no order with the id ${quoted(key)}. Name the order by its number.`,
      );
    });
  }

  async create(body: JsonObject): Promise<string> {
    return (await this.client.write("POST", "/v1/invoice-schedules", body, createdReply)).id;
  }

  async update(id: string, body: JsonObject): Promise<void> {
    await this.client.write("PUT", route`/v1/invoice-schedules/${id}`, body, anyReply);
  }

  async switch(id: string, to: "pause" | "resume"): Promise<void> {
    await this.client.write("PUT", route`/v1/invoice-schedules/${id}/${to}`, undefined, anyReply);
  }

  async delete(id: string): Promise<void> {
    await this.client.write("DELETE", route`/v1/invoice-schedules/${id}`, undefined, anyReply);
  }

  /** Amounts are compared too, since Object Query may be showing the schedule before an item was added. */
  private async isConfirmedWhole(schedule: LiveInvoiceSchedule): Promise<boolean> {
    const [listed] = (await this.bulkByIds([schedule.id])) ?? [];
    const contents = ({ totalAmount, items }: LiveInvoiceSchedule): string[] => [
      totalAmount,
      ...items.map(({ id, amount }) => `${id} ${amount}`),
    ];
    return listed !== undefined && sameMembers(contents(listed), contents(schedule));
  }
}

/** An order change can move either total, so each of Zuora's is accepted. */
export function addsUp({
  items,
  totalAmount,
  actualAmount,
  billedAmount = "0",
}: LiveInvoiceSchedule): boolean {
  const total = sum(items.map(({ amount }) => amount));
  // The actual amount may leave out what is billed, and so match a list that has lost its billed items.
  const lacksBilled = exceeds(billedAmount, "0") && items.every(({ status }) => status === "Pending");
  return total === totalAmount || (total === actualAmount && !lacksBilled);
}
