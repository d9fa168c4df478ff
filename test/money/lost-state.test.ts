import { expect } from "chai";
import { describe, it } from "mocha";
import {
  APR,
  at,
  cancelAndDelete,
  cheque,
  closeItem,
  custom,
  dieAfterWrite,
  each,
  editItem,
  editSchedule,
  expectCharges,
  FEB,
  inWorld,
  JAN,
  JUN,
  MAR,
  MAY,
  monthly,
  moveItems,
  noticesIn,
  pendingOf,
} from "./support";

describe("a guess about what happened, after state was lost", () => {
  it(
    "brings no payment forward while another cannot be moved back, in that run or the next",
    inWorld(async (world) => {
      const program = custom([at(JAN), at(FEB)]);
      await world.apply(program);
      await moveItems(world, { [JAN]: "2027-01-25", [FEB]: "2027-02-25" });
      world.zuora.advanceTo("2027-01-20");
      world.state.clear();
      const [first, second] = [await world.apply(program), await world.apply(program)];
      expect([...first.writes, ...second.writes]).to.deep.equal([]);
      expect(noticesIn(second)).to.include("repair-held");
      expectCharges(world, each(100, "2027-01-25", "2027-02-25"));
    }),
  );

  it(
    "changes no amount while a payment cannot be moved back",
    inWorld(async (world) => {
      const program = monthly({ occurrences: 2 });
      await world.apply(program);
      await editItem(world, JAN, { amount: 250 });
      await moveItems(world, { [JAN]: FEB, [FEB]: MAR });
      world.zuora.advanceTo("2027-01-20");
      world.state.clear();
      const [first, second] = [await world.apply(program), await world.apply(program)];
      expect([...first.writes, ...second.writes]).to.deep.equal([]);
      expectCharges(world, each(250, FEB), each(100, MAR));
    }),
  );

  it(
    "does not charge a payment that was moved and then cancelled",
    inWorld(async (world) => {
      await world.apply(monthly());
      await editItem(world, FEB, { scheduledDate: "2027-02-20" });
      await closeItem(world, "2027-02-20");
      world.state.clear();
      expect((await world.apply(monthly())).writes).to.deep.equal([]);
      expectCharges(world, each(100, JAN, MAR, APR));
    }),
  );

  it(
    "stays as previewed while the payments are moved",
    inWorld(async (world) => {
      const program = monthly({ period: "Weekly", occurrences: 5 });
      await world.apply(program);
      await editSchedule(world, { period: "Weekly", periodStartDate: FEB });
      await closeItem(world, FEB, "skip");
      world.zuora.advanceTo("2027-02-23");
      world.state.clear();
      await world.apply(program);
      expectCharges(world, each(100, "02-22", "02-26", "03-05", "03-12", "03-19"));
    }),
  );

  it(
    "knows which of two equal items was collected, by its currency",
    inWorld(async (world) => {
      const euro = at(JAN, 100, { currency: "EUR" });
      await world.apply(custom([euro, at(FEB)]));
      world.zuora.advanceTo("2027-01-16");
      world.state.clear();
      await world.apply(custom([at(JAN), euro, at(FEB)], { allowBackdated: [JAN] }));
      expectCharges(world, ["01-15 100 EUR", "01-17 100", "02-15 100"]);
    }),
  );

  it(
    "gives an override's links to only one of two payments that were settled on its date",
    inWorld(async (world) => {
      await world.apply(monthly({ occurrences: 3 }));
      const linkedPayments = [cheque(world, 60), cheque(world, 40)];
      const [first, second] = [world.itemOn(JAN), world.itemOn(FEB)];
      await editItem(world, JAN, { linkPayments: linkedPayments });
      await editItem(world, FEB, { scheduledDate: first.scheduledDate });
      world.zuora.setItemStatus(second.id, "Processing");
      world.state.clear();
      await world.apply(
        monthly({
          occurrences: 3,
          startDate: "2027-01-20",
          adopt: world.payment.id,
          overrides: { [JAN]: { linkedPayments } },
        }),
      );
      expect(pendingOf(world)).to.deep.equal(["2027-02-20 100"]);
    }),
  );

  it(
    "knows a linked payment by its link, wherever it was moved",
    inWorld(async (world) => {
      const program = monthly({ overrides: { [FEB]: { linkedPayments: [cheque(world, 100)] } } });
      await world.apply(monthly());
      await editItem(world, FEB, { scheduledDate: "2027-03-10" });
      await editItem(world, "2027-03-10", { linkPayments: program.plan.args.overrides[FEB].linkedPayments });
      world.state.clear();
      expect((await world.apply(program)).writes).to.deep.equal([]);
      expectCharges(world, each(100, JAN, MAR, APR));
    }),
  );

  it(
    "keeps the shares of a total that its preview showed",
    inWorld(async (world) => {
      const program = monthly({ amount: undefined, totalAmount: 1000, overrides: { [FEB]: { amount: 50 } } });
      await dieAfterWrite(world, program);
      await editItem(world, JAN, { linkPayments: [cheque(world, "316.66")] });
      await cancelAndDelete(world, FEB);
      await editSchedule(world, { periodStartDate: APR });
      await world.apply(program);
      expectCharges(world, ["02-15 50", "03-15 316.67", "04-15 316.67"]);
    }),
  );

  it(
    "changes no currency while a cancelled payment leaves open which payment is which",
    inWorld(async (world) => {
      const program = monthly({ overrides: { [FEB]: { currency: "EUR" } } });
      await world.apply(program);
      await moveItems(world, { [JAN]: FEB, [FEB]: MAR, [MAR]: JAN });
      await closeItem(world, JAN);
      world.state.clear();
      expect((await world.apply(program)).writes).to.deep.equal([]);
      expectCharges(world, ["02-15 100", "03-15 100 EUR", "04-15 100"]);
    }),
  );

  it(
    "never keeps a payment that the program skips and adds its replacement too",
    inWorld(async (world) => {
      await dieAfterWrite(world, monthly({ skip: [FEB] }));
      world.zuora.advanceTo("2027-01-16");
      await world.apply(monthly({ skip: [FEB], overrides: { [JAN]: { amount: 250 } } }));
      expectCharges(world, each(100, JAN, MAR, APR, MAY));
    }),
  );

  it(
    "is refused if a payment on a skipped date would have to be replaced by one in the past",
    inWorld(async (world) => {
      const program = monthly({ skip: [FEB] });
      await world.apply(program);
      await moveItems(world, { [JAN]: FEB });
      world.zuora.advanceTo("2027-01-18");
      world.state.clear();
      expect(await world.refusal(program)).to.include(`add "${JAN}" to allowBackdated`);
      expectCharges(world, each(100, FEB, MAR, APR, MAY));
    }),
  );
});

