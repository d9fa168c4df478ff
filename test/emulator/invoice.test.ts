import { expect } from "chai";
import { describe, it } from "mocha";
import type { InvoiceScheduleView, Switches } from "../../emulator";
import { INVOICES, MILESTONES, pluck, useTenants, type TestTenant } from "./support";

const SCHEDULE = `${INVOICES}/IS-00000001`;
const { orders } = MILESTONES;

describe("emulator: invoice schedules", () => {
  const start = useTenants();

  async function given(switches?: Partial<Switches>): Promise<TestTenant & { items: object[] }> {
    const tenant = await start(switches);
    await tenant.ok("POST", INVOICES, {
      ...MILESTONES,
      notes: "old",
      invoiceSeparately: true,
      Owner__c: "Collections",
    });
    const items = tenant
      .invoice()
      .scheduleItems.map(({ id, runDate, amount, name }) => ({ id, runDate, amount, name }));
    return { ...tenant, items };
  }

  const dated = (runDate: string): object => ({ runDate, amount: 400 });
  for (const [what, scheduleItems, category] of [
    ["a wrong total", [{ amount: 799.99 }], 30],
    ["no items", [], 30],
    ["equal dates", [dated("2027-01-01"), dated("2027-01-01")], 30],
    ["dates out of order", [dated("2027-02-01"), dated("2027-01-01")], 30],
    ["a date after a blank", [{ amount: 400 }, dated("2027-01-01")], 30],
    ["percentages short of 100", [{ percentage: 99 }], 30],
    ["amounts mixed with percentages", [{ amount: 400 }, { percentage: 50 }], 20],
    ["a zero item", [{ amount: 800 }, { amount: 0 }], 20],
    ["an item id", [{ id: "x", amount: 800 }], 21],
  ] as const) {
    it(`refuses to create one with ${what}`, async () => {
      const { zuora, refused } = await start();
      expect(await refused("POST", INVOICES, { ...MILESTONES, scheduleItems })).to.equal(category);
      expect(zuora.invoiceSchedules()).to.deep.equal([]);
    });
  }

  it("rounds percentages, gives the last item the remainder, and then refuses amounts", async () => {
    const { zuora, ok, refused, invoice } = await start();
    zuora.addOrder({ accountNumber: "A00000032", orderNumber: "O-1", amount: 100 });
    const scheduleItems = [33.5, 33.5, 33].map((percentage) => ({ percentage }));
    await ok("POST", INVOICES, { accountKey: "A00000032", orders: ["O-1"], scheduleItems });
    expect(pluck(invoice().scheduleItems, "amount")).to.deep.equal([34, 34, 32]);
    expect(await refused("PUT", SCHEDULE, { scheduleItems: [{ amount: 100 }] })).to.equal(30);
  });

  it("puts a charge on one schedule only, and points the order at the latest", async () => {
    const { zuora, ok, refused } = await start({ orderKeys: "normalised", invoiceSeparatelyDefault: true });
    const subscriptions = [1, 2].map((amount) => ({
      subscriptionNumber: `S${amount}`,
      charges: [{ chargeNumber: `C${amount}`, amount }],
    }));
    const order = zuora.addOrder({ accountNumber: "A00000004", orderNumber: "O-1", subscriptions });
    const body = (amount: number): object => ({
      accountKey: "A00000004",
      orders: [order.id],
      specificSubscriptions: [{ orderKey: order.id, subscriptionKey: `S${amount}` }],
      scheduleItems: [{ amount }],
    });
    const first = await ok<InvoiceScheduleView>("POST", INVOICES, body(1));
    expect(first).to.deep.include({
      orders: ["O-1"],
      specificSubscriptions: [{ orderKey: "O-1", subscriptionKey: "S1", chargeNumbers: ["C1"] }],
      invoiceSeparately: true,
    });
    expect(await refused("POST", INVOICES, body(1))).to.equal(30);
    const second = await ok("POST", INVOICES, body(2));
    expect(await ok("GET", "/v1/orders/O-1")).to.nested.include({ "order.invoiceScheduleId": second.id });
    await ok("DELETE", `${INVOICES}/${second.id}`);
    expect(await ok("GET", "/v1/orders/O-1")).to.nested.include({ "order.invoiceScheduleId": first.id });
  });

  it("replaces the whole list: ids are kept, added and dropped", async () => {
    const { ok, invoice, items } = await given();
    const before = pluck(invoice().scheduleItems, "id");
    const scheduleItems = [
      { ...items[0], amount: 1000 },
      { runDate: "2027-02-01", amount: "600" },
    ];
    await ok("PUT", SCHEDULE, { orders: [...orders, "O-00001447"], scheduleItems });
    const [kept, added, ...others] = pluck(invoice().scheduleItems, "id");
    expect([kept, others, invoice().totalAmount]).to.deep.equal([before[0], [], 1600]);
    expect(before).not.to.include(added);
  });

  for (const omitted of ["kept", "cleared"] as const) {
    it(`leaves omitted keys ${omitted}`, async () => {
      const { ok, invoice, items } = await given({
        omittedInvoiceField: omitted,
        omittedInvoiceItemField: omitted,
      });
      await ok("PUT", SCHEDULE, {
        orders,
        scheduleItems: items.map((item) => ({ ...item, name: undefined })),
      });
      const { notes, invoiceSeparately, Owner__c, scheduleItems } = invoice();
      expect([notes, invoiceSeparately, Owner__c, scheduleItems[0].name]).to.deep.equal(
        omitted === "kept" ? ["old", true, "Collections", "Signing"] : [null, false, null, null],
      );
    });
  }

  it("needs a processed item resent as it is, and its orders unchanged", async () => {
    const { zuora, ok, refused, invoice, items } = await given();
    zuora.advanceTo("2027-01-01");
    const [billed, second, third] = items;
    const rest = [
      { ...second, amount: 180 },
      { ...third, amount: 120 },
    ];
    expect(await refused("PUT", SCHEDULE, { scheduleItems: rest })).to.equal(30);
    expect(await refused("PUT", SCHEDULE, { scheduleItems: [{ ...billed, name: "x" }, ...rest] })).to.equal(
      30,
    );
    const larger = { orders: [...orders, "O-00001447"], scheduleItems: [...items, { amount: 800 }] };
    expect(await refused("PUT", SCHEDULE, larger)).to.equal(30);
    await ok("PUT", SCHEDULE, { orders, scheduleItems: [billed, ...rest] });
    expect(pluck(invoice().scheduleItems, "amount")).to.deep.equal([500, 180, 120]);
  });

  it("can ignore a change to a processed item instead", async () => {
    const { zuora, ok, invoice, items } = await given({ processedInvoiceItemChange: "ignored" });
    zuora.advanceTo("2027-01-01");
    const before = invoice();
    await ok("PUT", SCHEDULE, { scheduleItems: items.slice(1) });
    await ok("PUT", SCHEDULE, { scheduleItems: [{ ...items[0], amount: 1 }, ...items.slice(1)] });
    expect(invoice()).to.deep.equal(before);
  });

  it("lets the status decide what is allowed", async () => {
    const { zuora, ok, refused } = await given({ invoiceUpdateWhilePaused: "refused" });
    expect(await refused("PUT", `${SCHEDULE}/resume`)).to.equal(30);
    await ok("PUT", `${SCHEDULE}/pause`);
    expect(await refused("PUT", SCHEDULE, { notes: "x" })).to.equal(30);
    expect(await refused("DELETE", SCHEDULE)).to.equal(30);
    expect(await refused("POST", `${SCHEDULE}/execute`, {})).to.equal(30);
    zuora.switches.invoiceUpdateWhilePaused = "allowed";
    expect(await ok("PUT", SCHEDULE, { notes: "x" })).to.include({ notes: "x", status: "Paused" });
    await ok("PUT", `${SCHEDULE}/resume`);
    await ok("POST", `${SCHEDULE}/execute`, {});
    expect(await refused("DELETE", SCHEDULE)).to.equal(30);
    zuora.advanceTo("2028-01-01");
    expect(await refused("PUT", SCHEDULE, { notes: "y" })).to.equal(30);
  });

  it("can page the items, 20 by default and 40 at most", async () => {
    const { zuora, ok } = await start({ invoiceItemsPaged: true });
    await ok("POST", INVOICES, {
      ...MILESTONES,
      scheduleItems: Array.from({ length: 50 }, () => ({ amount: 16 })),
    });
    const count = async (query: string): Promise<number> =>
      (await ok<InvoiceScheduleView>("GET", SCHEDULE + query)).scheduleItems.length;
    expect([await count(""), await count("?pageSize=99"), await count("?pageSize=40&page=2")]).to.deep.equal([
      20, 40, 10,
    ]);
    zuora.switches.invoiceItemsPaged = false;
    expect(await count("?pageSize=40&page=2")).to.equal(50);
  });
});
