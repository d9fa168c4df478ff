import { describe, it } from "mocha";
import {
  APR,
  applyCleanly,
  cheque,
  closeItem,
  each,
  editSchedule,
  expectCharges,
  FEB,
  inWorld,
  JAN,
  MAR,
  monthly,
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
      const { id } = world.itemOn(JAN);
      await closeItem(world, JAN);
      await world.inZuora("DELETE", `/v1/payment-schedule-items/${id}`);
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
      const { id } = world.itemOn(JAN);
      await closeItem(world, JAN);
      await world.inZuora("DELETE", `/v1/payment-schedule-items/${id}`);
      world.state.clear();
      await world.apply(monthly());
      world.state = older;
      await applyCleanly(world, monthly({ period: "BiWeekly" }));
      expectCharges(world, each(100, JAN, "01-29", "02-12", "02-26"));
    }),
  );
});
