import { expect } from "chai";
import { describe, it } from "mocha";
import type { PaymentScheduleView } from "../../emulator";
import { CUSTOM, MONTHLY, PAYMENTS, pluck, useTenants } from "./support";

describe("emulator: creating payment schedules", () => {
  const start = useTenants();

  it("creates a custom schedule and ignores recurring terms beside its items", async () => {
    const { ok } = await start();
    const billingDocument = { number: "INV00000042" };
    const schedule = await ok("POST", PAYMENTS, { ...CUSTOM, billingDocument, runHour: 5, currency: "EUR" });
    expect(schedule).to.include({
      isCustom: true,
      period: null,
      startDate: "2027-01-15",
      totalAmount: 1249.5,
    });
    expect(schedule.items[0]).to.include({ number: "1", runHour: 0, currency: "USD", paymentMethodId: null });
    expect(schedule.items[1].billingDocument).to.include({ number: "INV00000042", type: "Invoice" });
    expect((await ok("GET", `${PAYMENTS}/PS-00000001`)).id).to.equal(schedule.id);
  });

  for (const [monthEnds, startDate, dates] of [
    ["recover", "2028-01-31", ["2028-01-31", "2028-02-29", "2028-03-31"]],
    ["recover", "2027-11-30", ["2027-11-30", "2027-12-30", "2028-01-30"]],
    ["drift", "2027-01-31", ["2027-01-31", "2027-02-28", "2027-03-28"]],
    ["last-day", "2027-02-28", ["2027-02-28", "2027-03-31", "2027-04-30"]],
  ] as const) {
    it(`counts months from ${startDate} with monthEnds=${monthEnds}`, async () => {
      const { ok } = await start({ monthEnds });
      const { items } = await ok("POST", PAYMENTS, { ...MONTHLY, startDate });
      expect(pluck(items, "scheduledDate")).to.deep.equal(dates);
    });
  }

  it("counts BiWeekly as 14 days", async () => {
    const { ok } = await start();
    const { items } = await ok("POST", PAYMENTS, { ...MONTHLY, period: "BiWeekly" });
    expect(pluck(items, "scheduledDate")).to.deep.equal(["2027-01-31", "2027-02-14", "2027-02-28"]);
  });

  for (const [remainder, accountNumber, amounts] of [
    ["last", "A00000002", [33.33, 33.33, 33.34]],
    ["first", "A00000002", [33.34, 33.33, 33.33]],
    ["last", "A00000032", [33, 33, 34]],
  ] as const) {
    it(`splits a total of 100 into ${amounts.join(", ")}`, async () => {
      const { ok } = await start({ remainder });
      const schedule = await ok("POST", PAYMENTS, {
        ...MONTHLY,
        accountNumber,
        amount: undefined,
        totalAmount: 100,
      });
      expect(pluck(schedule.items, "amount")).to.deep.equal(amounts);
    });
  }

  it("adds amounts exactly", async () => {
    const { ok } = await start();
    expect((await ok("POST", PAYMENTS, { ...MONTHLY, amount: 0.1 })).totalAmount).to.equal(0.3);
  });

  const [item] = CUSTOM.items;
  for (const [what, body, category] of [
    ["an unknown field", { ...MONTHLY, isCustom: false }, 21],
    ["an unknown item field", { ...CUSTOM, items: [{ ...item, key: "a" }] }, 21],
    ["an undefined custom field", { ...MONTHLY, Nope__c: "x" }, 21],
    ["a missing period", { ...MONTHLY, period: undefined }, 22],
    ["an item with no date", { ...CUSTOM, items: [{ amount: 1 }] }, 22],
    [
      "a total on a standalone schedule",
      { ...MONTHLY, standalone: true, amount: undefined, totalAmount: 3 },
      22,
    ],
    ["both amount and totalAmount", { ...MONTHLY, totalAmount: 300 }, 20],
    ["a third decimal", { ...MONTHLY, amount: 1.005 }, 20],
    ["a zero amount", { ...MONTHLY, amount: 0 }, 20],
    ["a date that does not exist", { ...MONTHLY, startDate: "2027-02-30" }, 20],
    ["an integer runHour on an item", { ...CUSTOM, items: [{ ...item, runHour: 9 }] }, 20],
    ["a string runHour on a schedule", { ...MONTHLY, runHour: "9" }, 20],
    ["a number with two hyphens", { ...MONTHLY, paymentScheduleNumber: "A-B-C" }, 20],
    ["an emoji", { ...MONTHLY, description: "💸" }, 20],
    ["1001 occurrences", { ...MONTHLY, occurrences: 1001 }, 20],
    ["another account's invoice", { ...MONTHLY, billingDocument: { number: "INV00000042" } }, 30],
    ["an unknown account", { ...MONTHLY, accountNumber: "A9" }, 40],
  ] as const) {
    it(`refuses ${what} with category ${category}`, async () => {
      const { zuora, refused } = await start();
      expect(await refused("POST", PAYMENTS, body)).to.equal(category);
      expect(zuora.paymentSchedules()).to.deep.equal([]);
    });
  }

  it("copies custom fields down to items, and applies defaults", async () => {
    const { zuora, ok } = await start();
    zuora.defineCustomField("PaymentScheduleItem", "Channel__c", { default: "web" });
    const schedule = await ok("POST", PAYMENTS, { ...MONTHLY, Reference__c: "R1" });
    expect(schedule).to.include({ Reference__c: "R1", Owner__c: null });
    expect(schedule.items[0]).to.include({ Reference__c: "R1", Channel__c: "web" });
  });

  it("shapes replies as the switches say", async () => {
    const { ok } = await start({
      itemNumberType: "integer",
      omittedPaymentMethod: "resolved",
      standaloneDefault: true,
      newItemRunHour: "string-or-integer",
    });
    const schedule = await ok("POST", PAYMENTS, { ...CUSTOM, items: [{ ...item, runHour: 9 }] });
    expect(schedule.items[0]).to.include({ number: 1, standalone: true, runHour: 9 });
    expect(schedule.items[0].paymentMethodId).to.match(/^[\da-f]{32}$/);
  });

  it("refuses or accepts a duplicate number, also within one batch", async () => {
    const { zuora, ok, refused } = await start();
    const numbered = { ...MONTHLY, paymentScheduleNumber: "ACME-1" };
    const batch = { paymentSchedules: [numbered, numbered] };
    expect(await refused("POST", `${PAYMENTS}/batch`, batch)).to.equal(30);
    zuora.switches.duplicateNumber = "accepted";
    await ok("POST", `${PAYMENTS}/batch`, batch);
    expect(pluck(zuora.paymentSchedules(), "paymentScheduleNumber")).to.deep.equal(["ACME-1", "ACME-1"]);
  });

  for (const [failure, kept] of [
    ["atomic", 0],
    ["partial", 1],
  ] as const) {
    it(`keeps ${kept} of the entries before a bad one when calls are ${failure}`, async () => {
      const { zuora, ok, refused } = await start({ batchFailure: failure, addItemsFailure: failure });
      await refused("POST", `${PAYMENTS}/batch`, { paymentSchedules: [MONTHLY, {}, MONTHLY] });
      expect(zuora.paymentSchedules()).to.have.length(kept);
      const { id } = await ok("POST", PAYMENTS, CUSTOM);
      await refused("POST", `${PAYMENTS}/${id}/items`, { items: [item, {}, item] });
      expect((await ok("GET", `${PAYMENTS}/${id}`)).items).to.have.length(2 + kept);
    });
  }

  it("can reverse the order of a batch reply and of added items", async () => {
    const { ok } = await start({ batchReplyOrder: "reversed", addItemsOrder: "reversed" });
    const reply = await ok<{ paymentSchedules: PaymentScheduleView[] }>("POST", `${PAYMENTS}/batch`, {
      paymentSchedules: [CUSTOM, MONTHLY],
    });
    expect(pluck(reply.paymentSchedules, "paymentScheduleNumber")).to.deep.equal([
      "PS-00000002",
      "PS-00000001",
    ]);
    const { items } = await ok("POST", `${PAYMENTS}/PS-00000001/items`, { items: CUSTOM.items });
    expect(pluck(items, "amount")).to.deep.equal([1000, 249.5, 249.5, 1000]);
  });

  it("takes 50 schedules in a batch, and can cap the list and the items at 300", async () => {
    const { zuora, ok, refused } = await start({ scheduleListCapped: true, paymentItemsCapped: true });
    const paymentSchedules = Array.from({ length: 50 }, () => MONTHLY);
    expect(
      await refused("POST", `${PAYMENTS}/batch`, { paymentSchedules: [...paymentSchedules, MONTHLY] }),
    ).to.equal(20);
    for (let batch = 0; batch < 7; batch++) await ok("POST", `${PAYMENTS}/batch`, { paymentSchedules });
    expect(await ok("GET", `${PAYMENTS}?accountNumber=A00000002`)).to.have.length(300);
    expect(await ok("GET", `${PAYMENTS}?accountNumber=A00000001`)).to.deep.equal([]);
    expect((await ok("POST", PAYMENTS, { ...MONTHLY, occurrences: 999 })).items).to.have.length(300);
    expect(zuora.paymentSchedules()[350].items).to.have.length(999);
  });
});
