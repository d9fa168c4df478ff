import { expect } from "chai";
import { describe, it } from "mocha";
import {
  applyCleanly,
  APR,
  cancelAndDelete,
  closeItem,
  dieAfterWrite,
  each,
  expectCharges,
  FEB,
  inWorld,
  JAN,
  JUN,
  MAR,
  MAY,
  monthly,
  moveItems,
  remediesFor,
} from "./support";

describe("the payment that a skip in Zuora adds", () => {
  it(
    "stays the payment that the preview took it for, once it has been moved",
    inWorld(async (world) => {
      const program = monthly({ occurrences: 2, overrides: { [FEB]: { scheduledDate: "2027-02-05" } } });
      await world.apply(monthly({ occurrences: 2 }));
      await dieAfterWrite(world, program);
      await closeItem(world, JAN, "skip");
      await cancelAndDelete(world, "2027-02-05");
      await world.apply(program);
      expectCharges(world, each(100, "02-05"));
    }),
  );

  it(
    "is moved off a date that the program skips, and not added a second time",
    inWorld(async (world) => {
      await world.apply(monthly({ occurrences: 5 }));
      await cancelAndDelete(world, MAY);
      const program = monthly({ skip: [MAY] });
      await world.apply(program);
      await closeItem(world, JAN);
      await closeItem(world, FEB, "skip");
      await world.apply(program);
      expectCharges(world, each(100, MAR, APR, "06-15"));
    }),
  );

  it(
    "is not brought forward after state is lost, to the date of one that was cancelled",
    inWorld(async (world) => {
      await world.apply(monthly());
      await closeItem(world, JAN);
      await closeItem(world, FEB, "skip");
      const program = monthly({ startDate: FEB });
      await world.apply(program);
      world.state.clear();
      expect((await world.apply(program)).writes).to.deep.equal([]);
      expectCharges(world, each(100, APR, MAY, "06-15"));
    }),
  );
});

describe("a skip in Zuora, once the last payment has an override", () => {
  it(
    "is not offered to be undone, which would leave that override with no date",
    inWorld(async (world) => {
      await world.apply(monthly());
      await closeItem(world, JAN, "skip");
      const overrides = { [MAY]: { amount: 50 } };
      await world.apply(monthly({ overrides }));
      expect(await remediesFor(world, monthly({ overrides }), "item-skipped")).to.deep.equal([
        `To accept that, add "${JAN}" to skip.`,
      ]);
      await applyCleanly(world, monthly({ overrides, skip: [JAN] }));
      expectCharges(world, each(100, FEB, MAR, APR), ["05-15 50"]);
    }),
  );
});

describe("the override of a date that was skipped in Zuora", () => {
  it(
    "stays on the payment that Zuora added, when the program adds more after it",
    inWorld(async (world) => {
      const overrides = { [FEB]: { currency: "EUR", paymentMethodId: "card-b" } };
      await world.apply(monthly({ occurrences: 3, overrides }));
      await closeItem(world, FEB, "skip");
      const longer = monthly({ occurrences: 5, overrides });
      await world.apply(longer);
      expect(await remediesFor(world, longer, "item-skipped")).to.deep.equal([
        `To accept that, add "${FEB}" to skip and move its override to "${APR}" without any scheduledDate.`,
      ]);
      expectCharges(world, each(100, JAN, MAR), ["04-15 100 EUR"], each(100, MAY, JUN));
    }),
  );
});

describe("a skip among moved payments that are held", () => {
  it(
    "does not stop a change that leaves dates and amounts alone",
    inWorld(async (world) => {
      await world.apply(monthly({ occurrences: 5 }));
      await closeItem(world, APR);
      await moveItems(world, { [JAN]: FEB, [FEB]: MAR, [MAR]: APR, [MAY]: JUN });
      await closeItem(world, FEB, "skip");
      world.zuora.advanceTo("2027-03-01");
      await world.apply(monthly({ occurrences: 5, description: "Agreed by phone" }));
      expect(world.payment.description).to.equal("Agreed by phone");
      expectCharges(world, each(100, MAR, APR, JUN, "07-15"));
    }),
  );
});

describe("the payment that a skip in Zuora puts after a postponed one", () => {
  it(
    "does not get a second one on its date when the program adds a payment",
    inWorld(async (world) => {
      const terms = { occurrences: 3, overrides: { [MAR]: { scheduledDate: APR } } };
      await world.apply(monthly(terms));
      await closeItem(world, JAN, "skip");
      terms.description = "Agreed by phone";
      await world.apply(monthly(terms));
      expect(await world.refusal(monthly({ ...terms, occurrences: 4 }))).to.include(
        `${MAY} would have 2 payments`,
      );
      await world.apply(monthly(terms));
      expectCharges(world, each(100, FEB, APR, MAY));
    }),
  );
});

describe("an overridden payment that is skipped twice in Zuora", () => {
  it(
    "keeps its amount",
    inWorld(async (world) => {
      const program = monthly({ occurrences: 2, overrides: { [FEB]: { amount: 50 } } });
      await world.apply(program);
      await closeItem(world, FEB, "skip");
      await closeItem(world, MAR, "skip");
      expect((await world.apply(program)).writes).to.deep.equal([]);
      expectCharges(world, ["01-15 100", "04-15 50"]);
    }),
  );
});
