import { expect } from "chai";
import { describe, it } from "mocha";
import type { PaymentScheduleItemView, Switches } from "../../emulator";
import { CUSTOM, ITEMS, MONTHLY, PAYMENTS, pluck, useTenants, type TestTenant } from "./support";

const SCHEDULE = `${PAYMENTS}/PS-00000001`;

describe("emulator: changing payment schedules", () => {
  const start = useTenants();

  async function given(
    body: object,
    switches?: Partial<Switches>,
  ): Promise<TestTenant & { paths: string[] }> {
    const tenant = await start(switches);
    const { items } = await tenant.ok("POST", PAYMENTS, body);
    return { ...tenant, paths: items.map(({ id }) => `${ITEMS}/${id}`) };
  }

  it("applies new terms to pending items only, which keep their ids", async () => {
    const { zuora, ok, payment } = await given(MONTHLY);
    const ids = pluck(payment().items, "id");
    zuora.advanceTo("2027-01-31");
    const { items } = await ok("PUT", SCHEDULE, { amount: 80, period: "Weekly", occurrences: 4 });
    expect(pluck(items, "scheduledDate")).to.deep.equal([
      "2027-01-31",
      "2027-02-07",
      "2027-02-14",
      "2027-02-21",
    ]);
    expect(pluck(items, "amount")).to.deep.equal([100, 80, 80, 80]);
    expect(pluck(items, "id").slice(0, 3)).to.deep.equal(ids);
  });

  it("refuses a periodStartDate of today, and fewer occurrences than are settled", async () => {
    const { zuora, refused } = await given(MONTHLY);
    zuora.advanceTo("2027-02-28");
    expect(await refused("PUT", SCHEDULE, { periodStartDate: "2027-02-28" })).to.equal(30);
    expect(await refused("PUT", SCHEDULE, { occurrences: 1 })).to.equal(30);
    expect(await refused("PUT", SCHEDULE, { totalAmount: 1 })).to.equal(21);
  });

  for (const [loweredOccurrences, statuses] of [
    ["deleted", ["Pending", "Pending"]],
    ["cancelled", ["Pending", "Pending", "Canceled"]],
  ] as const) {
    it(`lowers occurrences with the latest item ${loweredOccurrences}`, async () => {
      const { ok } = await given(MONTHLY, { loweredOccurrences });
      expect(pluck((await ok("PUT", SCHEDULE, { occurrences: 2 })).items, "status")).to.deep.equal(statuses);
    });
  }

  for (const undoes of [false, true]) {
    it(`${undoes ? "undoes" : "keeps"} item edits when only occurrences is sent`, async () => {
      const switches = { occurrencesRedatesItems: undoes, scheduleUpdateOverwritesItems: undoes };
      const { ok, paths } = await given(MONTHLY, switches);
      await ok("PUT", paths[1], { scheduledDate: "2027-03-03", amount: 50 });
      const { items } = await ok("PUT", SCHEDULE, { occurrences: 4 });
      expect(items[1]).to.include(
        undoes ? { scheduledDate: "2027-02-28", amount: 100 } : { scheduledDate: "2027-03-03", amount: 50 },
      );
      expect(items[3]).to.include({ scheduledDate: "2027-04-30", amount: 100 });
    });
  }

  it("takes custom fields only on a custom schedule, and items only there", async () => {
    const { ok, refused } = await given(CUSTOM);
    expect(await refused("PUT", SCHEDULE, { description: "x" })).to.equal(30);
    expect((await ok("PUT", SCHEDULE, { Reference__c: "R2" })).items[0].Reference__c).to.equal("R2");
    const { id } = await ok("POST", PAYMENTS, MONTHLY);
    expect(await refused("POST", `${PAYMENTS}/${id}/items`, { items: CUSTOM.items })).to.equal(30);
  });

  it("can refuse new items on a completed schedule", async () => {
    const { zuora, ok, refused } = await given(CUSTOM, { completedScheduleUpdate: "refused" });
    zuora.advanceTo("2027-03-01");
    expect(await refused("POST", `${SCHEDULE}/items`, { items: CUSTOM.items })).to.equal(30);
    zuora.switches.completedScheduleUpdate = "allowed";
    expect((await ok("POST", `${SCHEDULE}/items`, { items: CUSTOM.items })).status).to.equal("Active");
  });

  for (const [clearedBy, afterNull, afterEmpty] of [
    ["both", null, null],
    ["null", null, "old"],
    ["empty-string", "old", null],
  ] as const) {
    it(`clears a field with clearedBy=${clearedBy}`, async () => {
      const { ok, paths } = await given(
        { ...MONTHLY, description: "old", Reference__c: "old" },
        { clearedBy },
      );
      const sent = (value: unknown): object => ({ description: value, Reference__c: value });
      expect(await ok("PUT", paths[0], sent(null))).to.include(sent(afterNull));
      expect(await ok("PUT", paths[1], sent(""))).to.include(sent(afterEmpty));
    });
  }

  for (const [cancelDateSelects, pending, status] of [
    ["on-or-after", 1, "Active"],
    ["after", 2, "Active"],
    ["all", 0, "Canceled"],
  ] as const) {
    it(`leaves ${pending} pending when cancelDate selects ${cancelDateSelects}`, async () => {
      const { ok } = await given(MONTHLY, { cancelDateSelects });
      const schedule = await ok("PUT", `${SCHEDULE}/cancel`, { cancelDate: "2027-02-28" });
      expect(schedule.items.filter((item) => item.status === "Pending")).to.have.length(pending);
      expect(schedule.status).to.equal(status);
    });
  }

  it("deletes a schedule only once it is cancelled, and cancels it only once", async () => {
    const { ok, refused, paths } = await given(MONTHLY);
    expect(await refused("DELETE", SCHEDULE)).to.equal(30);
    await ok("PUT", `${SCHEDULE}/cancel`, { cancelDate: "2026-12-01" });
    expect(await refused("PUT", `${SCHEDULE}/cancel`, { cancelDate: "2026-12-01" })).to.equal(30);
    expect(await refused("PUT", SCHEDULE, { amount: 1 })).to.equal(30);
    await ok("DELETE", SCHEDULE);
    expect(await refused("GET", paths[0])).to.equal(40);
  });

  for (const status of ["Canceled", "Completed", "Active"] as const) {
    it(`can be ${status} after its items are cancelled one by one`, async () => {
      const { ok, payment, paths } = await given(CUSTOM, { statusAfterItemsCancelled: status });
      for (const path of paths) await ok("PUT", `${path}/cancel`);
      expect(payment()).to.include({ status, nextPaymentDate: null, occurrences: 2 });
    });
  }

  for (const skipRaisesOccurrences of [true, false]) {
    it(`skips an item to the end with skipRaisesOccurrences=${skipRaisesOccurrences}`, async () => {
      const { ok, refused, payment, paths } = await given(MONTHLY, { skipRaisesOccurrences });
      const replacement = await ok<PaymentScheduleItemView>("PUT", `${paths[1]}/skip`);
      expect(replacement).to.include({ status: "Pending", scheduledDate: "2027-04-30", number: "4" });
      expect(payment().items[1]).to.include({ status: "Canceled", cancellationReason: "Skip Payment" });
      expect(payment().occurrences).to.equal(skipRaisesOccurrences ? 4 : 3);
      expect(await refused("PUT", `${paths[1]}/skip`)).to.equal(30);
    });
  }

  it("refuses to edit, cancel or delete a collected item, or to skip a custom one", async () => {
    const { zuora, refused, paths } = await given(CUSTOM);
    zuora.advanceTo("2027-01-15");
    expect(await refused("PUT", paths[0], { amount: 1 })).to.equal(30);
    expect(await refused("PUT", `${paths[0]}/cancel`)).to.equal(30);
    expect(await refused("DELETE", paths[0])).to.equal(30);
    expect(await refused("PUT", `${paths[1]}/skip`)).to.equal(30);
  });

  for (const statusAfterUnlink of ["Pending", "Processed"] as const) {
    it(`links a payment to one item only, which is ${statusAfterUnlink} once unlinked`, async () => {
      const { zuora, ok, refused, paths } = await given(MONTHLY, { statusAfterUnlink });
      const payments = [zuora.addPayment({ accountNumber: "A00000002", amount: 40 }).id];
      expect(await ok("PUT", paths[0], { linkPayments: payments })).to.include({
        status: "Processed",
        balance: 60,
      });
      expect(await refused("PUT", paths[1], { linkPayments: payments })).to.equal(30);
      expect(await ok("PUT", paths[0], { unlinkPayments: payments })).to.include({
        status: statusAfterUnlink,
      });
      expect(await ok("PUT", paths[1], { linkPayments: payments })).to.include({ status: "Processed" });
    });
  }

  it("links at most 10 payments, and none when it refuses", async () => {
    const { zuora, ok, refused, paths } = await given(MONTHLY);
    const ids = Array.from(
      { length: 11 },
      () => zuora.addPayment({ accountNumber: "A00000002", amount: 1 }).id,
    );
    expect(await refused("PUT", paths[0], { linkPayments: ids })).to.equal(30);
    expect(await ok("PUT", paths[1], { linkPayments: ids.slice(1) })).to.include({ balance: 90 });
  });
});
