import { expect } from "chai";
import { describe, it } from "mocha";
import { SWITCHES } from "../../emulator";
import { routesOf } from "../support/world";
import {
  APR,
  at,
  billing,
  custom,
  dieAfterWrite,
  each,
  editItem,
  expectCharges,
  FEB,
  finalCharges,
  inWorld,
  JAN,
  MAR,
  MAY,
  monthly,
  noticesIn,
  on,
  pendingOf,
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

describe("new dates that come with lower shares of a total", () => {
  it(
    "are warned of, since Zuora may first reset every payment to the old share",
    inWorld({ switches: { scheduleUpdateOverwritesItems: true } }, async (world) => {
      const total = { amount: undefined, totalAmount: 400 };
      await world.apply(monthly({ ...total, overrides: { [FEB]: { amount: 50 } } }));
      world.zuora.advanceTo("2027-01-19");
      const program = monthly({ ...total, startDate: "2027-01-20" });
      expect(noticesIn(await world.preview(program))).to.include("if-interrupted");
      await dieAfterWrite(world, program);
      await world.apply(program);
      expectCharges(world, each(116.66, JAN), each(94.44, "02-20", "03-20"), each(94.46, "04-20"));
    }),
  );
});

describe("an amount that Zuora keeps for the schedule, and that no item has any more", () => {
  const changes = {
    "a payment that is added": [{ occurrences: 3 }, [JAN, FEB, MAR]],
    "payments that are moved": [{ startDate: "2027-01-20" }, ["01-20", "02-20"]],
  };
  for (const [name, [terms, dates]] of Object.entries(changes)) {
    it(
      `is not charged for ${name}, though the run stops after one write`,
      inWorld({ switches: { scheduleUpdateOverwritesItems: true } }, async (world) => {
        await world.apply(monthly({ occurrences: 2 }));
        for (const date of [JAN, FEB]) await editItem(world, date, { amount: 80 });
        await world.apply(monthly({ occurrences: 2, amount: 80 }));
        await dieAfterWrite(world, monthly({ occurrences: 2, amount: 80, ...terms }));
        expectCharges(world, each(80, ...dates));
      }),
    );
  }
});

/** Runs `up` on the eve of January's payment, and has Zuora collect that just before the first write. */
async function upAsJanuaryIsCollected(world, program) {
  world.zuora.advanceTo("2027-01-14");
  const stop = world.zuora.onRequest(({ method }, phase) => {
    if (phase === "before" && method === "PUT") world.zuora.advanceTo("2027-01-16");
  });
  return world.up(program).finally(stop);
}

describe("a total that is spread over more payments on the day that one is due", () => {
  const total = { amount: undefined, totalAmount: 400 };
  it(
    "is not exceeded if Zuora collects that payment just before the first write",
    inWorld(async (world) => {
      await world.apply(monthly(total));
      expect(
        (await upAsJanuaryIsCollected(world, monthly({ ...total, occurrences: 5 }))).errors,
      ).to.have.length(1);
      expect(pendingOf(world)).to.deep.equal([FEB, MAR, APR].map((date) => `${date} 100`));
      await world.apply(monthly({ ...total, occurrences: 5 }));
      expectCharges(world, each(100, JAN), each(75, FEB, MAR, APR, MAY));
    }),
  );
});

describe("a total that is shared out anew on the day that a payment is due", () => {
  const total = { amount: undefined, totalAmount: 400 };
  it(
    "raises no payment if Zuora collects the one to be lowered just before the first write",
    inWorld(async (world) => {
      await world.apply(monthly({ ...total, overrides: { [APR]: { amount: 40 } } }));
      expect((await upAsJanuaryIsCollected(world, monthly(total))).errors).to.have.length(1);
      expect(pendingOf(world)).to.deep.equal([`${FEB} 120`, `${MAR} 120`, `${APR} 40`]);
      await world.apply(monthly(total));
      expectCharges(world, each(120, JAN), each(93.33, FEB, MAR), each(93.34, APR));
    }),
  );
});

describe("a total that is spread over more payments when the only pending one is due", () => {
  const total = { amount: undefined, totalAmount: 1000 };
  it(
    "adds them at the new share, though the run stops before the last takes the remainder",
    inWorld(async (world) => {
      await world.apply(monthly({ ...total, occurrences: 3 }));
      world.zuora.advanceTo("2027-03-14");
      const program = monthly({ ...total, occurrences: 5 });
      await dieAfterWrite(world, program, 2);
      expect(pendingOf(world)).to.deep.equal([MAR, APR, MAY].map((date) => `${date} 111.11`));
      await world.apply(program);
      expectCharges(world, each(333.33, JAN, FEB), each(111.11, MAR, APR), each(111.12, MAY));
    }),
  );
});
