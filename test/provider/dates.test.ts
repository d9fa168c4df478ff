import { expect } from "chai";
import { describe, it } from "mocha";
import { inWorld } from "../support/world";
import { at, billing, custom, FEB, JAN, monthly, on, pendingOf } from "./programs";

const YESTERDAY = "2026-11-30";

describe("backdating", () => {
  const programs = {
    "a new schedule": [undefined, (args) => custom([at(YESTERDAY)], args)],
    "a new recurring schedule": [undefined, (args) => monthly({ startDate: YESTERDAY, ...args })],
    "an added item": [custom([at(JAN)]), (args) => custom([at(JAN), at(YESTERDAY)], args)],
    "a moved item": [custom([at(JAN)]), (args) => custom([at(YESTERDAY)], args)],
    "a new invoice schedule": [undefined, (args) => billing([on(YESTERDAY, 800)], args)],
    "a moved invoice item": [billing([on(JAN, 800)]), (args) => billing([on(YESTERDAY, 800)], args)],
  };
  for (const [name, [before, after]] of Object.entries(programs)) {
    it(
      `of ${name} is refused until allowBackdated lists the date`,
      inWorld(async (world) => {
        if (before) await world.apply(before);
        expect(await world.refusal(after({ allowBackdated: ["2026-11-29"] }))).to.include(
          `add "${YESTERDAY}" to allowBackdated`,
        );
        await world.apply(after({ allowBackdated: [YESTERDAY] }));
        world.zuora.advanceTo("2026-12-02");
        expect([...world.zuora.collections(), ...world.zuora.billings()]).to.have.length(1);
      }),
    );
  }

  it(
    "is refused for an overdue item that is postponed, but not far enough",
    inWorld(async (world) => {
      await world.apply(custom([at("2026-11-01", 100, { runHour: 23 })], { allowBackdated: ["2026-11-01"] }));
      expect(await world.refusal(custom([at(YESTERDAY, 100, { runHour: 23 })]))).to.include(
        "is before today",
      );
    }),
  );

  it(
    "goes by the tenant's day, or with no zone set, by the earliest on Earth",
    inWorld({ timeZone: "America/Los_Angeles" }, async (world) => {
      world.zuora.advanceTo("2026-12-01T20:00");
      const today = custom([at("2026-12-01")]);
      world.env.ZUORA_TIME_ZONE = "";
      expect(await world.refusal(today)).to.include("2026-12-01 is before today (2026-12-02)");
      delete world.env.ZUORA_TIME_ZONE;
      await world.apply(today);
      expect(pendingOf(world)).to.deep.equal(["2026-12-01 100"]);
    }),
  );
});

describe("zuora:noticeDays", () => {
  const SOON = "2026-12-10";
  const withNotice = (test) =>
    inWorld(async (world) => {
      await world.apply(custom([at(SOON, 50), at(FEB)]));
      world.env.ZUORA_NOTICE_DAYS = "10";
      await test(world);
    });

  const refused = {
    add: [at(SOON, 50), at(SOON, 5), at(FEB)],
    raise: [at(SOON, 51), at(FEB)],
    "bring forward": [at(SOON, 50), at(SOON)],
  };
  for (const [name, items] of Object.entries(refused)) {
    it(
      `refuses to ${name} a payment inside the notice, unless allowBackdated lists the date`,
      withNotice(async (world) => {
        expect(await world.refusal(custom(items)))
          .to.include("less than the 10 days of notice")
          .and.include("Choose 2026-12-11 or later");
        expect((await world.apply(custom(items, { allowBackdated: [SOON] }))).writes).to.have.length(1);
      }),
    );
  }

  it(
    "lets a payment be lowered inside the notice, or added on its last day",
    withNotice(async (world) => {
      await world.apply(custom([at(SOON, 49), at("2026-12-11", 5), at(FEB)]));
      expect(pendingOf(world)).to.deep.equal([`${SOON} 49`, "2026-12-11 5", `${FEB} 100`]);
    }),
  );
});
