import { expect } from "chai";
import { describe, it } from "mocha";
import { SWITCHES } from "../../emulator";
import { inWorld, itemsOf, routesOf } from "../support/world";
import { at, billing, custom, FEB, JAN, MAR, on } from "./programs";

const PLAN = custom([at(JAN), at(FEB, 100, { runHour: 20 }), at(MAR)]);
const BILLING = (args) => billing([on(JAN, 500), on(FEB, 300)], args);

/** Removes the resource, and then does so again from the old state, which must be harmless. */
async function remove(world) {
  const state = structuredClone(world.state);
  const result = await world.apply({});
  world.state = state;
  expect((await world.apply({})).writes).to.deep.equal([]);
  return result;
}

describe("removing a payment schedule", () => {
  it(
    "cancels it in one call, and leaves the record",
    inWorld(async (world) => {
      await world.apply(PLAN);
      const { writes, output } = await remove(world);
      expect(routesOf(writes)).to.deep.equal(["PUT /v1/payment-schedules/{id}/cancel"]);
      expect(output).to.include("300.00 -> 0.00 USD");
      expect(world.payment.status).to.equal("Canceled");
    }),
  );

  for (const cancelDateSelects of SWITCHES.cancelDateSelects.values) {
    it(
      `cancels an item due today, where cancelDate selects ${cancelDateSelects}`,
      inWorld({ switches: { cancelDateSelects } }, async (world) => {
        await world.apply(PLAN);
        world.zuora.advanceTo(`${FEB}T10:00`);
        await remove(world);
        expect(itemsOf(world.payment)).to.deep.equal([
          `${JAN} 100 Processed`,
          `${FEB} 100 Canceled`,
          `${MAR} 100 Canceled`,
        ]);
      }),
    );
  }

  it(
    "reads back, and cancels one by one what Zuora left pending",
    inWorld(async (world) => {
      await world.apply(PLAN);
      world.zuora.injectFault({
        when: ({ method }) => method === "PUT",
        fault: { kind: "reply", status: 200, body: { success: true } },
      });
      expect((await remove(world)).writes).to.have.length(4);
      expect(world.payment.items.map(({ status }) => status)).to.deep.equal(Array(3).fill("Canceled"));
    }),
  );

  it(
    "goes item by item around a failed payment",
    inWorld(async (world) => {
      await world.apply(PLAN);
      world.zuora.declinePayments("A00000001", "declined");
      world.zuora.advanceTo(JAN);
      expect(routesOf((await remove(world)).writes)).to.deep.equal(
        Array(2).fill("PUT /v1/payment-schedule-items/{id}/cancel"),
      );
      expect(world.itemOn(JAN).status).to.equal("Error");
    }),
  );

  it(
    "makes no call once it is completed",
    inWorld(async (world) => {
      await world.apply(PLAN);
      world.zuora.advanceTo(MAR);
      expect((await remove(world)).writes).to.deep.equal([]);
    }),
  );
});

describe("removing an invoice schedule", () => {
  const [DELETE, PAUSE, RESUME] = [
    "DELETE /v1/invoice-schedules/{id}",
    "PUT /v1/invoice-schedules/{id}/pause",
    "PUT /v1/invoice-schedules/{id}/resume",
  ];
  const cases = {
    "with nothing billed deletes it": [{}, "2026-12-02", [DELETE], "return to ordinary billing", undefined],
    "that is paused resumes and deletes it": [
      { paused: true },
      "2026-12-02",
      [RESUME, DELETE],
      "return to ordinary billing",
      undefined,
    ],
    "that is partly billed pauses it": [{}, JAN, [PAUSE], "A bill run can still pick it up", "Paused"],
    "that is fully billed forgets it": [{}, FEB, [], "no calls", "FullyProcessed"],
  };
  for (const [name, [args, day, calls, warning, status]] of Object.entries(cases)) {
    it(
      name,
      inWorld(async (world) => {
        await world.apply(BILLING(args));
        world.zuora.advanceTo(day);
        const { writes, output } = await remove(world);
        expect(routesOf(writes)).to.deep.equal(calls);
        expect(output).to.include(warning);
        expect(world.invoice?.status).to.equal(status);
      }),
    );
  }

  it(
    "pauses it instead, if billing begins just before the delete",
    inWorld(async (world) => {
      await world.apply(BILLING());
      world.zuora.onRequest(
        ({ method }, phase) => void (method === "DELETE" && phase === "before" && world.zuora.advanceTo(JAN)),
      );
      const { output } = await remove(world);
      expect(world.invoice.status).to.equal("Paused");
      expect(output).to.include("A bill run can still pick it up");
    }),
  );
});
