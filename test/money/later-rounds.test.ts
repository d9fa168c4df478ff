import { expect } from "chai";
import { describe, it } from "mocha";
import {
  applyCleanly,
  APR,
  cancelAndDelete,
  cheque,
  closeItem,
  dieAfterWrite,
  each,
  editItem,
  editSchedule,
  expectCharges,
  FEB,
  inWorld,
  JAN,
  MAR,
  monthly,
  moveItems,
  remediesFor,
} from "./support";

describe("an apply that plans again after a write", () => {
  it(
    "keeps the new dates that it previewed, once a link has settled one of the later payments",
    inWorld(async (world) => {
      await world.apply(monthly());
      world.zuora.advanceTo("2027-02-11");
      const overrides = { "2027-01-29": { linkedPayments: [cheque(world, 100)] } };
      const allowBackdated = ["2027-01-22", "2027-02-05"];
      await applyCleanly(world, monthly({ period: "Weekly", overrides, allowBackdated }));
      expectCharges(world, each(100, JAN, "02-12", "02-12"));
    }),
  );

  it(
    "leaves out a deleted payment that its preview left out",
    inWorld(async (world) => {
      const terms = { occurrences: 3, skip: [FEB] };
      await world.apply(monthly(terms));
      await editSchedule(world, { occurrences: 3 });
      await cancelAndDelete(world, JAN);
      await editSchedule(world, { occurrences: 3 });
      await world.apply(monthly({ ...terms, overrides: { [MAR]: { description: "Agreed" } } }));
      expectCharges(world, each(100, MAR, APR));
    }),
  );

  it(
    "sets the period that it previewed, once nothing is held any more",
    inWorld(async (world) => {
      await world.apply(monthly());
      const older = new Map(world.state);
      await cancelAndDelete(world, JAN);
      world.state.clear();
      await world.apply(monthly());
      world.state = older;
      await applyCleanly(world, monthly({ period: "BiWeekly" }));
      expectCharges(world, each(100, JAN, "01-29", "02-12", "02-26"));
    }),
  );

  it(
    "keeps the date of the payment that a skip added, once Zuora has laid the payments out again",
    inWorld(async (world) => {
      await world.apply(monthly({ occurrences: 3 }));
      await closeItem(world, JAN, "skip");
      await editSchedule(world, { period: "Weekly", periodStartDate: "2027-06-01" });
      await moveItems(world, { "2027-06-01": FEB, "2027-06-08": "2027-07-01", "2027-06-15": APR });
      await world.apply(monthly({ occurrences: 3, overrides: { [MAR]: { scheduledDate: "2027-07-01" } } }));
      expectCharges(world, each(100, FEB, APR, "07-01"));
    }),
  );

  it(
    "leaves a record under which the next remedy works, when a settled payment takes a removed one's date",
    inWorld(async (world) => {
      const overrides = { [FEB]: { scheduledDate: MAR } };
      await world.apply(monthly({ occurrences: 3, overrides: { [FEB]: { scheduledDate: "2027-02-20" } } }));
      await editItem(world, MAR, { linkPayments: [cheque(world, 1)] });
      await world.apply(monthly({ occurrences: 3, overrides }));
      await world.apply(monthly({ occurrences: 2, overrides }));
      expect((await remediesFor(world, monthly({ occurrences: 2, overrides }), "partly-paid"))[0]).to.include(
        `overrides: { "${FEB}": { acceptUnpaid: true } }`,
      );
      await applyCleanly(
        world,
        monthly({ occurrences: 2, overrides: { [FEB]: { ...overrides[FEB], acceptUnpaid: true } } }),
      );
      expectCharges(world, each(100, JAN));
    }),
  );
});

describe("a lower count whose first run stopped halfway", () => {
  it(
    "does not add the payment that it had cancelled, once that date has passed",
    inWorld(async (world) => {
      await world.apply(monthly({ occurrences: 3 }));
      world.zuora.advanceTo("2027-01-16");
      await dieAfterWrite(world, monthly({ occurrences: 1 }));
      world.zuora.advanceTo("2027-03-01");
      await applyCleanly(world, monthly({ occurrences: 1 }));
      expectCharges(world, each(100, JAN));
    }),
  );
});
