import { expect } from "chai";
import { describe, it } from "mocha";
import {
  applyCleanly,
  billing,
  editInvoice,
  expectCharges,
  FEB,
  inWorld,
  JAN,
  on,
  remediesFor,
} from "./support";

const NO_UPDATE_WHILE_PAUSED = { switches: { invoiceUpdateWhilePaused: "refused" } };

const pause = (world) => world.inZuora("PUT", `/v1/invoice-schedules/${world.invoice.id}/pause`);

describe("an invoice schedule that was paused in Zuora, on a tenant that then takes no update", () => {
  it(
    "is not offered a resume while an edit is held and an item is due",
    inWorld(NO_UPDATE_WHILE_PAUSED, async (world) => {
      const program = billing([on(JAN, 400), on(FEB, 400)]);
      await world.apply(program);
      await editInvoice(world, [{ amount: 500 }, { amount: 300 }]);
      await pause(world);
      expect((await remediesFor(world, program, "paused-in-zuora"))[0]).to.include("set paused: false");
      world.zuora.advanceTo("2027-01-20");
      expect((await remediesFor(world, program, "paused-in-zuora"))[0]).to.include(
        "To resume it, first end the other difference",
      );
      const accepted = [on(JAN, 500), on(FEB, 300)];
      await world.apply(billing(accepted));
      await applyCleanly(world, billing(accepted, { paused: false }));
      expectCharges(world, ["01-21 500", "02-15 300"]);
    }),
  );

  it(
    "has its pause accepted although its undated items are out of order",
    inWorld(NO_UPDATE_WHILE_PAUSED, async (world) => {
      const items = [on(JAN, 400), { name: "Handover", amount: 200 }, { name: "Go-live", amount: 200 }];
      await world.apply(billing(items));
      await pause(world);
      world.zuora.advanceTo("2027-01-14");
      await world.apply(billing(items.toReversed()));
      const { writes } = await applyCleanly(world, billing(items.toReversed(), { paused: true }));
      expect(writes).to.deep.equal([]);
      expectCharges(world);
    }),
  );
});

describe("an edit and a pause in Zuora, where Zuora rejects the repair of the edit", () => {
  it(
    "are accepted together, so that accepting the edit bills nothing",
    inWorld(NO_UPDATE_WHILE_PAUSED, async (world) => {
      const program = billing([on(JAN, 400), on(FEB, 400)], { paused: false });
      await world.apply(program);
      await editInvoice(world, [{ amount: 700 }, { amount: 100 }]);
      await pause(world);
      world.zuora.advanceTo("2027-01-16");
      await world.apply(program);
      const { notices } = (await world.preview(program)).reports.plan;
      expect(notices.map(({ code }) => code)).to.deep.equal(["repair-held"]);
      expect(notices[0].remedy).to.include("To accept that, declare paused: true, change");
      await applyCleanly(world, billing([on(JAN, 700), on(FEB, 100)], { paused: true }));
      expectCharges(world);
    }),
  );
});
