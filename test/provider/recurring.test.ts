import { expect } from "chai";
import { describe, it } from "mocha";
import { SWITCHES } from "../../emulator";
import { inWorld, itemsOf, routesOf } from "../support/world";
import { APR, closeItem, editItem, FEB, JAN, MAR, monthly, noticesIn, pendingOf } from "./programs";

const MAY = "2027-05-15";
const PUT_TERMS = "PUT /v1/payment-schedules/{id}";
const PUT_ITEM = "PUT /v1/payment-schedule-items/{id}";
const total = (totalAmount, args) => monthly({ amount: undefined, totalAmount, ...args });
const amountsOf = (world) => pendingOf(world).map((item) => Number(item.split(" ")[1]));

describe("a recurring payment schedule", () => {
  for (const monthEnds of SWITCHES.monthEnds.values) {
    it(
      `counts months from its start, clamped, where Zuora's month ends ${monthEnds}`,
      inWorld({ switches: { monthEnds } }, async (world) => {
        await world.apply(monthly({ startDate: "2027-01-30" }));
        expect(pendingOf(world)).to.deep.equal([
          "2027-01-30 100",
          "2027-02-28 100",
          "2027-03-30 100",
          "2027-04-30 100",
        ]);
      }),
    );
  }

  for (const [period, second] of [
    ["Weekly", "2027-01-22"],
    ["BiWeekly", "2027-01-29"],
  ]) {
    it(
      `is created ${period} in one call`,
      inWorld(async (world) => {
        const { writes } = await world.apply(monthly({ period, occurrences: 2 }));
        expect(writes).to.have.length(1);
        expect(pendingOf(world)).to.deep.equal([`${JAN} 100`, `${second} 100`]);
      }),
    );
  }

  describe("takes new terms in one PUT", () => {
    const cases = {
      amount: [{ amount: 120 }, { amount: 120 }, [`${FEB} 120`, `${MAR} 120`, `${APR} 120`]],
      "more occurrences": [
        { occurrences: 5 },
        { occurrences: 5 },
        [FEB, MAR, APR, MAY].map((date) => `${date} 100`),
      ],
      "fewer occurrences": [{ occurrences: 2 }, { occurrences: 2 }, [`${FEB} 100`]],
      "a later day of the month": [
        { startDate: "2027-01-20" },
        { period: "Monthly", periodStartDate: "2027-02-20" },
        ["2027-02-20 100", "2027-03-20 100", "2027-04-20 100"],
      ],
      "a fresh start, weekly": [
        { startDate: "2027-03-01", period: "Weekly" },
        { period: "Weekly", periodStartDate: "2027-03-01" },
        ["2027-03-01 100", "2027-03-08 100", "2027-03-15 100"],
      ],
    };
    for (const [name, [terms, body, pending]] of Object.entries(cases)) {
      it(
        `${name}, leaving the collected payment alone`,
        inWorld(async (world) => {
          await world.apply(monthly());
          world.zuora.advanceTo("2027-01-16");
          const { writes, reports } = await world.apply(monthly(terms));
          expect(routesOf(writes)).to.deep.equal([PUT_TERMS]);
          expect(writes[0].body).to.deep.equal({ amount: 100, ...body });
          expect(reports.plan.calls).to.equal(1);
          expect(pendingOf(world)).to.deep.equal(pending);
          expect(itemsOf(world.payment)[0]).to.equal(`${JAN} 100 Processed`);
          world.state.clear();
          expect((await world.apply(monthly(terms))).writes, "after losing the state").to.deep.equal([]);
        }),
      );
    }

    it(
      "and then restores what the PUT overwrote",
      inWorld(async (world) => {
        const overrides = { [MAR]: { amount: 50 } };
        await world.apply(monthly({ overrides }));
        const { writes, reports } = await world.apply(monthly({ amount: 120, overrides }));
        expect(routesOf(writes)).to.deep.equal([PUT_TERMS, PUT_ITEM]);
        expect(reports.plan.calls).to.equal(2);
        expect(amountsOf(world)).to.deep.equal([120, 120, 50, 120]);
      }),
    );

    it(
      "unless it would overcharge a payment that is about to be collected",
      inWorld(async (world) => {
        const overrides = { [JAN]: { amount: 50 } };
        await world.apply(monthly({ overrides }));
        world.zuora.advanceTo("2027-01-14");
        const { writes } = await world.apply(monthly({ amount: 120, overrides }));
        expect(routesOf(writes)).to.deep.equal([PUT_ITEM, PUT_ITEM, PUT_ITEM]);
      }),
    );

    it(
      "with a future date, if Zuora might otherwise add payments in the past",
      inWorld({ switches: { occurrencesRedatesItems: true } }, async (world) => {
        await world.apply(monthly({ occurrences: 2 }));
        world.zuora.advanceTo("2027-06-01");
        const { writes } = await world.apply(monthly({ occurrences: 3, startDate: "2027-07-01" }));
        expect(writes.map(({ body }) => body)).to.deep.equal([
          { occurrences: 3, period: "Monthly", periodStartDate: "2027-07-01", amount: 100 },
        ]);
      }),
    );
  });

  for (const occurrences of [3, 5]) {
    it(
      `keeps a held payment where it is, and none falls due, when occurrences become ${occurrences}`,
      inWorld({ switches: { occurrencesRedatesItems: true } }, async (world) => {
        await world.apply(monthly());
        await editItem(world, JAN, { scheduledDate: "2027-02-20" });
        world.zuora.advanceTo("2027-02-01");
        const earliest = [];
        world.zuora.onRequest(() => void earliest.push(pendingOf(world)[0]));
        await world.apply(monthly({ occurrences }));
        expect(earliest.sort()[0]).to.equal(`${FEB} 100`);
        expect(pendingOf(world)).to.deep.equal(
          [FEB, "2027-02-20", MAR, APR, MAY].slice(0, occurrences).map((date) => `${date} 100`),
        );
      }),
    );
  }

  it(
    "refuses fewer occurrences than are settled",
    inWorld(async (world) => {
      await world.apply(monthly());
      world.zuora.advanceTo(MAR);
      expect(await world.refusal(monthly({ occurrences: 2 }))).to.include("Restore occurrences: 3 or more");
    }),
  );

  it(
    "refuses new terms that would put a payment in the past",
    inWorld(async (world) => {
      await world.apply(monthly());
      world.zuora.advanceTo("2027-02-01");
      expect(await world.refusal(monthly({ period: "Weekly" }))).to.include("2027-01-22 is before today");
    }),
  );

  describe("skips a date", () => {
    for (const skipRaisesOccurrences of [true, false]) {
      it(
        `once, and adds a payment at the end (Zuora counts the skipped item: ${skipRaisesOccurrences})`,
        inWorld({ switches: { skipRaisesOccurrences } }, async (world) => {
          await world.apply(monthly());
          const { id } = world.itemOn(FEB);
          const { writes } = await world.apply(monthly({ skip: [FEB] }));
          expect(writes.map(({ path }) => path)).to.deep.equal([`/v1/payment-schedule-items/${id}/skip`]);
          expect((await world.apply(monthly({ skip: [FEB] }))).writes).to.deep.equal([]);
          expect(pendingOf(world)).to.deep.equal([JAN, MAR, APR, MAY].map((date) => `${date} 100`));
        }),
      );
    }

    it(
      "and takes it back while it is still ahead",
      inWorld(async (world) => {
        await world.apply(monthly({ skip: [FEB] }));
        await world.apply(monthly());
        expect(pendingOf(world)).to.deep.equal([JAN, FEB, MAR, APR].map((date) => `${date} 100`));
      }),
    );

    it(
      "for good once it has passed",
      inWorld(async (world) => {
        await world.apply(monthly({ skip: [FEB] }));
        world.zuora.advanceTo("2027-02-20");
        expect((await world.apply(monthly())).writes).to.deep.equal([]);
        expect(pendingOf(world)).to.deep.equal([MAR, APR, MAY].map((date) => `${date} 100`));
      }),
    );

    it(
      "but not one that was collected during review",
      inWorld(async (world) => {
        await world.apply(monthly());
        world.zuora.advanceTo(JAN);
        expect(await world.refusal(monthly({ skip: [JAN] }))).to.include(
          `too late to skip it. Remove "${JAN}" from skip.`,
        );
      }),
    );

    it(
      "that is past at creation, without ever making it due",
      inWorld(async (world) => {
        const { writes } = await world.apply(
          monthly({ startDate: "2026-11-15", skip: ["2026-11-15"], occurrences: 2 }),
        );
        expect(writes.map(({ body }) => body.paymentSchedules[0].startDate)).to.deep.equal(["2026-12-15"]);
        expect(pendingOf(world)).to.deep.equal(["2026-12-15 100", `${JAN} 100`]);
      }),
    );
  });

  it(
    "refuses a future date that it does not have, and passes over a past one",
    inWorld(async (world) => {
      expect(await world.refusal(monthly({ skip: ["2027-02-14"] }))).to.include(
        `skip: 2027-02-14 is not one of the schedule's dates. The nearest is ${FEB}.`,
      );
      expect(await world.refusal(monthly({ overrides: { [MAY]: { amount: 1 } } }))).to.include(
        `The last is ${APR}.`,
      );
      await world.apply(monthly({ skip: ["2026-10-03"] }));
      expect(pendingOf(world)).to.have.length(4);
    }),
  );

  it(
    "names an override by its original date, and undoes it when it is removed",
    inWorld(async (world) => {
      await world.apply(monthly());
      const { id } = world.itemOn(FEB);
      await world.apply(
        monthly({ overrides: { [FEB]: { scheduledDate: "2027-06-01", amount: 5, description: "late" } } }),
      );
      expect(world.itemOn("2027-06-01")).to.include({ id, amount: 5, description: "late" });
      await world.apply(monthly());
      expect(world.itemOn(FEB)).to.include({ id, amount: 100, description: null });
    }),
  );

  it(
    "refuses an override of a settled payment, and lets an old one go",
    inWorld(async (world) => {
      await world.apply(monthly({ overrides: { [JAN]: { amount: 50 } } }));
      world.zuora.advanceTo(JAN);
      expect(
        await world.refusal(monthly({ overrides: { [JAN]: { scheduledDate: "2027-01-31" } } })),
      ).to.include(`Restore overrides: { "${JAN}": { scheduledDate: "${JAN}", amount: "50.00" } }`);
      expect((await world.apply(monthly())).writes).to.deep.equal([]);
    }),
  );

  describe("shares a totalAmount", () => {
    it(
      "rounded down with the remainder last, and moves no cent as payments are collected",
      inWorld({ switches: { remainder: "first" } }, async (world) => {
        const program = total(100, { occurrences: 7 });
        await world.apply(program);
        expect(amountsOf(world)).to.deep.equal([...Array(6).fill(14.28), 14.32]);
        world.zuora.advanceTo(MAR);
        await world.expectNoChanges(program);
        world.state.clear();
        expect((await world.apply(program)).writes).to.deep.equal([]);
      }),
    );

    it(
      "after settled payments and overrides",
      inWorld(async (world) => {
        await world.apply(total(400));
        world.zuora.advanceTo(JAN);
        await world.apply(total("500.01", { overrides: { [FEB]: { amount: 50 } } }));
        expect(amountsOf(world)).to.deep.equal([50, 175, 175.01]);
        expect(world.outputs("plan").totalAmount).to.equal("500.01");
      }),
    );

    it(
      "without making up for a payment cancelled in Zuora",
      inWorld(async (world) => {
        await world.apply(total(400));
        await closeItem(world, FEB);
        expect(noticesIn(await world.expectNoChanges(total(400)))).to.deep.equal(["item-cancelled"]);
      }),
    );

    it(
      "but refuses one that is used up, or that the overrides miss",
      inWorld(async (world) => {
        await world.apply(total(400));
        world.zuora.advanceTo(FEB);
        expect(await world.refusal(total(200))).to.include("leaves nothing for the other 2 payments");
        expect(
          await world.refusal(total(400, { overrides: { [MAR]: { amount: 1 }, [APR]: { amount: 1 } } })),
        ).to.include("no other payment to take the difference");
      }),
    );
  });

  it(
    "refuses an amount too fine for the account's currency, once",
    inWorld(async (world) => {
      expect(await world.refusal(monthly({ amount: "10.005" }))).to.match(
        /^plan: amount: 10.005 has more decimals than USD/,
      );
    }),
  );

  describe("changed in Zuora", () => {
    it(
      "keeps a skip made there, until the program accepts it and takes it back",
      inWorld(async (world) => {
        await world.apply(monthly());
        await closeItem(world, FEB, "skip");
        expect(noticesIn(await world.expectNoChanges(monthly()))).to.deep.equal(["item-skipped"]);
        expect(noticesIn(await world.apply(monthly({ amount: 90 })))).to.deep.equal(["item-skipped"]);
        expect(pendingOf(world)).to.deep.equal([JAN, MAR, APR, MAY].map((date) => `${date} 90`));
        const accepted = await world.apply(monthly({ amount: 90, skip: [FEB] }));
        expect([accepted.writes, noticesIn(accepted)]).to.deep.equal([[], []]);
        await world.apply(monthly({ amount: 90 }));
        expect(pendingOf(world)).to.deep.equal([JAN, FEB, MAR, APR].map((date) => `${date} 90`));
      }),
    );

    it(
      "has no notice for a skip beyond the end, which the program could not accept",
      inWorld(async (world) => {
        await world.apply(monthly({ occurrences: 3 }));
        await closeItem(world, MAR, "skip");
        await world.apply(monthly({ occurrences: 3, amount: 90 }));
        expect(noticesIn(await world.apply(monthly({ occurrences: 2, amount: 90 })))).to.deep.equal([]);
      }),
    );

    const ways = {
      accepted: [{ occurrences: 3 }, [JAN, MAR, APR]],
      "charged at the end": [{}, [JAN, MAR, APR, MAY]],
    };
    for (const [name, [terms, dates]] of Object.entries(ways)) {
      it(
        `lets a cancelled payment be ${name}, as its notice says`,
        inWorld(async (world) => {
          await world.apply(monthly());
          await closeItem(world, FEB);
          expect((await world.expectNoChanges(monthly())).output).to.include(
            `add "${FEB}" to skip and lower occurrences by one`,
          );
          expect(noticesIn(await world.apply(monthly({ skip: [FEB], ...terms })))).to.deep.equal([]);
          expect(pendingOf(world)).to.deep.equal(dates.map((date) => `${date} 100`));
        }),
      );
    }

    it(
      "does not make up for a cancelled payment after new terms and lost state",
      inWorld(async (world) => {
        await world.apply(monthly({ period: "BiWeekly" }));
        await closeItem(world, "2027-02-12");
        await world.apply(monthly({ period: "Weekly" }));
        world.state.clear();
        expect((await world.apply(monthly({ period: "Weekly" }))).writes).to.deep.equal([]);
        expect(pendingOf(world)).to.have.length(3);
      }),
    );

    it(
      "repairs one edited item by itself, and extra occurrences through the terms",
      inWorld(async (world) => {
        await world.apply(monthly());
        await editItem(world, FEB, { amount: 1 });
        expect(routesOf((await world.apply(monthly())).writes)).to.deep.equal([PUT_ITEM]);
        await world.inZuora("PUT", `/v1/payment-schedules/${world.payment.id}`, { occurrences: 6 });
        expect((await world.apply(monthly())).writes.map(({ body }) => body)).to.deep.equal([
          { occurrences: 4, amount: 100 },
        ]);
      }),
    );

    it(
      "does not let new terms carry out a repair that a guard holds",
      inWorld({ env: { ZUORA_NOTICE_DAYS: "10" } }, async (world) => {
        await world.apply(monthly());
        world.zuora.advanceTo("2027-01-10");
        for (const date of [JAN, FEB, MAR, APR]) await editItem(world, date, { amount: 40 });
        const up = await world.apply(monthly());
        expect([noticesIn(up), routesOf(up.writes)]).to.deep.equal([
          ["repair-held"],
          Array(3).fill(PUT_ITEM),
        ]);
        expect(amountsOf(world)).to.deep.equal([40, 100, 100, 100]);
      }),
    );
  });
});