describe("a skip of the one payment in another currency, with state lost and an excess collected", () => {
  it(
    "stays held in the next run",
    inWorld(async (world) => {
      await world.apply(monthly({ overrides: { [FEB]: { currency: "EUR" } } }));
      await editItem(world, JAN, { amount: 125 });
      await editItem(world, FEB, { amount: 75 });
      world.zuora.advanceTo("2027-01-20");
      world.state.clear();
      await world.apply(monthly({ skip: [FEB] }));
      expectCharges(world, each(125, JAN), ["02-15 75 EUR"], each(100, MAR, APR));
    }),
  );
});

describe("a payment that an older copy of state does not know, postponed in Zuora with the others", () => {
  const programs = {
    custom: [
      custom([JAN, FEB, MAR].map((date) => at(date))),
      custom([JAN, FEB, MAR, APR].map((date) => at(date))),
    ],
    recurring: [monthly({ occurrences: 3 }), monthly()],
  };
  for (const [kind, [older, program]] of Object.entries(programs)) {
    it(
      `is not brought forward while the rest of a ${kind} schedule is held`,
      inWorld(async (world) => {
        await world.apply(older);
        const copy = structuredClone(world.state);
        await world.apply(program);
        await moveItems(world, { [JAN]: FEB, [FEB]: MAR, [MAR]: MAY, [APR]: JUN });
        world.zuora.advanceTo("2027-02-16");
        world.state = copy;
        expect((await world.apply(program)).writes).to.deep.equal([]);
        expectCharges(world, each(100, FEB, MAR, MAY, JUN));
      }),
    );
  }
});

describe("a payment that a killed run added, postponed in Zuora with the others until its date has passed", () => {
  it(
    "is refused, and not held in one run only to be repaired in part by the next",
    inWorld(async (world) => {
      await world.apply(custom([at(FEB), at(MAR)]));
      const program = custom([at(JAN), at(FEB), at(MAR)]);
      await dieAfterWrite(world, program);
      await moveItems(world, { [JAN]: APR, [FEB]: MAY, [MAR]: JUN });
      world.zuora.advanceTo("2027-01-20");
      expect(await world.refusal(program)).to.include(`add "${JAN}" to allowBackdated`);
      expectCharges(world, each(100, APR, MAY, JUN));
    }),
  );
});
