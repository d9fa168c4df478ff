import { expect } from "chai";
import { describe, it } from "mocha";
import { differencesBetween } from "../../gitops/review/compare";
import { forecastOf } from "../forecast/support";
import { planOf } from "../gitops/samples";
import { monthly } from "../provider/programs";
import { inWorld } from "../support/world";

describe("a customer's new name", () => {
  it(
    "is shown, is no drift, and does not make a plan stale",
    inWorld(async (world) => {
      const planned = async () =>
        planOf(Object.values((await world.preview(monthly({ amount: 120 }))).reports));
      await world.apply(monthly());
      const reviewed = await planned();

      const { data } = await world.inZuora(
        "GET",
        "/object-query/accounts?filter[]=accountnumber.EQ:A00000001",
      );
      world.zuora.injectFault({
        when: ({ path }) => path === "/object-query/accounts",
        times: Infinity,
        fault: { kind: "reply", status: 200, body: { data: [{ ...data[0], name: "Apex" }] } },
      });
      const now = await planned();
      expect([reviewed, now].map(({ schedules }) => schedules[0].customer)).to.deep.equal([
        "Acme Corporation",
        "Apex",
      ]);
      expect(differencesBetween(reviewed, now)).to.deep.equal([]);
      await world.expectNoChanges(monthly());
      expect((await forecastOf(world)).schedules[0].customer).to.equal("Apex");
    }),
  );
});
