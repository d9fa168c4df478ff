import { expect } from "chai";
import { describe, it } from "mocha";
import { ACCOUNT, failureOf, steady, withClient } from "./support";

const reply = (status, body, headers = {}) => ({ kind: "reply", status, body, headers });
const reasons = (code, message) => ({ success: false, reasons: [{ code, message }] });
const RUN_AGAIN = "Run again: the next run reads Zuora first, so nothing is done twice.";

const TRANSIENT = {
  "a dropped connection": { kind: "drop-before" },
  "a lock": { kind: "locked" },
  "a request in flight": { kind: "in-flight" },
  "a 500": { kind: "server-error" },
  "a gateway's page": { kind: "gateway" },
  "half a 404": reply(404, '{"reasons": [{"co', { "Content-Type": "application/json" }),
  "half a reply": { kind: "truncated" },
  "a lock under HTTP 200": reply(200, reasons(50000050, "Locked.")),
  "a system error under HTTP 200": reply(200, reasons("SystemError", "Oops.")),
};

describe("retries", () => {
  for (const [name, fault] of Object.entries(TRANSIENT)) {
    it(
      `repeat a read after ${name}`,
      withClient(async ({ get, fail, sent }) => {
        fail(fault, 2);
        expect((await get()).basicInfo.accountNumber).to.equal("A00000001");
        expect(sent()).to.have.length(3);
      }),
    );

    it(
      `leave a write to the caller after ${name}`,
      withClient(async ({ write, fail, sent }) => {
        fail(fault);
        expect((await failureOf(write())).isTransient).to.equal(true);
        expect(sent()).to.have.length(1);
      }),
    );
  }

  it(
    "stop after six tries, with waits that double and are jittered",
    withClient(async ({ get, fail, sent, sleeps }) => {
      fail({ kind: "server-error" }, Infinity);
      await failureOf(get());
      expect(sent()).to.have.length(6);
      const shares = sleeps.map((ms, n) => ms / (500 * 2 ** n));
      for (const share of shares) expect(share).to.be.within(0.5, 1);
      expect(new Set(shares).size).to.equal(5);
    }),
  );

  it(
    "honour Retry-After on a 503",
    withClient(async ({ get, fail, sleeps }) => {
      fail(reply(503, "Down", { "Retry-After": "30" }));
      await get();
      expect(sleeps[0]).to.be.within(30_000, 30_500);
    }),
  );

  it(
    "tell the two meanings of 409 apart",
    withClient(async ({ write, fail }) => {
      fail({ kind: "locked" });
      fail({ kind: "in-flight" });
      expect([(await failureOf(write())).kind, (await failureOf(write())).kind]).to.deep.equal([
        "locked",
        "in-flight",
      ]);
    }),
  );

  for (const kind of ["hang", "stall"]) {
    it(
      `give up on a ${kind} at the deadline`,
      withClient(async ({ client, get, write, fail }) => {
        await get();
        fail({ kind });
        client.system.timing.timeoutMs = 100;
        expect(steady(await failureOf(write()))).to.equal(
          `POST /v1/payment-schedules: no answer from <host> (no whole reply in 0.1 s). ${RUN_AGAIN}`,
        );
      }),
    );
  }
});

describe("an error", () => {
  for (const status of [400, 200]) {
    it(
      `under HTTP ${status} gives Zuora's reasons and request id, and is not retried`,
      withClient(async ({ get, fail, sent }) => {
        const both = [
          { code: 50000020, message: "Bad date." },
          { code: "50000030", message: "Too\nlate." },
        ];
        fail(reply(status, { success: false, reasons: both }));
        expect(steady(await failureOf(get()))).to.equal(
          `GET ${ACCOUNT}: Zuora said: Bad date. [50000020]; Too\\u000alate. [50000030] (HTTP ${status}, request id <id>). ` +
            "Correct the program, or the record in Zuora, and run again.",
        );
        expect(sent()).to.have.length(1);
      }),
    );
  }

  it(
    "for a page that is not JSON does not print the page",
    withClient(async ({ get, fail }) => {
      fail({ kind: "gateway", status: 504 }, Infinity);
      expect(steady(await failureOf(get()))).to.equal(
        `GET ${ACCOUNT}: the reply is not JSON, so it may be from a gateway or proxy (HTTP 504, request id <id>). ${RUN_AGAIN}`,
      );
    }),
  );

  it(
    "for a firewall's page is not taken as Zuora's refusal",
    withClient(async ({ write, fail }) => {
      fail(reply(400, "<h1>Blocked</h1>"));
      const { kind, message } = await failureOf(write());
      expect(kind).to.not.equal("rejected");
      expect(message).to.include("Check what stands between this machine and Zuora");
    }),
  );

  it(
    "for a missing permission points at the API user",
    withClient(async ({ get, fail }) => {
      fail(reply(403, reasons(50000010, "Not enabled.")));
      expect((await failureOf(get())).message).to.include("Check the API user's permissions");
    }),
  );
});
