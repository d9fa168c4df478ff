import { z } from "zod";
import { addDays } from "../../provider/core/dates";
import type { JsonObject } from "../../provider/core/json";
import { exceeds } from "../../provider/core/money";
import { batchReply } from "../../provider/remote/payment/replies";
import { route } from "../../provider/zuora/client";
import { orMissing } from "../../provider/zuora/failure";
import { optionalText } from "../../provider/zuora/replies";
import {
  create,
  createCustom,
  inDateOrder,
  itemAt,
  itemsOn,
  monthly,
  scheduleBody,
} from "./payment-fixtures";
import { isAccepted, matching, type Probes } from "./probe";

const BATCH = "/v1/payment-schedules/batch";
const NO_SUCH_ACCOUNT = "0".repeat(32);
const UNPAGED_LIMIT = 300;

const accountReply = z.object({ billingAndPayment: z.object({ defaultPaymentMethodId: optionalText }) });

/** What a new payment schedule looks like. */
export const CREATION_PROBES = {
  async batchFailure(sandbox) {
    const good = scheduleBody(sandbox, monthly(sandbox));
    const bad = scheduleBody(sandbox, monthly(sandbox, { accountId: NO_SUCH_ACCOUNT }));
    if (await isAccepted(sandbox.write("POST", BATCH, { paymentSchedules: [good, bad] }, batchReply)))
      return { unforeseen: "a batch with an unknown account in it succeeded" };
    return (await orMissing(sandbox.readPayment(good.paymentScheduleNumber))) ? "partial" : "atomic";
  },

  async batchReplyOrder(sandbox) {
    const paymentSchedules = [1, 2, 3].map(() => scheduleBody(sandbox, monthly(sandbox)));
    const reply = await sandbox.write("POST", BATCH, { paymentSchedules }, batchReply);
    const sent = paymentSchedules.map((body) => body.paymentScheduleNumber);
    const order = reply.paymentSchedules.map((entry) => sent.indexOf(entry.paymentScheduleNumber) + 1);
    return matching(`order ${order.join()}`, [
      ["as-sent", "order 1,2,3"],
      ["reversed", "order 3,2,1"],
    ]);
  },

  async newItemRunHour(sandbox) {
    const withHour = (runHour: string | number): Promise<boolean> =>
      isAccepted(create(sandbox, { items: itemsOn(sandbox, "01-15").map((item) => ({ ...item, runHour })) }));
    const [asString, asInteger] = [await withHour("9"), await withHour(9)];
    if (asString) return asInteger ? "string-or-integer" : "string";
    return asInteger ? "integer" : { unforeseen: "both types were refused" };
  },

  async paymentOptionDetail(sandbox) {
    const withDetail = (detail: JsonObject): Promise<boolean> =>
      isAccepted(create(sandbox, monthly(sandbox, { paymentOption: [{ type: "GatewayOptions", detail }] })));
    // The map goes first, because a tenant that takes maps would take a pair as two options.
    if (await withDetail({ SecCode: "WEB" })) return "map";
    if (await withDetail({ key: "SecCode", value: "WEB" })) return "key-value";
    return { notProbed: "both forms were refused, so gateway options are probably not enabled" };
  },

  async textTrimming(sandbox) {
    const { id } = await create(sandbox, monthly(sandbox, { description: " live check\n" }));
    return matching(JSON.stringify((await sandbox.readPayment(id)).description ?? null), [
      ["kept", JSON.stringify(" live check\n")],
      ["trimmed", JSON.stringify("live check")],
    ]);
  },

  async duplicateNumber(sandbox) {
    const { paymentScheduleNumber } = await create(sandbox, monthly(sandbox));
    const twin = create(sandbox, monthly(sandbox, { paymentScheduleNumber }));
    return (await isAccepted(twin)) ? "accepted" : "refused";
  },

  async monthEnds(sandbox) {
    const schedule = await create(
      sandbox,
      monthly(sandbox, { startDate: sandbox.date("11-30"), occurrences: 5 }),
    );
    const dates = inDateOrder(schedule).map(({ scheduledDate }) => scheduledDate);
    const february = addDays(`${dates[4]?.slice(0, 7) ?? sandbox.date("03")}-01`, -1).slice(8);
    return matching(`days ${dates.map((date) => date.slice(8)).join()}`, [
      ["recover", `days 30,30,30,${february},30`],
      ["drift", `days 30,30,30,${february},${february}`],
      ["last-day", `days 30,31,31,${february},31`],
    ]);
  },

  async remainder(sandbox) {
    // A standalone schedule ignores totalAmount, and a tenant without the feature may refuse the field.
    const standalone = (await create(sandbox, monthly(sandbox))).standalone ? false : undefined;
    const schedule = await create(
      sandbox,
      monthly(sandbox, { amount: undefined, totalAmount: 4, standalone }),
    );
    const [first = "", middle = "", last = ""] = inDateOrder(schedule).map(({ amount }) => amount);
    if (first === middle && exceeds(last, middle)) return "last";
    if (last === middle && exceeds(first, middle)) return "first";
    return { unforeseen: `4 became ${first}, ${middle} and ${last}` };
  },

  async standaloneDefault(sandbox) {
    return (await createCustom(sandbox, "01-15")).standalone ?? false;
  },

  async omittedPaymentMethod(sandbox) {
    if (itemAt(await createCustom(sandbox, "01-15"), 0).paymentMethodId !== undefined) return "resolved";
    const account = await sandbox.zuora.client.get(route`/v1/accounts/${sandbox.account.id}`, accountReply);
    return account.billingAndPayment.defaultPaymentMethodId === undefined
      ? { notProbed: "needs an account with a default payment method" }
      : "null";
  },

  async itemNumberType(sandbox) {
    return typeof itemAt(await createCustom(sandbox, "01-15"), 0).number === "string" ? "string" : "integer";
  },

  async paymentItemsCapped(sandbox) {
    const { id } = await create(
      sandbox,
      monthly(sandbox, { period: "Weekly", occurrences: UNPAGED_LIMIT + 1 }),
    );
    const { items } = await sandbox.readPayment(id);
    return matching(`${items.length} items`, [
      [true, `${UNPAGED_LIMIT} items`],
      [false, `${UNPAGED_LIMIT + 1} items`],
    ]);
  },

  async objectQuery(sandbox) {
    const { id } = await createCustom(sandbox, "01-15");
    const found = await sandbox.zuora.payments.bulkByIds([id]);
    if (!found) return "missing";
    return found[0]?.items.length === 1 ? "current" : "lagging";
  },
} satisfies Partial<Probes>;
