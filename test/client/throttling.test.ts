import { expect } from "chai";
import { describe, it } from "mocha";
import { Limiter } from "../../provider/zuora/limiter";
import { REAL_SYSTEM } from "../../provider/zuora/system";
import { manySchedules } from "../faults/support";
import { inWorld } from "../support/world";
import { failureOf, steady, withClient } from "./support";

describe("a 429", () => {
  for (const [source, fault, seconds] of [
    ["Retry-After", { kind: "concurrency-limit" }, 120],
    ["RateLimit-Reset", { kind: "rate-limit", resetSeconds: 40 }, 40],
    ["Retry-After over RateLimit-Reset", { kind: "rate-limit", retryAfterSeconds: 7, resetSeconds: 40 }, 7],
    ["backoff, with neither header", { kind: "reply", status: 429, body: "Slow down" }, 0],
  ] as const) {
    it(
      `is waited out by ${source}, and the write is sent again`,
      withClient(async ({ zuora, write, fail, sleeps }) => {
        fail(fault);
        await write();
        expect(sleeps).to.have.length(1);
        expect(sleeps[0] - seconds * 1000).to.be.within(250, 500);
        expect(zuora.paymentSchedules()).to.have.length(1);
      }),
    );
  }

  it(
    "says why the wait is long, and nothing when it is short",
    withClient(async ({ get, fail, said }) => {
      fail({ kind: "rate-limit", resetSeconds: 40 });
      await get();
      fail({ kind: "rate-limit", resetSeconds: 1 });
      await get();
      expect(said).to.have.length(1);
      expect(said[0]).to.match(
        /^Waiting 4[01] s before trying again\. GET .* Rate limit exceeded for the minute/,
      );
    }),
  );

  it(
    "is given up on after ten tries",
    withClient(async ({ get, fail, sent }) => {
      fail({ kind: "concurrency-limit" }, Infinity);
      expect((await failureOf(get())).message).to.include("lower zuora:maxConcurrency");
      expect(sent()).to.have.length(10);
    }),
  );

  it(
    "for the daily quota fails the whole run at once, with the reset time",
    withClient(async ({ get, write, fail, sent, sleeps }) => {
      fail({ kind: "rate-limit", window: "day", resetSeconds: 12 * 3600 });
      const error = await failureOf(get());
      expect(steady(error)).to.match(
        /request id <id>\)\. The tenant's daily API quota is used up until 2026-12-01 12:3\d UTC\. Run again then\.$/,
      );
      expect((await failureOf(write())).message).to.match(
        /^POST \/v1\/payment-schedules: not sent, .* daily API quota is used up until 2026-12-01/,
      );
      expect([sent().length, sleeps.length]).to.deep.equal([1, 0]);
    }),
  );

  it(
    "that asks for over ten minutes fails too",
    withClient(async ({ get, fail, sleeps }) => {
      fail({ kind: "rate-limit", window: "hour", resetSeconds: 1800 });
      expect((await failureOf(get())).message).to.include("API quota is used up until 2026-12-01 01:0");
      expect(sleeps).to.deep.equal([]);
    }),
  );
});

describe("the limiter", () => {
  it("holds every request until the longest wait is over", async () => {
    const [limiter, events, ends] = [new Limiter(5, REAL_SYSTEM.clock), [], []];
    const wait = () => new Promise((resolve) => ends.push(resolve));
    void limiter.holdFor(1000, wait);
    void limiter.holdFor(600_000, wait);
    void limiter.holdFor(1000, wait);
    const request = limiter.run(async () => events.push("request"));
    for (const end of ends) {
      events.push("wait over");
      end();
      await new Promise(setImmediate);
    }
    await request;
    expect(events).to.deep.equal(["wait over", "wait over", "request"]);
  });

  const few = manySchedules(20);
  it(
    "covers all resources",
    inWorld({ seed: few.seed, latencyMs: 3, env: { ZUORA_MAX_CONCURRENCY: "3" } }, async (world) => {
      await world.apply(few.program);
      expect(world.zuora.peakConcurrency).to.be.at.most(3);
    }),
  );

  const { seed, program } = manySchedules(200);
  const crowded = { seed, latencyMs: 1, limits: { concurrency: 2 }, switches: { objectQuery: "missing" } };
  it(
    "narrows until 200 schedules converge on a tenant with two free places",
    inWorld(crowded, async (world) => {
      const { errors, requests } = await world.up(program);
      expect(errors).to.deep.equal([]);
      expect(requests.filter(({ status }) => status === 429).length).to.be.within(1, 100);
      expect(world.zuora.paymentSchedules()).to.have.length(200);
      world.zuora.latencyMs = 0;
      await world.expectNoChanges(program);
    }),
  );
});
