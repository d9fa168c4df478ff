import { expect } from "chai";
import { describe, it } from "mocha";
import { failureOf, isToken, steady, withClient } from "./support";

const many = (count, request) => Array.from({ length: count }, () => request());

describe("the token", () => {
  it(
    "is fetched once for any number of requests",
    withClient(async ({ get, tokens, sent }) => {
      await Promise.all(many(30, get));
      expect([tokens().length, sent().length]).to.deep.equal([1, 30]);
    }),
  );

  it(
    "is renewed once, five minutes before it ends",
    withClient(async ({ get, tokens, sent }) => {
      const now = performance.now.bind(performance);
      const tokensAfter = async (seconds) => {
        performance.now = () => now() + seconds * 1000;
        await Promise.all(many(5, get));
        return tokens().length;
      };
      try {
        expect([await tokensAfter(0), await tokensAfter(3000), await tokensAfter(3400)]).to.deep.equal([
          1, 1, 2,
        ]);
      } finally {
        delete performance.now;
      }
      expect(sent().map(({ status }) => status)).to.deep.equal(Array(15).fill(200));
    }),
  );

  it(
    "is renewed once when many requests meet a 401",
    withClient(async ({ zuora, get, tokens }) => {
      await get();
      zuora.expireTokens();
      await Promise.all(many(10, get));
      expect(tokens()).to.have.length(2);
    }),
  );

  it(
    "lets a write that met a 401 through once",
    withClient(async ({ zuora, get, write, sent }) => {
      await get();
      zuora.expireTokens();
      await write();
      expect(sent().map(({ status }) => status)).to.deep.equal([200, 401, 200]);
      expect(zuora.paymentSchedules()).to.have.length(1);
    }),
  );

  it(
    "is not fetched again and again when Zuora refuses new ones too",
    withClient({ env: { ZUORA_MAX_CONCURRENCY: "1" } }, async ({ get, fail, tokens, sent }) => {
      fail({ kind: "reply", status: 401, body: { message: "Authentication error" } }, Infinity);
      const errors = await Promise.all(many(30, get).map(failureOf));
      expect([tokens().length, sent().length]).to.deep.equal([2, 2]);
      for (const { message } of errors) expect(message).to.include("Check ZUORA_CLIENT_ID");
    }),
  );

  it(
    "is refused in each request's own words, also for those that were then not sent",
    withClient({ env: { ZUORA_MAX_CONCURRENCY: "3" } }, async ({ get, fail }) => {
      fail({ kind: "reply", status: 401, body: { message: "Authentication error" } }, Infinity);
      const paths = Array.from({ length: 25 }, (_, n) => `/v1/payment-schedules/PS-${n}`);
      const errors = await Promise.all(paths.map((path) => failureOf(get(path))));
      expect(errors.map(({ message }) => message.split(":")[0])).to.deep.equal(
        paths.map((path) => `GET ${path}`),
      );
      const requestIds = errors.flatMap(({ message }) => /request id ([\w-]+)/.exec(message)?.[1] ?? []);
      expect(new Set(requestIds).size).to.equal(requestIds.length).and.be.within(1, 3);
      expect(errors[24].message).to.include(
        "not sent, because Zuora has refused a new token. Check ZUORA_CLIENT_ID",
      );
    }),
  );

  it(
    "does not blame the credentials for a firewall's refusal",
    withClient(async ({ get, fail }) => {
      const page = { headers: { "Content-Type": "text/html" }, body: "<h1>Blocked</h1>" };
      fail({ kind: "reply", status: 403, ...page }, 1, isToken);
      expect((await failureOf(get())).message)
        .to.include("gateway or proxy")
        .and.not.include("ZUORA_CLIENT_ID");
    }),
  );

  it(
    "is asked for once with a wrong secret, and the error names the cure",
    withClient({ env: { ZUORA_CLIENT_SECRET: "wrong" } }, async ({ zuora, get }) => {
      await failureOf(get());
      expect(steady(await failureOf(get()))).to.equal(
        "POST /oauth/token: Zuora said: Bad client credentials (HTTP 401, request id <id>). " +
          "Check ZUORA_CLIENT_ID and ZUORA_CLIENT_SECRET. Refresh and destroy use the credentials stored by the last `up`: " +
          "after a rotation, set those variables or pass --run-program.",
      );
      expect(zuora.requests).to.have.length(1);
    }),
  );

  it(
    "is asked for again after a passing failure",
    withClient(async ({ get, fail, tokens }) => {
      fail({ kind: "gateway" }, 1, isToken);
      fail({ kind: "rate-limit" }, 1, isToken);
      await get();
      expect(tokens().map(({ status }) => status)).to.deep.equal([502, 429, 200]);
    }),
  );

  it(
    "does not pass its endpoint's 404 off as a missing object",
    withClient(async ({ get, fail }) => {
      fail(
        { kind: "reply", status: 404, body: { reasons: [{ code: 50000040, message: "No." }] } },
        1,
        isToken,
      );
      const error = await failureOf(get());
      expect(error.kind).to.equal("fatal");
      expect(error.message).to.include("Check zuora:environment or zuora:baseUrl");
    }),
  );
});
