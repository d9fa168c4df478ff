import { expect } from "chai";
import { describe, it } from "mocha";
import { CUSTOM, INVOICES, ITEMS, MILESTONES, MONTHLY, PAYMENTS, pluck, useTenants } from "./support";

describe("emulator: the clock", () => {
  const start = useTenants();

  it("collects each item once, at its run hour", async () => {
    const { zuora, ok, payment } = await start();
    await ok("POST", PAYMENTS, CUSTOM);
    zuora.advanceTo("2027-02-15T08:59");
    expect(pluck(payment().items, "status")).to.deep.equal(["Processed", "Pending"]);
    zuora.advanceTo("2027-02-15T09:00");
    zuora.advanceTo("2099-01-01");
    expect(pluck(zuora.collections(), "amount")).to.deep.equal(["1000.00", "249.50"]);
    expect(payment()).to.include({ status: "Completed", recentPaymentDate: "2027-02-15", updatedById: "3" });
    expect(payment().items[1]).to.include({ balance: 0, updatedDate: "2027-02-15 09:00:00" });
  });

  it("collects a backdated item when its run hour next comes round", async () => {
    const { zuora, ok } = await start();
    const items = ["0", "9"].map((runHour) => ({ scheduledDate: "2026-01-01", amount: 1, runHour }));
    await ok("POST", PAYMENTS, { ...CUSTOM, items });
    zuora.advanceTo("2026-12-05");
    expect(pluck(zuora.collections(), "date")).to.deep.equal(["2026-12-01", "2026-12-02"]);
  });

  for (const status of ["Canceled", "Processed"] as const) {
    it(`collects no more than a document's balance, leaving later items ${status}`, async () => {
      const { zuora, ok, payment } = await start({ statusWhenDocumentIsPaid: status });
      const billingDocument = {
        id: zuora.addInvoice({ accountNumber: "A00000002", number: "I1", balance: 150 }).id,
      };
      await ok("POST", PAYMENTS, { ...MONTHLY, billingDocument });
      zuora.advanceTo("2028-01-01");
      expect(pluck(zuora.collections(), "amount")).to.deep.equal(["100.00", "50.00"]);
      expect(payment().items[2].status).to.equal(status);
    });
  }

  for (const status of ["Active", "Completed"] as const) {
    it(`fails a declined item until it is retried, with the schedule ${status}`, async () => {
      const { zuora, ok, payment } = await start({ statusAfterFailedPayment: status });
      const [{ id }] = (await ok("POST", PAYMENTS, MONTHLY)).items;
      zuora.declinePayments("A00000002", "Card declined");
      zuora.advanceTo("2027-01-31");
      zuora.declinePayments("A00000002", undefined);
      zuora.advanceTo("2028-01-01");
      expect(payment()).to.include({ status, totalPaymentsErrored: 1, totalPaymentsProcessed: 2 });
      expect(payment().items[0]).to.include({ status: "Error", errorMessage: "Card declined" });
      await ok("POST", `${ITEMS}/retry-payment`, { items: [{ id }] });
      expect(zuora.collections()[2]).to.include({ itemId: id, date: "2028-01-01" });
    });
  }

  it("leaves a forced status alone, and collects a refunded item again", async () => {
    const { zuora, ok, payment } = await start();
    const schedule = await ok("POST", PAYMENTS, { ...CUSTOM, billingDocument: { number: "INV00000042" } });
    const [first, second] = pluck(schedule.items, "id");
    zuora.setItemStatus(second, "Disputed");
    zuora.advanceTo("2027-03-01");
    zuora.setItemStatus(first, "Pending");
    expect(payment().items[0]).to.deep.include({ balance: 1000, psiPayments: [] });
    zuora.advanceTo("2027-03-02");
    expect(pluck(zuora.collections(), "amount")).to.deep.equal(["1000.00", "1000.00"]);
    expect(payment().items[1].status).to.equal("Disputed");
  });

  it("bills dated items, but not undated ones or while paused", async () => {
    const { zuora, ok, invoice } = await start();
    const [signing, pilot] = MILESTONES.scheduleItems;
    const { id } = await ok("POST", INVOICES, {
      ...MILESTONES,
      scheduleItems: [signing, pilot, { amount: 100 }],
    });
    zuora.advanceTo("2027-01-01");
    await ok("PUT", `${INVOICES}/${id}/pause`);
    zuora.advanceTo("2027-06-01");
    await ok("PUT", `${INVOICES}/${id}/resume`);
    zuora.advanceTo("2030-01-01");
    expect(pluck(zuora.billings(), "date")).to.deep.equal(["2027-01-01", "2027-06-02"]);
    expect(invoice()).to.include({ status: "PartiallyProcessed", nextRunDate: null, billedAmount: 700 });
  });

  it("bills a reversed item again", async () => {
    const { zuora, ok, invoice } = await start();
    await ok("POST", INVOICES, MILESTONES);
    zuora.advanceTo("2027-01-10");
    zuora.setItemStatus(invoice().scheduleItems[0].id, "Pending");
    expect(invoice()).to.include({ status: "Pending", billedAmount: 0 });
    zuora.advanceTo("2027-01-11");
    expect(pluck(zuora.billings(), "amount")).to.deep.equal(["500.00", "500.00"]);
  });

  it("shrinks actual amounts from the last item, and raises no invoice for nothing", async () => {
    const { zuora, ok, invoice } = await start();
    await ok("POST", INVOICES, MILESTONES);
    zuora.shrinkOrder("O-00001446", "150.25");
    zuora.advanceTo("2028-01-01");
    expect(invoice()).to.include({ status: "FullyProcessed", totalAmount: 800, actualAmount: 649.75 });
    expect(invoice().scheduleItems[2]).to.include({ amount: 100, actualAmount: 0, invoiceId: null });
    expect(pluck(zuora.billings(), "amount")).to.deep.equal(["500.00", "149.75"]);
    zuora.switches.processedActualAmount = "zero";
    expect(pluck(invoice().scheduleItems, "actualAmount")).to.deep.equal([0, 0, 0]);
  });

  it("does not go back", async () => {
    const { zuora } = await start();
    expect(() => zuora.advanceTo("2026-11-30")).to.throw("cannot go back");
    expect(() => zuora.advanceTo("03/04/2027")).to.throw("is not a date");
    expect(zuora.today).to.equal("2026-12-01");
  });

  it("can be moved over HTTP, and dates replies in the tenant's zone", async () => {
    const { zuora, ok } = await start({}, { timeZone: "America/Los_Angeles" });
    await ok("POST", PAYMENTS, CUSTOM);
    const body = new URLSearchParams({ to: "2027-07-01" });
    const response = await fetch(`${zuora.url}/emulator/clock`, { method: "POST", body });
    expect(response.headers.get("date")).to.equal("Fri, 02 Jul 2027 06:30:00 GMT");
    expect(await response.json()).to.deep.equal({
      now: "2027-07-01T23:30:00-07:00",
      collected: zuora.collections(),
      billed: [],
    });
    expect(zuora.collections()).to.have.length(2);
  });
});
