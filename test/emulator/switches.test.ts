import { expect } from "chai";
import { describe, it } from "mocha";
import {
  CUSTOM,
  INVOICES,
  ITEMS,
  MILESTONES,
  MONTHLY,
  PAYMENTS,
  pluck,
  requestToken,
  signIn,
  useTenants,
} from "./support";

describe("the emulator's switches", () => {
  const start = useTenants();

  it("can take a new item's run hour as an integer only", async () => {
    const { ok, refused } = await start({ newItemRunHour: "integer" });
    expect(await refused("POST", PAYMENTS, CUSTOM)).to.equal(20);
    await ok("POST", PAYMENTS, { ...CUSTOM, items: [{ ...CUSTOM.items[1], runHour: 9 }] });
  });

  it("can take linked payments as objects only", async () => {
    const { zuora, ok, refused } = await start({ linkPaymentsForm: "objects" });
    const path = `${ITEMS}/${(await ok("POST", PAYMENTS, CUSTOM)).items[0].id}`;
    const { id } = zuora.addPayment({ accountNumber: CUSTOM.accountNumber, amount: 400 });
    expect(await refused("PUT", path, { linkPayments: [id] })).to.equal(20);
    expect(await ok("PUT", path, { linkPayments: [{ paymentId: id }] })).to.include({ balance: 600 });
    expect(await refused("PUT", path, { unlinkPayments: [id] })).to.equal(20);
    expect(await ok("PUT", path, { unlinkPayments: [{ paymentId: id }] })).to.include({ balance: 1000 });
  });

  it("can take payment options as pairs only", async () => {
    const { ok, refused } = await start({ paymentOptionDetail: "key-value" });
    const asMap = { paymentOption: [{ type: "GatewayOptions", detail: { SecCode: "WEB" } }] };
    const asPairs = { paymentOption: [{ type: "GatewayOptions", detail: { key: "SecCode", value: "WEB" } }] };
    expect(await refused("POST", PAYMENTS, { ...MONTHLY, ...asMap })).to.equal(21);
    const { id, items } = await ok("POST", PAYMENTS, { ...MONTHLY, ...asPairs });
    expect(items[0]).to.deep.include(asPairs);
    for (const path of [`${PAYMENTS}/${id}`, `${ITEMS}/${items[0].id}`])
      expect(await refused("PUT", path, asMap)).to.equal(21);
  });

  it("can trim free text", async () => {
    const { ok } = await start({ textTrimming: "trimmed" });
    const schedule = await ok("POST", PAYMENTS, { ...MONTHLY, description: "Agreed\n", Owner__c: " AR " });
    expect(schedule).to.include({ description: "Agreed", Owner__c: "AR" });
    const scheduleItems = [{ amount: 800, name: " Go-live" }];
    const invoice = await ok("POST", INVOICES, { ...MILESTONES, notes: "Signed ", scheduleItems });
    expect([invoice.notes, invoice.scheduleItems[0].name]).to.deep.equal(["Signed", "Go-live"]);
  });

  it("can wait for a future cancel date", async () => {
    const { zuora, ok, payment } = await start({ futureCancelDate: "on-the-date" });
    const { id } = await ok("POST", PAYMENTS, MONTHLY);
    const waiting = await ok("PUT", `${PAYMENTS}/${id}/cancel`, { cancelDate: "2027-02-28" });
    expect(waiting).to.include({ status: "Active", cancelDate: "2027-02-28" });
    expect(pluck(waiting.items, "status")).to.deep.equal(["Pending", "Pending", "Pending"]);
    zuora.advanceTo("2027-12-31");
    expect(pluck(zuora.collections(), "date")).to.deep.equal(["2027-01-31"]);
    expect(payment().status).to.equal("Canceled");
    expect(payment().items[2]).to.include({
      cancelledOn: "2027-02-28 00:00:00",
      cancelledById: waiting.cancelledById,
    });
  });

  it("can delete a paused invoice schedule, until it has billed", async () => {
    const { zuora, ok, refused } = await start({ pausedInvoiceDelete: "allowed" });
    const paused = async (until) => {
      const { id } = await ok("POST", INVOICES, MILESTONES);
      zuora.advanceTo(until);
      await ok("PUT", `${INVOICES}/${id}/pause`);
      return `${INVOICES}/${id}`;
    };
    await ok("DELETE", await paused("2026-12-02"));
    expect(await refused("DELETE", await paused("2027-01-02"))).to.equal(30);
  });

  for (const [undatedItemOrder, names] of [
    ["as-sent", ["B", "A"]],
    ["kept", ["A", "B"]],
  ] as const) {
    it(`has undated items in the order ${undatedItemOrder}`, async () => {
      const { ok } = await start({ undatedItemOrder });
      const scheduleItems = ["A", "B"].map((name) => ({ name, amount: 400 }));
      const created = await ok("POST", INVOICES, { ...MILESTONES, scheduleItems });
      const reversed = created.scheduleItems.map(({ id }) => ({ id })).reverse();
      const updated = await ok("PUT", `${INVOICES}/${created.id}`, { scheduleItems: reversed });
      expect(pluck(updated.scheduleItems, "name")).to.deep.equal(names);
    });
  }

  for (const [nextRunDateAfterUpdate, first] of [
    ["kept", "2026-12-10"],
    ["cleared", "2027-01-01"],
  ] as const) {
    it(`bills first on ${first} where an overridden next run date is ${nextRunDateAfterUpdate}`, async () => {
      const { zuora, ok } = await start({ nextRunDateAfterUpdate });
      const { id } = await ok("POST", INVOICES, MILESTONES);
      await ok("PUT", `${INVOICES}/${id}`, { nextRunDate: "2026-12-10" });
      await ok("PUT", `${INVOICES}/${id}`, { notes: "Renewed early" });
      zuora.advanceTo("2027-02-01");
      expect(pluck(zuora.billings(), "date")).to.deep.equal([first, "2027-02-01"]);
    });
  }
});

describe("the emulator's records", () => {
  const start = useTenants();

  it("tell the API's user from a person in Zuora", async () => {
    const { zuora, ok, payment } = await start();
    const { id, items } = await ok("POST", PAYMENTS, MONTHLY);
    const { scope } = await (await requestToken(zuora)).json();
    await ok("PUT", `${ITEMS}/${items[0].id}/cancel`);
    await (
      await signIn(zuora)
    )("PUT", `${PAYMENTS}/${id}/cancel`, { cancelDate: zuora.today });
    const isTheApi = ({ cancelledById }) => scope.split(" ").includes(`user.${cancelledById}`);
    expect([payment(), ...payment().items].map(isTheApi)).to.deep.equal([true, false, true, true]);
    expect(payment().items[0].cancelledById).to.match(/^[\da-f]{32}$/);
  });

  it("say which payment method was charged", async () => {
    const { zuora, ok } = await start();
    const { items } = await ok("POST", PAYMENTS, CUSTOM);
    await ok("PUT", `${ITEMS}/${items[1].id}`, { paymentMethodId: "other-card" });
    const { billingAndPayment } = await ok("GET", `/v1/accounts/${CUSTOM.accountNumber}`);
    zuora.advanceTo("2027-03-01");
    expect(pluck(zuora.collections(), "paymentMethodId")).to.deep.equal([
      billingAndPayment.defaultPaymentMethodId,
      "other-card",
    ]);
  });
});
