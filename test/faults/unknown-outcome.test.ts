import { expect } from "chai";
import { describe, it } from "mocha";
import { invoice, inWorld, itemsOf, payment } from "../support/world";
import { commitLate, on } from "./support";

const UNFORGIVING = {
  switches: { idempotencyKeys: "ignored", duplicateNumber: "accepted", objectQuery: "missing" },
};

const custom = (...dates) => ({
  plan: payment({
    accountNumber: "A00000001",
    items: dates.map((scheduledDate) => ({ scheduledDate, amount: 10 })),
  }),
});
const monthly = (skip) => ({
  plan: payment({
    accountNumber: "A00000001",
    startDate: "2027-01-15",
    period: "Monthly",
    occurrences: 2,
    amount: 10,
    skip,
  }),
});
const billed = (...amounts) => ({
  plan: invoice({
    accountKey: "A00000003",
    orders: ["O-00001446"],
    scheduleItems: amounts.map((amount, n) => ({ runDate: `2027-0${n + 1}-15`, amount })),
  }),
});

const WRITES = {
  "a batch create": {
    when: on("POST", /batch$/),
    program: custom("2027-01-15"),
    items: ["2027-01-15 10 Pending"],
  },
  "an item add": {
    when: on("POST", /items$/),
    before: custom("2027-01-15"),
    program: custom("2027-01-15", "2027-02-15"),
    items: ["2027-01-15 10 Pending", "2027-02-15 10 Pending"],
  },
  "a skip": {
    when: on("PUT", /skip$/),
    before: monthly([]),
    program: monthly(["2027-01-15"]),
    items: ["2027-01-15 10 Canceled", "2027-02-15 10 Pending", "2027-03-15 10 Pending"],
  },
  "an invoice create": {
    when: on("POST", /invoice-schedules$/),
    program: billed(800),
    items: ["2027-01-15 800 Pending"],
  },
  "an invoice PUT with new items": {
    when: on("PUT", /invoice-schedules/),
    before: billed(800),
    program: billed(500, 300),
    items: ["2027-01-15 500 Pending", "2027-02-15 300 Pending"],
  },
};

const heldBy = ({ zuora }) => [...zuora.paymentSchedules(), ...zuora.invoiceSchedules()].map(itemsOf);

for (const [name, write] of Object.entries(WRITES)) {
  const { when, program, items } = write;
  const test = (sends, arrange) =>
    inWorld(UNFORGIVING, async (world) => {
      if ("before" in write) await world.up(write.before);
      const finish = arrange(world);
      const { errors, writes } = await world.up(program);
      await finish?.();
      expect(errors).to.deep.equal([]);
      expect(writes.filter(when)).to.have.length(sends);
      expect(heldBy(world)).to.deep.equal([items]);
      await world.expectNoChanges(program);
    });

  describe(`${name}, with idempotency keys ignored`, () => {
    for (const kind of ["drop-after", "truncated", "in-flight", "server-error", "gateway"]) {
      it(
        `is not sent again when it committed behind ${kind}`,
        test(1, ({ zuora }) => zuora.injectFault({ when, fault: { kind, committed: true } })),
      );
    }

    it(
      "is not sent again when it commits late",
      test(1, (world) => commitLate(world, when)),
    );

    it(
      "is sent again when it never commits",
      test(2, ({ zuora }) => zuora.injectFault({ when, fault: { kind: "drop-before" } })),
    );
  });
}

describe("a write with no answer", () => {
  const { when, before, program } = WRITES["an item add"];

  it(
    "is watched for as long as Zuora may take, and the run says why",
    inWorld({ timing: { timeoutMs: 130_000 } }, async (world) => {
      await world.up(before);
      commitLate(world, when, 100_000);
      const { output, writes } = await world.apply(program);
      expect(writes).to.have.length(1);
      expect(output.match(/Waiting.*/g)).to.have.length(1);
      expect(output).to.match(
        /Waiting up to \d+ s to see whether Zuora carries out a write, .* POST .*: no answer/,
      );
    }),
  );

  it(
    "is sent three times at most",
    inWorld(async (world) => {
      await world.up(before);
      world.zuora.injectFault({ when, times: Infinity, fault: { kind: "gateway" } });
      const { errors, writes } = await world.up(program);
      expect(errors[0]).to.include("HTTP 502");
      expect(writes).to.have.length(3);
    }),
  );

  it(
    "warns against an early rerun if Zuora cannot be read either",
    inWorld(async (world) => {
      await world.up(before);
      let isDown = false;
      world.zuora.injectFault({
        when: (request) => (isDown ||= when(request)),
        times: Infinity,
        fault: { kind: "drop-before" },
      });
      const { errors } = await world.up(program);
      expect(errors[0]).to.match(
        /^plan: POST .* let two minutes pass before the next run\. Reading back failed too: GET /,
      );
    }),
  );

  it(
    "counts as progress when it commits, however many do",
    inWorld(async (world) => {
      const costing = (amount) => ({
        plan: payment({
          accountNumber: "A00000001",
          items: Array.from({ length: 45 }, (_, n) => ({
            key: `k${n}`,
            scheduledDate: "2027-01-15",
            amount,
          })),
        }),
      });
      await world.up(costing(10));
      world.zuora.injectFault({ when: on("PUT", /items/), times: Infinity, fault: { kind: "drop-after" } });
      expect((await world.apply(costing(9))).writes).to.have.length(45);
    }),
  );

  it(
    "stops a run with no state if it has left two schedules collecting",
    inWorld(UNFORGIVING, async (world) => {
      const [{ path, body }] = (await world.up(before)).writes;
      await world.inZuora("POST", path, body);
      world.state.clear();
      const message = await world.refusal(before);
      for (const { id } of world.zuora.paymentSchedules()) expect(message).to.include(id);
    }),
  );

  for (const [name, expected] of [
    ["a batch create", ["2027-01-15 10 Canceled", "2027-01-15 10 Pending"]],
    ["an item add", ["2027-01-15 10 Pending", "2027-02-15 10 Canceled", "2027-02-15 10 Pending"]],
  ] as const) {
    it(
      `has its twin cancelled when ${name} outlasts the watch`,
      inWorld(UNFORGIVING, async (world) => {
        const write = WRITES[name];
        if ("before" in write) await world.up(write.before);
        const commit = commitLate(world, write.when, Infinity);
        world.zuora.onRequest((request, phase) =>
          phase === "after" && write.when(request) && !request.fault ? commit() : undefined,
        );
        await world.apply(write.program);
        expect(heldBy(world).flat().sort()).to.deep.equal(expected);
      }),
    );
  }

  it(
    "is found again when two invoice schedules share an order and Object Query is missing",
    inWorld(UNFORGIVING, async (world) => {
      const subscriptions = ["S1", "S2"].map((key) => ({
        subscriptionNumber: key,
        charges: [{ chargeNumber: `C${key}`, amount: 100 }],
      }));
      world.zuora.addOrder({ accountNumber: "A00000003", orderNumber: "O-1", subscriptions });
      const part = (subscriptionKey) =>
        invoice({
          ...billed(100).plan.args,
          orders: ["O-1"],
          specificSubscriptions: [{ orderKey: "O-1", subscriptionKey }],
        });
      world.zuora.injectFault({
        when: WRITES["an invoice create"].when,
        times: 2,
        fault: { kind: "drop-after" },
      });
      const { writes } = await world.apply({ one: part("S1"), other: part("S2") });
      expect([writes.length, world.zuora.invoiceSchedules().length]).to.deep.equal([2, 2]);
    }),
  );
});
