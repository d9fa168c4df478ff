import { expect } from "chai";
import { describe, it } from "mocha";
import {
  addItems,
  applyCleanly,
  APR,
  at,
  billing,
  cheque,
  closeItem,
  custom,
  each,
  editInvoice,
  editItem,
  editSchedule,
  expectCharges,
  FEB,
  INVOICE,
  inWorld,
  JAN,
  MAR,
  MAY,
  monthly,
  moveItems,
  on,
  remediesFor,
} from "./support";

describe("differences that cannot be accepted one by one", () => {
  it(
    "share one remedy, which is accepted and charges what Zuora holds",
    inWorld(async (world) => {
      const terms = { occurrences: 3 };
      await world.apply(monthly(terms));
      await closeItem(world, JAN);
      await closeItem(world, FEB, "skip");
      await editItem(world, APR, { scheduledDate: "2027-03-26" });
      await editSchedule(world, { occurrences: 5 });
      world.zuora.advanceTo("2027-03-28");
      await editItem(world, APR, { amount: 125 });
      expect(await remediesFor(world, monthly(terms), "item-cancelled")).to.deep.equal([
        "To accept that, follow the remedy for all of the schedule's differences.",
      ]);
      expect((await remediesFor(world, monthly(terms), "repair-held"))[0]).to.include(
        `add "${FEB}", "${JAN}" to skip and declare overrides: { "${APR}": { amount: "125.00" } }`,
      );
      const { writes } = await applyCleanly(
        world,
        monthly({ ...terms, skip: [FEB, JAN], overrides: { [APR]: { amount: "125.00" } } }),
      );
      expect(writes).to.deep.equal([]);
      expectCharges(world, each(100, MAR, "03-26"), each(125, APR));
    }),
  );
});

describe("a payment that was cancelled, while another that was added in Zuora is held", () => {
  it(
    "is not offered to be charged after all, since it could be taken for that one",
    inWorld(async (world) => {
      const program = custom([at(JAN), at(FEB)]);
      await world.apply(program);
      await closeItem(world, JAN);
      await addItems(world, at(MAR));
      expect((await remediesFor(world, program, "item-cancelled"))[0]).not.to.include("To charge");
      await applyCleanly(world, custom([at(FEB), at(MAR)]));
      expectCharges(world, each(100, FEB, MAR));
    }),
  );
});

describe("two items with the same date and amount", () => {
  const [first, second] = ["fee", "instalment"].map((description) => at(JAN, 100, { description }));
  const itemFor = (world, description) =>
    world.payment.items.find((item) => item.description === description);

  it(
    "are told apart in a remedy",
    inWorld(async (world) => {
      const program = custom([first, second, at(FEB)]);
      await world.apply(program);
      await world.inZuora("PUT", `/v1/payment-schedule-items/${itemFor(world, "instalment").id}/cancel`, {});
      expect((await remediesFor(world, program, "item-cancelled"))[0]).to.include(
        `remove { scheduledDate: "${JAN}", amount: "100.00", description: "instalment" }`,
      );
      expect((await applyCleanly(world, custom([first, at(FEB)]))).writes).to.deep.equal([]);
      expectCharges(world, each(100, JAN, FEB));
    }),
  );

  it(
    "give acceptUnpaid to the one that failed, and name it by its id",
    inWorld(async (world) => {
      const program = custom([at(JAN), at(JAN)]);
      await world.apply(program);
      const { id } = world.payment.items[1];
      world.zuora.setItemStatus(id, "Error");
      world.zuora.advanceTo("2027-01-20");
      expect((await world.preview(program)).output).to.include(`(item id ${id})`);
      await applyCleanly(world, custom([at(JAN, 100, { acceptUnpaid: true }), at(JAN)]));
      expectCharges(world, each(100, JAN));
    }),
  );
});

describe("a next run date that lies beyond the following item", () => {
  it(
    "is not offered as the item's date",
    inWorld(async (world) => {
      const program = billing([on(JAN, 400), on(FEB, 400)]);
      await world.apply(program);
      await editInvoice(world, [], { nextRunDate: MAY });
      expect(await remediesFor(world, program, "next-run-date-set")).to.deep.equal([
        `To bill it as declared, set the next run date to ${JAN} in Zuora.`,
      ]);
      await editInvoice(world, [], { nextRunDate: JAN });
      await applyCleanly(world, program);
      expectCharges(world, each(400, JAN, FEB));
    }),
  );
});

describe("an invoice that was paid in full in another way", () => {
  it(
    "is a notice also where the payments are in several currencies",
    inWorld(async (world) => {
      const program = custom([at(JAN), at(FEB, 100, { currency: "EUR" })], INVOICE);
      await world.apply(program);
      cheque(world, "1249.50", { appliedTo: "INV00000042" });
      expect(await remediesFor(world, program, "document-short")).to.deep.equal([
        "Remove the pending payments.",
      ]);
      await world.apply({});
      expectCharges(world);
    }),
  );
});

