import { expect } from "chai";
import { after, before, describe, it } from "mocha";
import { PaymentSchedule } from "pulumi-zuora-schedules";
import { routesOf } from "../support/world";
import { EngineStack, expectEmpty, payments } from "./engine-stack";

const NAMES = Array.from({ length: 110 }, (_, n) => `customer-${n}`);

function program() {
  const schedules = NAMES.map((name, n) => {
    const terms =
      n % 2 === 0
        ? { items: payments({ "2027-01-15": n + 1 }) }
        : { startDate: "2027-01-15", period: "Weekly", occurrences: 1, amount: n + 1 };
    return new PaymentSchedule(name, { accountNumber: name, ...terms });
  });
  return { ids: schedules.map(({ id }) => id) };
}

describe("many new payment schedules on the real engine", () => {
  let engine, created, batches, settled;

  before(async () => {
    engine = await EngineStack.start({
      switches: { batchReplyOrder: "reversed" },
      settings: (zuora) => ({ env: { ...zuora.env, PULUMI_SKIP_CHECKPOINTS: "true" } }),
    });
    engine.addAccounts(...NAMES);
    created = await engine.up(program, { parallel: 200 });
    batches = created.writes.map(({ body }) => body.paymentSchedules);
    settled = await engine.preview(program);
  });
  after(() => engine.close());

  it("sends each once, through the batch route alone", () => {
    expect(new Set(routesOf(created.writes))).to.have.keys("POST /v1/payment-schedules/batch");
    expect(batches.flat()).to.have.length(NAMES.length);
  });

  // Three batches on a quiet machine. Load can split one, since a batch leaves after a quiet period.
  it("gathers resources into batches of up to 50", () => {
    expect(Math.max(...batches.map(({ length }) => length))).to.be.within(10, 50);
  });

  it("mixes custom and recurring schedules in a batch", () => {
    expect(
      batches.some((batch) => batch.some(({ items }) => items) && batch.some(({ period }) => period)),
    ).to.equal(true);
  });

  it("gives each resource its own schedule, whatever the order of the reply", () => {
    expect(created.outputs.ids).to.deep.equal(NAMES.map((name) => engine.schedule(name).id));
    expect(NAMES.map((name) => engine.schedule(name).totalAmount)).to.deep.equal(NAMES.map((_, n) => n + 1));
  });

  it("shares one token", () => {
    expect(created.requests.filter(({ path }) => path === "/oauth/token")).to.have.length(1);
  });

  it("ends with an empty preview, which reads in bulk", () => {
    expectEmpty(settled);
    expect(settled.requests.length).to.be.below(NAMES.length / 4);
  });
});
