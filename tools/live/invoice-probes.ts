import type { JsonObject } from "../../provider/core/json";
import { bulkOrder } from "../../provider/remote/invoice/replies";
import { route } from "../../provider/zuora/client";
import { freeOrder } from "./clean-up";
import { isAccepted, matching, type Answer, type Probes } from "./probe";
import { invoiceSchedule, type InvoiceSchedule } from "./replies";
import type { Sandbox } from "./sandbox";

export const NEEDS_ORDER = "needs --order";

/** Percentages fit an order of any value. */
const SHARE = 50;

/** An order takes one schedule at a time, so the one before is removed first. */
async function onNewSchedule<Value>(
  sandbox: Sandbox,
  probe: (schedule: InvoiceSchedule, url: string) => Answer<Value> | Promise<Answer<Value>>,
  orderKey: string | undefined = sandbox.options.order,
): Promise<Answer<Value>> {
  if (orderKey === undefined) return { notProbed: NEEDS_ORDER };
  await freeOrder(sandbox);
  const scheduleItems = ["01-15", "02-15"].map((day) => ({
    runDate: sandbox.date(day),
    percentage: SHARE,
    name: day,
  }));
  const body = { accountKey: sandbox.account.id, orders: [orderKey], notes: "live check", scheduleItems };
  const { id } = await sandbox.write("POST", "/v1/invoice-schedules", body, invoiceSchedule);
  return probe(await sandbox.readInvoice(id), route`/v1/invoice-schedules/${id}`);
}

/** An update with neither the notes nor the items' names. */
function bareUpdate({ orders, scheduleItems }: InvoiceSchedule): JsonObject {
  return {
    orders,
    scheduleItems: scheduleItems.map(({ id, runDate }) => ({ id, runDate, percentage: SHARE })),
  };
}

export const INVOICE_PROBES = {
  invoiceItemsPaged: (sandbox) =>
    onNewSchedule(sandbox, async ({ id }) => {
      const { scheduleItems } = await sandbox.readInvoice(id, "?page=1&pageSize=1");
      return scheduleItems.length === 1;
    }),

  omittedInvoiceField: (sandbox) =>
    onNewSchedule(sandbox, async (schedule, url) => {
      await sandbox.put(url, bareUpdate(schedule));
      return (await sandbox.readInvoice(schedule.id)).notes === undefined ? "cleared" : "kept";
    }),

  omittedInvoiceItemField: (sandbox) =>
    onNewSchedule(sandbox, async (schedule, url) => {
      await sandbox.put(url, bareUpdate(schedule));
      const { scheduleItems } = await sandbox.readInvoice(schedule.id);
      return scheduleItems.every(({ name }) => name === undefined) ? "cleared" : "kept";
    }),

  invoiceUpdateWhilePaused: (sandbox) =>
    onNewSchedule(sandbox, async (schedule, url) => {
      const update = (notes: string): Promise<void> => sandbox.put(url, { ...bareUpdate(schedule), notes });
      // Shows that a refusal is for the pause, and not for the body.
      await update("running");
      await sandbox.put(`${url}/pause`);
      return (await isAccepted(update("paused"))) ? "allowed" : "refused";
    }),

  pausedInvoiceDelete: (sandbox) =>
    onNewSchedule(sandbox, async ({ id }, url) => {
      await sandbox.put(`${url}/pause`);
      if (!(await isAccepted(sandbox.zuora.invoices.delete(id)))) return "refused";
      sandbox.deletedInvoiceSchedules.add(id);
      return "allowed";
    }),

  undatedItemOrder: (sandbox) =>
    onNewSchedule(sandbox, async ({ id, orders, scheduleItems: [first] }, url) => {
      const send = async (
        undated: { id?: string; name?: string }[],
      ): Promise<InvoiceSchedule["scheduleItems"]> => {
        const dated = { id: first?.id, runDate: first?.runDate, percentage: SHARE };
        const rest = undated.map((item) => ({ id: item.id, name: item.name, percentage: SHARE / 2 }));
        await sandbox.put(url, { orders, scheduleItems: [dated, ...rest] });
        return (await sandbox.readInvoice(id)).scheduleItems.slice(1);
      };
      const names = (items: { name?: string }[]): string => `order ${items.map(({ name }) => name).join()}`;
      const before = await send([{ name: "A" }, { name: "B" }]);
      return matching(names(await send(before.toReversed())), [
        ["as-sent", names(before.toReversed())],
        ["kept", names(before)],
      ]);
    }),

  nextRunDateAfterUpdate: (sandbox) =>
    onNewSchedule(sandbox, async (schedule, url) => {
      const nextRunDateAfter = async (fields: JsonObject): Promise<string> => {
        await sandbox.put(url, { ...bareUpdate(schedule), ...fields });
        return (await sandbox.readInvoice(schedule.id)).nextRunDate ?? "none";
      };
      const nextRunDate = sandbox.date("01-20");
      if ((await nextRunDateAfter({ nextRunDate })) !== nextRunDate)
        return { unforeseen: "nextRunDate could not be set" };
      return matching(await nextRunDateAfter({}), [
        ["kept", nextRunDate],
        ["cleared", sandbox.date("01-15")],
      ]);
    }),

  async orderKeys(sandbox) {
    const { order } = sandbox.options;
    if (order === undefined) return { notProbed: NEEDS_ORDER };
    const [found] =
      (await sandbox.zuora.query.listIn({ object: "orders", record: bulkOrder }, "ordernumber", [order])) ??
      [];
    if (!found) return { notProbed: "needs Object Query to show the order's id" };
    const probe = ({ orders }: InvoiceSchedule): Answer<"as-sent" | "normalised"> =>
      matching(orders.join(), [
        ["as-sent", found.id],
        ["normalised", found.orderNumber],
      ]);
    return onNewSchedule(sandbox, probe, found.id);
  },

  invoiceSeparatelyDefault: (sandbox) =>
    onNewSchedule(
      sandbox,
      ({ invoiceSeparately }) => invoiceSeparately ?? { unforeseen: "the reply leaves it out" },
    ),
} satisfies Partial<Probes>;