describe("a next run date, while moved items are held", () => {
  it(
    "is not offered as a runDate, since the program has another item on that item's date",
    inWorld(async (world) => {
      const program = billing([on(JAN, 200), on(FEB, 300), on(MAR, 300)]);
      await world.apply(program);
      await editInvoice(world, [{ runDate: FEB }, { runDate: MAR }, { runDate: APR }]);
      world.zuora.advanceTo("2027-02-16");
      await editInvoice(world, [], { nextRunDate: "2027-03-25" });
      expect(await remediesFor(world, program, "next-run-date-set")).to.deep.equal([
        "To bill it as declared, set the next run date to 2027-03-15 in Zuora.",
      ]);
    }),
  );
});

describe("a recurring schedule that is declared as Zuora has it, with two payments on one date", () => {
  it(
    "tells them apart by their amounts",
    inWorld(async (world) => {
      await world.apply(monthly({ occurrences: 3, overrides: { [FEB]: { amount: 50 } } }));
      await editItem(world, JAN, { scheduledDate: FEB });
      world.zuora.advanceTo("2027-02-20");
      const overrides = { [MAR]: { scheduledDate: FEB, amount: 50 }, [APR]: { scheduledDate: MAR } };
      const { writes } = await applyCleanly(world, monthly({ startDate: FEB, occurrences: 3, overrides }));
      expect(writes).to.deep.equal([]);
      expectCharges(world, ["02-15 50", "02-15 100", "03-15 100"]);
    }),
  );

  it(
    "tells them apart by their currencies and methods",
    inWorld(async (world) => {
      const euro = { currency: "EUR", paymentMethodId: "card-b" };
      await world.apply(monthly({ occurrences: 3, overrides: { [FEB]: euro } }));
      world.zuora.setItemStatus(world.itemOn(MAR).id, "Processing");
      await editSchedule(world, { periodStartDate: FEB });
      const overrides = { [MAR]: euro, [APR]: { scheduledDate: MAR } };
      const { writes } = await applyCleanly(world, monthly({ startDate: FEB, occurrences: 3, overrides }));
      expect(writes).to.deep.equal([]);
      expectCharges(world, ["02-15 100", "03-15 100 EUR"]);
    }),
  );
});

describe("a cancelled payment whose date a held one has taken", () => {
  it(
    "is not offered to be declared again",
    inWorld(async (world) => {
      const program = custom([at(JAN, 70), at(FEB), at(MAR)]);
      await world.apply(program);
      await closeItem(world, FEB);
      await moveItems(world, { [JAN]: FEB });
      world.zuora.advanceTo("2027-02-08");
      expect(await remediesFor(world, program, "item-cancelled")).to.deep.equal([
        "To accept that, remove the item.",
      ]);
    }),
  );
});

describe("a change to one of two equal payments that were collected", () => {
  it(
    "is refused with the terms of the item to restore",
    inWorld(async (world) => {
      await world.apply(custom([at(JAN), at(FEB), at(MAR)]));
      await moveItems(world, { [JAN]: FEB });
      world.zuora.advanceTo("2027-02-16");
      expect(await world.refusal(custom([at(JAN), at(FEB, 125), at(MAR, 75)]))).to.include(
        "cannot be changed to 125.00 USD on 2027-02-15",
      );
      await applyCleanly(world, custom([at(FEB), at(FEB), at(MAR, 75)]));
      expectCharges(world, each(100, FEB, FEB), each(75, MAR));
    }),
  );
});

describe("a new start whose override has the date of a collected payment", () => {
  it(
    "applies to that payment at once, though another differs in Zuora",
    inWorld(async (world) => {
      await world.apply(monthly({ occurrences: 2 }));
      world.zuora.advanceTo("2027-01-16");
      await moveItems(world, { [FEB]: "2027-02-20" });
      const linkedPayments = [cheque(world, 1)];
      const overrides = { "2027-01-10": { scheduledDate: JAN, linkedPayments } };
      await world.apply(monthly({ occurrences: 2, startDate: "2027-01-10", overrides }));
      expect(world.itemOn(JAN).psiPayments).to.have.length(2);
      expectCharges(world, each(100, JAN, "02-10"));
    }),
  );
});

describe("a named item that was replaced in Zuora by one with no name, on a paused invoice schedule", () => {
  it(
    "is accepted without the name, so that no update is needed",
    inWorld({ switches: { invoiceUpdateWhilePaused: "refused" } }, async (world) => {
      const program = billing([on(JAN, 400), on(FEB, 400, { name: "Pilot" })]);
      await world.apply(program);
      await editInvoice(world, [{}, { id: undefined, runDate: MAR }]);
      await world.inZuora("PUT", `/v1/invoice-schedules/${world.invoice.id}/pause`);
      expect((await remediesFor(world, program, "repair-held"))[0]).to.include(
        'change { runDate: "2027-02-15", amount: "400.00", name: "Pilot" } to { runDate: "2027-03-15", amount: "400.00" }',
      );
      await applyCleanly(world, billing([on(JAN, 400), on(MAR, 400)], { paused: true }));
      await applyCleanly(world, billing([on(JAN, 400), on(MAR, 400)], { paused: false }));
      expectCharges(world, each(400, JAN, MAR));
    }),
  );
});
