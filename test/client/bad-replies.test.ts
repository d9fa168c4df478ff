import { expect } from "chai";
import { describe, it } from "mocha";
import { on } from "../faults/support";
import { invoice, inWorld, payment } from "../support/world";

const programWith = (last) => {
  const amounts = [500, 300 - last, last];
  const dated = (field) => amounts.map((amount, n) => ({ [field]: `2027-0${n + 1}-15`, amount }));
  return {
    payment: payment({ accountNumber: "A00000001", items: dated("scheduledDate") }),
    invoice: invoice({ accountKey: "A00000003", orders: ["O-00001446"], scheduleItems: dated("runDate") }),
  };
};

const json = (body, status = 200) => ({ kind: "reply", status, body });

/** Each takes the true record and the name of its list of items. */
const BAD_REPLIES = {
  "a missing endpoint": () => ({ kind: "missing-endpoint" }),
  "a missing endpoint under HTTP 200": () =>
    json({ success: false, reasons: [{ code: 50000040, message: "The endpoint /v1/x does not exist." }] }),
  "a missing route": () => ({ kind: "no-route" }),
  "a 404 page": () => json("<h1>Not Found</h1>", 404),
  "a login page": () => json("<h1>Sign in</h1>"),
  "half a reply": () => ({ kind: "truncated" }),
  "an empty body": () => json(undefined),
  "a bare success": () => json({ success: true }),
  "no list of items": (record, list) => json({ ...record, [list]: undefined }),
  "an empty list of items": (record, list) => json({ ...record, [list]: [] }),
  "an empty list and no count": (record, list) => json({ ...record, [list]: [], occurrences: null }),
  "a list one item short": (record, list) => json({ ...record, [list]: record[list].slice(0, -1) }),
  "an item with no amount": (record, list) =>
    json({ ...record, [list]: record[list].map((item) => ({ ...item, amount: null })) }),
};

const breakReads = (world, kind, fault) =>
  world.zuora.injectFault({ when: on("GET", new RegExp(`^/v1/${kind}-schedules/`)), times: Infinity, fault });

for (const [kind, list] of [
  ["payment", "items"],
  ["invoice", "scheduleItems"],
]) {
  const only = (last) => ({ plan: programWith(last)[kind] });

  describe(`a bad read of ${kind} schedules`, () => {
    for (const [name, faultFor] of Object.entries(BAD_REPLIES)) {
      it(
        `fails refresh, update and destroy with no write, given ${name}`,
        inWorld({ switches: { objectQuery: "missing" } }, async (world) => {
          await world.up(only(100));
          const state = structuredClone(world.state);
          breakReads(world, kind, faultFor(world[kind], list));
          for (const { errors, writes } of [
            await world.refresh(),
            await world.up(only(50)),
            await world.destroy(),
          ]) {
            expect(errors).to.have.length(1);
            expect(errors[0]).to.match(/^plan: (GET .*request id|Zuora returned .*partial list)/);
            expect(writes).to.deep.equal([]);
          }
          expect(world.state).to.deep.equal(state);
          world.zuora.clearFaults();
          await world.expectNoChanges(only(100));
        }),
      );
    }

    it(
      "differs from Zuora's own word that the schedule is gone",
      inWorld(async (world) => {
        await world.up(only(100));
        breakReads(
          world,
          kind,
          json({ success: false, reasons: [{ code: 50000040, message: "Cannot find entity by key." }] }, 404),
        );
        expect((await world.refresh()).errors).to.deep.equal([]);
        expect(world.outputs("plan").status).to.equal("Deleted");
      }),
    );
  });
}

describe("a short list of items", () => {
  it(
    "is completed item by item where Object Query names the rest",
    inWorld(async (world) => {
      const program = { plan: programWith(100).payment };
      await world.up(program);
      breakReads(world, "payment", BAD_REPLIES["a list one item short"](world.payment, "items"));
      const { requests } = await world.expectNoChanges(program);
      expect(requests.at(-1).path).to.equal(`/v1/payment-schedule-items/${world.payment.items[2].id}`);
    }),
  );

  it(
    "is not taken as whole when Object Query shows no payment items either",
    inWorld(async (world) => {
      await world.up({ plan: programWith(100).payment });
      breakReads(world, "payment", json({ ...world.payment, items: [] }));
      world.zuora.injectFault({
        when: on("GET", /query\/payment-schedule-items/),
        times: Infinity,
        fault: json({ data: [] }),
      });
      world.state.clear();
      const { errors, writes } = await world.up({
        plan: payment({ ...programWith(100).payment.args, adopt: world.payment.id }),
      });
      expect(errors[0]).to.include("Nothing is planned from a partial list");
      expect(writes).to.deep.equal([]);
    }),
  );

  it(
    "is not taken as whole because it matches what is left to bill",
    inWorld({ switches: { processedActualAmount: "zero" } }, async (world) => {
      await world.up({ plan: programWith(100).invoice });
      world.zuora.advanceTo("2027-01-20");
      breakReads(
        world,
        "invoice",
        json({ ...world.invoice, scheduleItems: world.invoice.scheduleItems.slice(1) }),
      );
      expect(await world.refusal({ plan: programWith(50).invoice })).to.include(
        "Nothing is planned from a partial list",
      );
    }),
  );

  it(
    "is not confirmed by an Object Query that has yet to see the missing item",
    inWorld({ switches: { objectQuery: "lagging" }, queryLagMs: Infinity }, async (world) => {
      const { args } = programWith(100).invoice;
      const [first, second] = args.scheduleItems;
      await world.up({ plan: invoice({ ...args, scheduleItems: [first, { ...second, amount: 300 }] }) });
      world.zuora.catchUp();
      await world.apply({ plan: invoice(args) });
      breakReads(world, "invoice", BAD_REPLIES["a list one item short"](world.invoice, "scheduleItems"));
      expect(await world.refusal({ plan: programWith(50).invoice })).to.include(
        "Nothing is planned from a partial list",
      );
    }),
  );
});
