import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { describe, it } from "mocha";
import { route } from "../../provider/zuora/client";
import { inWorld, payment } from "../support/world";
import { failureOf, NEW_SCHEDULE, withClient } from "./support";

const keysOf = (requests) => requests.map(({ headers }) => headers["idempotency-key"]);

describe("a request", () => {
  it(
    "pins the version, accepts gzip and carries the token",
    withClient(async ({ write, sent }) => {
      await write();
      const [{ headers }] = sent();
      expect(headers).to.include({
        "zuora-version": "2025-08-12",
        accept: "application/json",
        "accept-encoding": "gzip",
        authorization: "Bearer ***",
        "content-type": "application/json",
        "user-agent": "pulumi-zuora-schedules",
      });
      expect(headers).to.not.have.any.keys("zuora-entity-ids", "zuora-org-ids", "content-encoding");
    }),
  );

  it(
    "names the entity and the organisations",
    withClient({ env: { ZUORA_ENTITY_ID: "e-1", ZUORA_ORG_IDS: "a, b" } }, async ({ get, sent }) => {
      await get();
      expect(sent()[0].headers).to.include({ "zuora-entity-ids": "e-1", "zuora-org-ids": "a,b" });
    }),
  );

  it(
    "for a token is a form with no Authorization header",
    withClient(async ({ get, tokens }) => {
      await get();
      const [{ headers, query }] = tokens();
      expect(headers["content-type"]).to.equal("application/x-www-form-urlencoded");
      expect(headers).to.not.have.property("authorization");
      expect(query).to.deep.equal({});
    }),
  );

  it(
    "carries a track id that names the run",
    inWorld(async (world) => {
      const program = { plan: payment(NEW_SCHEDULE) };
      const runs = [await world.preview(program), await world.apply(program)];
      const ids = runs.flatMap(({ requests }) => [
        ...new Set(requests.map(({ headers }) => headers["zuora-track-id"])),
      ]);
      expect(ids.join(" ")).to.match(/^pulumi-zuora-schedules-\w{16} pulumi-zuora-schedules-\w{16}$/);
      expect(ids[0]).to.not.equal(ids[1]);
    }),
  );

  it("keeps a key inside its own path segment", () => {
    expect(route`/v1/accounts/${"a/b?c#d"}`).to.equal("/v1/accounts/a%2Fb%3Fc%23d");
  });

  it(
    "is gzipped when large, as is its reply",
    withClient(async ({ write, sent }) => {
      const items = Array(40).fill({ scheduledDate: "2027-01-15", amount: 1, description: "Échéance" });
      const body = { ...NEW_SCHEDULE, items };
      const reply = await write("POST", "/v1/payment-schedules", body);
      expect(sent()[0].headers).to.include({
        "content-encoding": "gzip",
        "content-length": String(gzipSync(JSON.stringify(body)).length),
      });
      expect(reply.items.map(({ description }) => description)).to.deep.equal(Array(40).fill("Échéance"));
    }),
  );
});

describe("an idempotency key", () => {
  it(
    "is random, so that an equal POST is not taken for a replay",
    withClient(async ({ zuora, write, sent }) => {
      await write();
      await write();
      for (const key of keysOf(sent())) expect(key).to.match(/^\w{8}-\w{4}-4\w{3}-\w{4}-\w{12}$/);
      expect(zuora.paymentSchedules()).to.have.length(2);
    }),
  );

  it(
    "goes on a POST only",
    withClient(async ({ get, write, sent }) => {
      const path = `/v1/payment-schedules/${(await write()).id}`;
      await get(path);
      await write("PUT", `${path}/cancel`, { cancelDate: "2026-12-01" });
      await write("DELETE", path);
      expect(keysOf(sent()).map(Boolean)).to.deep.equal([true, false, false, false]);
    }),
  );

  for (const fault of [
    { kind: "drop-after" },
    { kind: "in-flight" },
    { kind: "truncated" },
    { kind: "gateway", committed: true },
  ]) {
    it(
      `is reused after ${fault.kind}, until Zuora has answered`,
      withClient(async ({ zuora, write, fail, sent }) => {
        fail(fault);
        await failureOf(write());
        await write();
        expect(zuora.paymentSchedules()).to.have.length(1);
        await write();
        const [first, second, third] = keysOf(sent());
        expect(second).to.equal(first).and.not.equal(third);
      }),
    );
  }

  for (const kind of ["locked", "server-error"]) {
    it(
      `is replaced after ${kind}, which Zuora would replay`,
      withClient(async ({ zuora, write, fail, sent }) => {
        fail({ kind });
        await failureOf(write());
        await write();
        expect(new Set(keysOf(sent())).size).to.equal(2);
        expect(zuora.paymentSchedules()).to.have.length(1);
      }),
    );
  }

  it(
    "is not reused for another body",
    withClient(async ({ write, fail, sent }) => {
      fail({ kind: "drop-after" });
      await failureOf(write());
      await write("POST", "/v1/payment-schedules", { ...NEW_SCHEDULE, description: "Another" });
      expect(new Set(keysOf(sent())).size).to.equal(2);
    }),
  );
});
