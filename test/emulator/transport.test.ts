import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { describe, it } from "mocha";
import {
  categoryOf,
  ITEMS,
  MONTHLY,
  PAYMENTS,
  pluck,
  rejectionOf,
  requestToken,
  signIn,
  useTenants,
} from "./support";

const ACCOUNT = "/v1/accounts/A00000001";
const KEY = { "idempotency-key": "k" };

describe("emulator: transport", () => {
  const start = useTenants();

  it("issues tokens that name the tenant, until the secret is rotated", async () => {
    const { zuora } = await start({}, { tenantId: "77" });
    const { scope } = (await (await requestToken(zuora)).json()) as { scope: string };
    expect(scope.split(" ")).to.include("tenant.77");
    const send = await signIn(zuora);
    const oldSecret = zuora.env.ZUORA_CLIENT_SECRET;
    zuora.rotateSecret();
    expect((await send("GET", ACCOUNT)).status).to.equal(401);
    expect((await requestToken(zuora, oldSecret)).status).to.equal(401);
    expect((await requestToken(zuora)).status).to.equal(200);
  });

  it("refuses a token whose lifetime is over", async () => {
    const { zuora } = await start({}, { tokenLifetimeSeconds: 0 });
    const response = await (await signIn(zuora))("GET", ACCOUNT);
    expect([response.status, categoryOf(await response.json())]).to.deep.equal([401, 11]);
  });

  for (const [version, status] of [
    ["", 200],
    ["341.0", 200],
    ["2024-05-20", 404],
  ] as const) {
    it(`reports an error as HTTP ${status} under version "${version}"`, async () => {
      const send = await signIn((await start()).zuora);
      const response = await send("GET", `${PAYMENTS}/nope`, undefined, { "zuora-version": version });
      expect(response.status).to.equal(status);
      expect(await response.json()).to.nested.include({ success: false, "reasons[0].code": 50000040 });
    });
  }

  it("speaks gzip both ways, and logs requests without secrets", async () => {
    const { zuora } = await start();
    const send = await signIn(zuora);
    const headers = { "content-encoding": "gzip", "zuora-track-id": "run-1" };
    const response = await send("POST", `${PAYMENTS}?a=1&a=2`, gzipSync(JSON.stringify(MONTHLY)), headers);
    expect(Object.fromEntries(response.headers)).to.include({
      ...headers,
      date: "Tue, 01 Dec 2026 00:30:00 GMT",
      "ratelimit-limit": "50000, 50000;w=60, 2250000;w=3600, 27000000;w=86400",
      "ratelimit-remaining": "49999",
      "concurrency-limit-remaining": "39",
    });
    expect(await response.json()).to.include({ occurrences: 3 });
    const [token, create] = zuora.requests;
    expect(token.body).to.include({ client_secret: "***" });
    expect(create).to.deep.include({ path: PAYMENTS, query: { a: ["1", "2"] }, body: MONTHLY, status: 200 });
    expect(create.headers.authorization).to.equal("Bearer ***");
  });

  it("refuses a bad envelope", async () => {
    const send = await signIn((await start({ putWithoutContentType: "refused" })).zuora);
    expect(categoryOf(await (await send("POST", PAYMENTS, "{")).json())).to.equal(90);
    expect((await send("POST", PAYMENTS, MONTHLY, { "content-type": "text/plain" })).status).to.equal(415);
    expect((await send("PUT", `${ITEMS}/x/skip`, undefined, { "content-type": "" })).status).to.equal(415);
    expect((await send("GET", ACCOUNT, undefined, { "zuora-track-id": "a:b" })).status).to.equal(400);
    expect((await send("PUT", `${PAYMENTS}/x`, {}, KEY)).status).to.equal(400);
  });

  it("replays an idempotency key for 24 hours, on its own URL", async () => {
    const { zuora } = await start();
    const send = await signIn(zuora);
    const create = async (): Promise<unknown> => (await send("POST", PAYMENTS, MONTHLY, KEY)).json();
    expect(await create()).to.deep.equal(await create());
    expect((await send("POST", `${PAYMENTS}/batch`, {}, KEY)).status).to.equal(422);
    zuora.advanceTo("2026-12-02T00:30");
    await create();
    zuora.switches.idempotencyKeys = "ignored";
    await create();
    expect(zuora.paymentSchedules()).to.have.length(3);
  });

  it("answers 429 beyond a quota, naming the window", async () => {
    const send = await signIn((await start({}, { limits: { perDay: 1 } })).zuora);
    expect((await send("GET", ACCOUNT)).status).to.equal(200);
    const refusal = await send("GET", ACCOUNT);
    expect([refusal.status, refusal.headers.get("ratelimit-remaining")]).to.deep.equal([429, "0"]);
    expect(await refusal.text()).to.include("for the day");
  });

  it("answers 429 while the pool is full, but not to Object Query", async () => {
    const { zuora } = await start({}, { limits: { concurrency: 1 } });
    const send = await signIn(zuora);
    const unsubscribe = zuora.onRequest(async () => {
      unsubscribe();
      await send("GET", ACCOUNT);
      await send("GET", "/object-query/accounts");
    });
    await send("GET", ACCOUNT);
    expect(pluck(zuora.requests.slice(1), "status")).to.deep.equal([200, 429, 200]);
    expect(zuora.peakConcurrency).to.equal(2);
    zuora.clearRequests();
    expect([zuora.requests, zuora.peakConcurrency]).to.deep.equal([[], 0]);
  });

  it("calls listeners around the commit, and reports what they throw", async () => {
    const { zuora } = await start();
    const send = await signIn(zuora);
    const seen: string[] = [];
    zuora.onRequest((_, phase) => void seen.push(`${phase} ${zuora.paymentSchedules().length}`));
    await send("POST", PAYMENTS, MONTHLY);
    expect(seen).to.deep.equal(["before 0", "after 1"]);
    zuora.onRequest(() => Promise.reject(new Error("broken listener")));
    expect((await send("GET", ACCOUNT)).status).to.equal(500);
    expect((await rejectionOf(zuora.close())).message).to.equal("broken listener");
  });
});
