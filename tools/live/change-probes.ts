import type { JsonObject } from "../../provider/core/json";
import { anyReply } from "../../provider/zuora/replies";
import {
  create,
  createCustom,
  inDateOrder,
  itemAt,
  itemsOn,
  itemUrl,
  monthly,
  urlOf,
} from "./payment-fixtures";
import { isAccepted, matching, type Probes } from "./probe";
import { postTwiceWithOneKey } from "./repeated-key";
import type { PaymentSchedule } from "./replies";
import type { Sandbox } from "./sandbox";

function addItems(sandbox: Sandbox, schedule: PaymentSchedule, items: JsonObject[]): Promise<unknown> {
  return sandbox.write("POST", `${urlOf(schedule)}/items`, { items }, anyReply);
}

async function statuses(sandbox: Sandbox, { id }: PaymentSchedule): Promise<string> {
  return inDateOrder(await sandbox.readPayment(id))
    .map(({ status }) => status)
    .join();
}

const NONE_CANCELLED = "Pending,Pending,Pending";

async function statusesAfterFutureCancel(sandbox: Sandbox): Promise<string> {
  const schedule = await createCustom(sandbox, "01-15", "02-15", "03-15");
  await sandbox.put(`${urlOf(schedule)}/cancel`, { cancelDate: sandbox.date("02-15") });
  return statuses(sandbox, schedule);
}

/** What a change does to a payment schedule. */
export const CHANGE_PROBES = {
  async addItemsFailure(sandbox) {
    const schedule = await createCustom(sandbox, "01-15");
    // The bad one is in the middle, so that a good one comes before it from either end.
    const items = itemsOn(sandbox, "02-15", "03-15", "04-15").with(1, {
      scheduledDate: sandbox.date("03-15"),
    });
    if (await isAccepted(addItems(sandbox, schedule, items)))
      return { unforeseen: "an item with no amount was accepted" };
    return (await sandbox.readPayment(schedule.id)).items.length === 1 ? "atomic" : "partial";
  },

  async addItemsOrder(sandbox) {
    const schedule = await createCustom(sandbox, "01-15");
    await addItems(sandbox, schedule, itemsOn(sandbox, "03-15", "02-15", "04-15"));
    const numbers = inDateOrder(await sandbox.readPayment(schedule.id)).map(({ number }) => number);
    return matching(`numbers by date ${numbers.join()}`, [
      ["as-sent", "numbers by date 1,3,2,4"],
      ["reversed", "numbers by date 1,3,4,2"],
    ]);
  },

  async cancelDateSelects(sandbox) {
    const seen = await statusesAfterFutureCancel(sandbox);
    if (seen === NONE_CANCELLED) return { notProbed: "needs the cancel date to come" };
    return matching(seen, [
      ["on-or-after", "Pending,Canceled,Canceled"],
      ["after", "Pending,Pending,Canceled"],
      ["all", "Canceled,Canceled,Canceled"],
    ]);
  },

  async futureCancelDate(sandbox) {
    return (await statusesAfterFutureCancel(sandbox)) === NONE_CANCELLED ? "on-the-date" : "at-once";
  },

  async statusAfterItemsCancelled(sandbox) {
    const schedule = await createCustom(sandbox, "01-15");
    await sandbox.put(`${itemUrl(schedule, 0)}/cancel`);
    const { status } = await sandbox.readPayment(schedule.id);
    return status === "Canceled" || status === "Completed" || status === "Active"
      ? status
      : { unforeseen: status };
  },

  async loweredOccurrences(sandbox) {
    const schedule = await create(sandbox, monthly(sandbox));
    await sandbox.put(urlOf(schedule), { occurrences: 2 });
    return matching(await statuses(sandbox, schedule), [
      ["deleted", "Pending,Pending"],
      ["cancelled", "Pending,Pending,Canceled"],
    ]);
  },

  async occurrencesRedatesItems(sandbox) {
    const schedule = await create(sandbox, monthly(sandbox));
    await sandbox.put(itemUrl(schedule, 1), { scheduledDate: sandbox.date("02-20") });
    await sandbox.put(urlOf(schedule), { occurrences: 4 });
    return matching(itemAt(await sandbox.readPayment(schedule.id), 1).scheduledDate, [
      [false, sandbox.date("02-20")],
      [true, sandbox.date("02-15")],
    ]);
  },

  async scheduleUpdateOverwritesItems(sandbox) {
    const schedule = await create(sandbox, monthly(sandbox));
    await sandbox.put(itemUrl(schedule, 1), { amount: 2 });
    await sandbox.put(urlOf(schedule), { runHour: 9 });
    return matching(`amount ${itemAt(await sandbox.readPayment(schedule.id), 1).amount}`, [
      [false, "amount 2"],
      [true, "amount 1"],
    ]);
  },

  async skipRaisesOccurrences(sandbox) {
    const schedule = await create(sandbox, monthly(sandbox));
    await sandbox.put(`${itemUrl(schedule, 1)}/skip`);
    return matching(`${(await sandbox.readPayment(schedule.id)).occurrences} occurrences`, [
      [true, "4 occurrences"],
      [false, "3 occurrences"],
    ]);
  },

  async clearedBy(sandbox) {
    const items = itemsOn(sandbox, "01-15", "02-15").map((item) => ({ ...item, description: "live check" }));
    const schedule = await create(sandbox, { items });
    await isAccepted(sandbox.put(itemUrl(schedule, 0), { description: null }));
    await isAccepted(sandbox.put(itemUrl(schedule, 1), { description: "" }));
    const after = await sandbox.readPayment(schedule.id);
    const [byNull, byEmpty] = [0, 1].map((index) => itemAt(after, index).description === undefined);
    if (byNull) return byEmpty ? "both" : "null";
    return byEmpty ? "empty-string" : { unforeseen: "neither emptied a description" };
  },

  async idempotencyKeys(sandbox) {
    const schedule = await createCustom(sandbox, "01-15");
    await postTwiceWithOneKey(sandbox, `${urlOf(schedule)}/items`, { items: itemsOn(sandbox, "02-15") });
    return matching(`${(await sandbox.readPayment(schedule.id)).items.length - 1} added`, [
      ["replayed", "1 added"],
      ["ignored", "2 added"],
    ]);
  },
} satisfies Partial<Probes>;
