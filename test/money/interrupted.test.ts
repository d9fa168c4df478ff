import { expect } from "chai";
import { describe, it } from "mocha";
import { SWITCHES } from "../../emulator";
import { routesOf } from "../support/world";
import {
  at,
  billing,
  custom,
  dieAfterWrite,
  each,
  expectCharges,
  FEB,
  finalCharges,
  inWorld,
  JAN,
  MAR,
  APR,
  monthly,
  noticesIn,
  on,
} from "./support";

const ITEMS = [on(JAN, 400), on(FEB, 400)];
const PAUSED = billing(ITEMS, { paused: true });

describe("removing a paused invoice schedule with overdue items", () => {
  for (const invoiceUpdateWhilePaused of SWITCHES.invoiceUpdateWhilePaused.values) {
    for (const pausedInvoiceDelete of SWITCHES.pausedInvoiceDelete.values) {
      for (const count of [1, 2, 3, Infinity]) {
        const switches = { invoiceUpdateWhilePaused, pausedInvoiceDelete };
        it(
          `bills nothing if it stops after write ${count} (update ${invoiceUpdateWhilePaused}, delete ${pausedInvoiceDelete})`,
          inWorld({ switches }, async (world) => {
            await world.apply(PAUSED);
            world.zuora.advanceTo("2027-03-01");
            const { requests } = world.zuora;
            const start = requests.length;
            const died = await dieAfterWrite(world, {}, count);
            const isStuck = invoiceUpdateWhilePaused === "refused" && pausedInvoiceDelete === "refused";
            if (!died) expect(world.invoice?.status).to.equal(isStuck ? "Paused" : undefined);
            expect(
              routesOf(world.zuora.requests.slice(start)).find((route) => /^(PUT|DELETE)/.test(route)),
            ).not.to.include("resume");
            expectCharges(world);
          }),
        );
      }
    }
  }
});

describe("an item that is moved onto the date of an equal one, in another currency", () => {
  for (const count of [1, Infinity]) {
    it(
      `leaves the other as it is, if the run stops after write ${count}`,
      inWorld(async (world) => {
        await world.apply(custom([at(JAN), at(FEB), at(MAR)]));
        const program = custom([
          at(JAN),
          at(FEB),
          at(JAN, 100, { currency: "EUR", paymentMethodId: "other-card" }),
        ]);
        await dieAfterWrite(world, program, count);
        await world.apply(program);
        expect(finalCharges(world)).to.have.members(["01-15 100", "01-15 100 EUR", "02-15 100"]);
      }),
    );
  }
});

describe("a run that may stop between two writes", () => {
  const sharing = (occurrences, more) =>
    monthly({ amount: undefined, totalAmount: 1000, occurrences, ...more });
  it(
    "lowers the share in the call that adds a payment to it",
    inWorld(async (world) => {
      await world.apply(sharing(3));
      await dieAfterWrite(world, sharing(4));
      expectCharges(world, each(250, JAN, FEB, MAR, APR));
    }),
  );

  it(
    "warns if a payment has to be added before the share is lowered",
    inWorld(async (world) => {
      const overrides = { [JAN]: { amount: 400 } };
      await world.apply(sharing(3, { overrides }));
      world.zuora.advanceTo("2026-12-20");
      expect(noticesIn(await world.preview(sharing(4, { overrides })))).to.include("if-interrupted");
      await world.apply(sharing(4, { overrides }));
      expectCharges(world, each(400, JAN), each(200, FEB, MAR, APR));
    }),
  );

  it(
    "never raises an overridden payment that is due within a month",
    inWorld(async (world) => {
      const overrides = { [JAN]: { amount: 50 } };
      await world.apply(monthly({ overrides }));
      world.zuora.advanceTo("2026-12-20");
      await dieAfterWrite(world, monthly({ amount: 120, overrides }));
      expect(finalCharges(world)[0]).to.equal("01-15 50");
    }),
  );

  const risks = {
    "a new schedule with a lower override": [
      undefined,
      monthly({ overrides: { [FEB]: { amount: 50 } } }),
      FEB,
      [each(100, JAN), each(50, FEB), each(100, MAR, APR)],
    ],
    "a new schedule with a skip": [
      undefined,
      monthly({ occurrences: 2, skip: [FEB] }),
      FEB,
      [each(100, JAN, MAR)],
    ],
    "new terms around a later override": [
      monthly({ overrides: { [MAR]: { amount: 50 } } }),
      monthly({ amount: 120, overrides: { [MAR]: { amount: 50 } } }),
      MAR,
      [each(120, JAN, FEB), each(50, MAR), each(120, APR)],
    ],
    "a new invoice schedule that is paused": [
      undefined,
      billing([on("2026-12-20", 800)], { paused: true }),
      "2026-12-20",
      [],
    ],
    "an update of a paused invoice schedule": [
      billing([on("2026-12-20", 800)], { paused: true }),
      billing([on("2026-12-21", 800)], { paused: true }),
      "2026-12-21",
      [],
    ],
  };
  for (const [name, [before, program, date, charges]] of Object.entries(risks)) {
    it(
      `is warned of, for ${name}, and the next run finishes it`,
      inWorld(async (world) => {
        if (before) await world.apply(before);
        const preview = await world.preview(program);
        expect(noticesIn(preview)).to.deep.equal(["if-interrupted"]);
        expect(preview.output).to.include(`run it again before ${date}`);
        await dieAfterWrite(world, program);
        await world.apply(program);
        expectCharges(world, ...charges);
      }),
    );
  }
});
