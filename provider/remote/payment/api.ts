import { z } from "zod";
import type { IsoDate } from "../../core/dates";
import { UserError } from "../../core/errors";
import type { JsonObject } from "../../core/json";
import { groupBy, sameMembers } from "../../core/lists";
import { counted } from "../../core/text";
import type { LivePaymentItem, LivePaymentSchedule } from "../../rules/payment/live";
import { route, ZuoraClient } from "../../zuora/client";
import { orMissing } from "../../zuora/failure";
import { joined, ObjectQuery, PAGE_SIZE, type Query } from "../../zuora/object-query";
import { anyReply } from "../../zuora/replies";
import { MAX_ATTEMPTS } from "../../zuora/timing";
import { bulkPaymentSchedule, paymentItemReply, paymentScheduleReply } from "./replies";

const SCHEDULES: Query<LivePaymentSchedule> = { object: "payment-schedules", record: bulkPaymentSchedule };
const ITEMS: Query<z.infer<typeof paymentItemReply>> = {
  object: "payment-schedule-items",
  record: paymentItemReply,
  parameters: [["expand[]", "paymentscheduleitempayments"]],
};
const scheduleList = z.array(paymentScheduleReply);

/** Zuora cuts a list that has no paging at this length. */
const UNPAGED_LIMIT = 300;

export class PaymentApi {
  constructor(
    private readonly client: ZuoraClient,
    private readonly query: ObjectQuery,
  ) {}

  /** By id or number, with every item. */
  async read(key: string): Promise<LivePaymentSchedule | undefined> {
    const schedule = await orMissing(
      this.client.get(route`/v1/payment-schedules/${key}`, paymentScheduleReply),
    );
    return schedule && this.completed(schedule);
  }

  readItem(id: string): Promise<LivePaymentItem | undefined> {
    return orMissing(this.client.get(route`/v1/payment-schedule-items/${id}`, paymentItemReply));
  }

  async listForAccount(accountId: string): Promise<{ schedules: LivePaymentSchedule[]; mayBeCut: boolean }> {
    const listed = await this.client.get(route`/v1/payment-schedules?accountId=${accountId}`, scheduleList);
    const own = listed.filter((schedule) => schedule.accountId === accountId);
    return {
      schedules: await Promise.all(own.map((schedule) => this.completed(schedule))),
      mayBeCut: listed.length >= UNPAGED_LIMIT,
    };
  }

  async bulkByAccounts(
    accountIds: readonly string[],
    most?: number,
  ): Promise<LivePaymentSchedule[] | undefined> {
    return this.withItems(await this.query.listIn(SCHEDULES, "accountid", accountIds, most));
  }

  async bulkByIds(ids: readonly string[]): Promise<LivePaymentSchedule[] | undefined> {
    return this.withItems(await this.query.listIn(SCHEDULES, "id", ids));
  }

  async bulkByPrefix(prefix: string): Promise<LivePaymentSchedule[] | undefined> {
    return this.withItems(await this.query.list(SCHEDULES, `number.SW:${prefix}`));
  }

  async update(id: string, body: JsonObject): Promise<void> {
    await this.client.write("PUT", route`/v1/payment-schedules/${id}`, body, anyReply);
  }

  async cancel(id: string, cancelDate: IsoDate): Promise<void> {
    await this.client.write("PUT", route`/v1/payment-schedules/${id}/cancel`, { cancelDate }, anyReply);
  }

  async addItems(id: string, items: JsonObject[]): Promise<void> {
    await this.client.write("POST", route`/v1/payment-schedules/${id}/items`, { items }, anyReply);
  }

  async updateItem(id: string, body: JsonObject): Promise<void> {
    await this.client.write("PUT", route`/v1/payment-schedule-items/${id}`, body, anyReply);
  }

  async closeItem(id: string, how: "cancel" | "skip"): Promise<void> {
    await this.client.write("PUT", route`/v1/payment-schedule-items/${id}/${how}`, undefined, anyReply);
  }

  private async withItems(
    schedules: LivePaymentSchedule[] | undefined,
  ): Promise<LivePaymentSchedule[] | undefined> {
    if (!schedules) return undefined;
    // The pages of one query come one after another, so each query asks for a page's worth.
    const queries: string[][] = [];
    let room = 0;
    for (const { id, occurrences = 1 } of schedules) {
      if (occurrences > room) {
        queries.push([]);
        room = PAGE_SIZE;
      }
      queries.at(-1)?.push(id);
      room -= occurrences;
    }
    const records = await joined(queries.map((ids) => this.query.listIn(ITEMS, "paymentscheduleid", ids)));
    if (!records) return undefined;
    const bySchedule = groupBy(records, ({ paymentScheduleId }) => paymentScheduleId);
    return schedules.map((schedule) => ({
      ...schedule,
      items: bySchedule.get(schedule.id) ?? [],
    }));
  }

  /** Zuora does not promise that one read holds every item. A short list would have us add the rest again. */
  private async completed(schedule: LivePaymentSchedule): Promise<LivePaymentSchedule> {
    const { id, number, items } = schedule;
    // A skipped item may not count among the occurrences, so a list at the limit proves nothing either.
    const mayBeCut = items.length === UNPAGED_LIMIT && items.some(({ status }) => status === "Canceled");
    if (!isShort(schedule) && !mayBeCut) return schedule;
    let listed: LivePaymentSchedule | undefined;
    for (let attempt = 1; !listed; attempt++) {
      const found = await this.bulkByIds([id]);
      listed = found?.find((one) => canComplete(one, schedule));
      if (!listed && (!found || attempt === MAX_ATTEMPTS)) {
        throw new UserError(
          `Zuora returned ${counted(items.length, "item")} of ${number}, which may not be all, and Object Query could not supply the rest. ` +
            "Nothing is planned from a partial list. Run again.",
        );
      }
      if (!listed) await this.client.pause(attempt, `Object Query is behind on ${number}.`);
    }
    const present = new Set(items.map((item) => item.id));
    const rest = await Promise.all(
      listed.items.filter((item) => !present.has(item.id)).map((item) => this.readItem(item.id)),
    );
    return { ...schedule, items: [...items, ...rest.filter((item) => item !== undefined)] };
  }
}

/** A bulk read that is short too counts only if it has the same items: one may have been deleted in Zuora. */
function canComplete(listed: LivePaymentSchedule, { items, occurrences }: LivePaymentSchedule): boolean {
  if (listed.items.length < items.length || listed.occurrences !== (occurrences ?? listed.occurrences))
    return false;
  const ids = (some: LivePaymentItem[]): string[] => some.map(({ id }) => id);
  const isPlausible = items.length > 0 && items.length !== UNPAGED_LIMIT;
  return !isShort(listed) || (isPlausible && sameMembers(ids(listed.items), ids(items)));
}

export function isShort({ items, occurrences = 1 }: LivePaymentSchedule): boolean {
  return items.length < occurrences;
}
