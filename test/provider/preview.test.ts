import { expect } from "chai";
import { describe, it } from "mocha";
import { addDays } from "../../provider/core/dates";
import { inWorld } from "../support/world";
import { at, custom, editItem, FEB, JAN, MAR, monthly } from "./programs";

describe("a preview's block", () => {
  it(
    "gives dates, amounts, the money before and after, and the calls",
    inWorld(async (world) => {
      const numbered = (items) => custom(items, { paymentScheduleNumber: "PLAN-7" });
      await world.apply(numbered([at(JAN, 1000), at(FEB, "149.50")]));
      await editItem(world, FEB, { amount: 249.5 });
      world.zuora.declinePayments("A00000001", "card declined");
      world.zuora.advanceTo(JAN);
      const { output } = await world.preview(numbered([at(JAN, 1000), at(FEB, "149.50"), at(MAR, 200)]));
      expect(output.split("\n")).to.deep.equal([
        "plan  PLAN-7  account A00000001  Acme Corporation",
        "  ~ 2027-02-15  249.50 -> 149.50 USD  update (changed in Zuora)",
        "  + 2027-03-15            200.00 USD  add",
        "  ! 2027-01-15          1,000.00 USD  failed: card declined",
        "      If it has been paid or made up for in another way, or is written off, add acceptUnpaid: true to the item. Otherwise retry the payment in Zuora.",
        "  still to collect: 249.50 -> 349.50 USD, in 2 calls",
      ]);
    }),
  );

  it(
    "keeps each currency's total apart",
    inWorld(async (world) => {
      const { output } = await world.preview(custom([at(JAN, 1000, { currency: "JPY" }), at(FEB, 5)]));
      expect(output).to.include("still to collect: 0 -> 1,000 JPY and 0.00 -> 5.00 USD, in 1 call");
    }),
  );

  it(
    "folds 500 equal payments, and keeps the odd one out in sight",
    inWorld(async (world) => {
      const odd = addDays(JAN, 70);
      const { output } = await world.preview(
        monthly({ period: "Weekly", occurrences: 500, overrides: { [odd]: { amount: 9000 } } }),
      );
      expect(output.split("\n").length).to.be.below(8);
      expect(output)
        .to.include("add 489 items")
        .and.match(new RegExp(`${odd} +9,000.00 USD`));
    }),
  );

  it(
    "cuts a list that does not fold, and says so",
    inWorld(async (world) => {
      const { output } = await world.preview(
        custom(Array.from({ length: 200 }, (_, n) => at(addDays(JAN, n), n + 1))),
      );
      expect(output).to.include("and 140 more changes").and.include("0.00 -> 20,100.00 USD");
    }),
  );

  it(
    "prints text from users and from Zuora as text",
    inWorld(async (world) => {
      const program = (description) => custom([at(JAN), at(FEB, 100, { description })]);
      await world.apply(program("plain"));
      world.zuora.declinePayments("A00000001", "bad\n  + forged\u001b[2J");
      world.zuora.advanceTo(JAN);
      const { output } = await world.preview(program("a\u202eb<{%reset%}>\r"));
      expect(output).to.include("bad\\u000a  + forged\\u001b[2J").and.include('"a\\u202eb<{ %reset%}>\\r"');
    }),
  );
});
