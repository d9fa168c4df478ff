import { expect } from "chai";
import { describe, it } from "mocha";
import { invoice, inWorld, payment, routesOf } from "../support/world";
import { accountNumber, isWrite, manySchedules, on } from "./support";

const isQuery = on("GET", /^\/object-query\/payment/);
const isV1Read = on("GET", /^\/v1\/payment-schedules\//);

describe("a large stack that crashed and lost its state", () => {
  const { seed, program } = manySchedules(60);

  for (const [name, objectQuery, catchesUp] of [
    ["never catches up", "lagging", false],
    ["catches up in mid-run", "lagging", true],
    ["is missing", "missing", false],
    ["is current", "current", false],
  ]) {
    const switches = { objectQuery, duplicateNumber: "accepted", idempotencyKeys: "ignored" };
    it(
      `creates nothing twice when Object Query ${name}`,
      inWorld({ seed, switches, queryLagMs: Infinity }, async (world) => {
        const { zuora } = world;
        // The first resources are left for the rerun, so that it starts by creating and may come to trust bulk reads.
        const survivors = Object.fromEntries(Object.entries(program).slice(5));
        zuora.injectFault({
          when: () => zuora.paymentSchedules().length > 1,
          times: Infinity,
          fault: { kind: "no-route" },
        });
        expect((await world.up(survivors)).errors).to.not.deep.equal([]);
        zuora.clearFaults();
        world.state.clear();

        if (catchesUp) world.timing.sleep = async () => zuora.catchUp();
        await world.apply(program);
        const owners = zuora.paymentSchedules().map((schedule) => schedule.accountNumber);
        expect(owners.sort()).to.deep.equal(seed.accounts.map((account) => account.accountNumber));
      }),
    );
  }
});

describe("bulk reads", () => {
  const small = manySchedules(20);
  it(
    "are not made for a small stack's payment schedules",
    inWorld({ seed: small.seed }, async (world) => {
      await world.apply(small.program);
      await world.refresh();
      await world.apply({});
      expect(routesOf(world.zuora.requests.filter(isQuery))).to.deep.equal([]);
    }),
  );

  const { seed, program } = manySchedules(100, 12);
  const applied = (options, test) =>
    inWorld({ seed, queryLagMs: Infinity, timing: { quietMs: 20 }, ...options }, async (world) => {
      expect((await world.up(program)).errors).to.deep.equal([]);
      world.zuora.catchUp();
      await test(
        world,
        world.zuora.paymentSchedules().find(({ id }) => id === world.state.get("s70").id),
      );
    });

  it(
    "keep an unchanged preview and a refresh to a call for five schedules",
    applied({}, async (world) => {
      expect((await world.expectNoChanges(program)).requests.length).to.be.at.most(20);
      const { errors, requests } = await world.refresh();
      expect(errors).to.deep.equal([]);
      // A refresh cannot tell that the stack is large until it has been asked about twenty schedules.
      expect(requests.length).to.be.at.most(20 + 20);
    }),
  );

  it(
    "notice drift, whose repair is planned from a v1 read",
    applied({}, async (world, { id, items }) => {
      await world.inZuora("PUT", `/v1/payment-schedule-items/${items[3].id}`, { amount: 1 });
      const { ops } = await world.refresh();
      expect(Object.keys(ops).filter((name) => ops[name] !== "same")).to.deep.equal(["s70"]);
      const { requests, writes } = await world.apply(program);
      expect(writes.map(({ body }) => body)).to.deep.equal([{ amount: 100 }]);
      const own = requests.filter((request) => isV1Read(request) || isWrite(request));
      expect(own[own.indexOf(writes[0]) - 1].path).to.equal(`/v1/payment-schedules/${id}`);
    }),
  );

  it(
    "never feed a write when they are behind",
    applied({ switches: { objectQuery: "lagging" } }, async (world, { id, items }) => {
      const added = { scheduledDate: "2028-01-15", amount: 5 };
      await world.inZuora("POST", `/v1/payment-schedules/${id}/items`, { items: [added] });
      const { args } = program.s70;
      const changed = { ...program, s70: payment({ ...args, items: [...args.items, added] }) };
      expect((await world.apply(changed)).writes).to.deep.equal([]);
      expect(world.zuora.paymentSchedules().find((one) => one.id === id).items).to.have.length(
        items.length + 1,
      );
    }),
  );

  it(
    "give way to v1 when they fail",
    applied({}, async (world) => {
      world.zuora.injectFault({ when: isQuery, times: Infinity, fault: { kind: "server-error" } });
      expect((await world.expectNoChanges(program)).requests.filter(isV1Read)).to.have.length(100);
    }),
  );

  const orders = Array.from({ length: 60 }, (_, n) => ({
    accountNumber: accountNumber(n + 1),
    orderNumber: `O-${n}`,
    amount: 800,
  }));
  it(
    "cover invoice schedules, and notice their drift",
    inWorld({ seed: { ...seed, orders } }, async (world) => {
      const scheduleItems = [{ runDate: "2027-01-15", amount: 800 }];
      const invoices = Object.fromEntries(
        orders.map((order) => [
          order.orderNumber,
          invoice({
            accountKey: order.accountNumber,
            orders: [order.orderNumber],
            notes: "Ours",
            scheduleItems,
          }),
        ]),
      );
      await world.up(invoices);
      expect((await world.expectNoChanges(invoices)).requests.length).to.be.at.most(6);
      await world.inZuora("PUT", `/v1/invoice-schedules/${world.invoice.id}`, { notes: "Theirs" });
      expect(routesOf((await world.apply(invoices)).writes)).to.deep.equal([
        "PUT /v1/invoice-schedules/{id}",
      ]);
      expect(world.invoice.notes).to.equal("Ours");
    }),
  );
});
