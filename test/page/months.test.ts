import { expect } from "chai";
import { describe, it } from "mocha";
import { linesOf } from "../../gitops/page/plan-items";
import { changeByMonth } from "../../gitops/review/by-month";
import { forecastOf } from "../forecast/support";
import { APR, at, billing, custom, FEB, JAN, MAR, monthly, on } from "../provider/programs";
import { inWorld } from "../support/world";

const three = custom([at("2026-12-05", 70), at(FEB, 100), at(MAR, 100)]);
const milestones = [on("2026-12-05", 100), on(FEB, 400), { key: "go-live", amount: 300 }];

/** The program before, the program after, and what the page says of each item. */
const CHANGES = {
  "moved, raised and added items": [
    three,
    custom([at("2026-12-05", 70), at(JAN, 100), at(MAR, 150), at(APR, 5)]),
    "Settled, Bring forward, Change, Add",
  ],
  "a skipped date": [monthly(), monthly({ skip: [FEB] }), "No change, Skip, No change, No change, Add"],
  "fewer payments": [monthly(), monthly({ occurrences: 3 }), "No change, No change, No change, Cancel"],
  "a replacement": [
    monthly({ occurrences: 2 }),
    monthly({ occurrences: 1, accountNumber: "A00000031" }),
    "Cancel, Add, Cancel",
  ],
  "a removal": [three, {}, "Settled, Cancel, Cancel"],
  "a pause": [billing(milestones), billing(milestones, { paused: true }), "Billed, Pause, Pause"],
  "a resumption": [
    billing([on(FEB, 800)], { paused: true }),
    billing([on(FEB, 800)], { paused: false }),
    "Resume",
  ],
  "a milestone's date": [
    billing(milestones),
    billing(milestones.with(2, { key: "go-live", runDate: APR, amount: 300 })),
    "Billed, No change, Set date",
  ],
  "the removal of an invoice schedule": [billing([on(FEB, 800)]), {}, "Remove"],
};

describe("a plan's months are the forecasts before and after its apply", () => {
  const line = (period, currency, verb, amount) =>
    Number(amount) === 0 ? [] : `${period} ${currency} ${verb} ${Number(amount)}`;
  const forecast = async (world) =>
    (await forecastOf(world)).rows.flatMap(({ period, currency, kind, amount }) =>
      line(period, currency, kind, amount),
    );

  for (const [name, [first, second, labels]] of Object.entries(CHANGES)) {
    it(
      `for ${name}`,
      inWorld(async (world) => {
        await world.apply(first);
        world.zuora.advanceTo("2026-12-10");
        const { plan: report } = (await world.preview(second)).reports;
        const planned = (side) =>
          changeByMonth([report], world.zuora.today).flatMap(({ currency, verb, rows }) =>
            rows.flatMap((row) => line(row.period, currency, verb, row[side])),
          );
        expect(
          linesOf(report)
            .map(({ label }) => label)
            .join(", "),
        ).to.equal(labels);
        expect(planned("before")).to.deep.equal(await forecast(world));
        await world.apply(second);
        expect(planned("after")).to.deep.equal(await forecast(world));
      }),
    );
  }
});
