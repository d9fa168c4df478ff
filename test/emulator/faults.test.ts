import { expect } from "chai";
import { describe, it } from "mocha";
import type { Fault, LoggedRequest } from "../../emulator";
import { MONTHLY, PAYMENTS, rejectionOf, signIn, useTenants } from "./support";

const KEY = { "idempotency-key": "k" };
const when = ({ path }: LoggedRequest): boolean => path === PAYMENTS;

describe("emulator: faults", () => {
  const start = useTenants();

  const answered: [fault: Fault, status: number, body: RegExp, committed: number, statusOnResend: number][] =
    [
      [{ kind: "rate-limit", window: "hour" }, 429, /for the hour/, 0, 200],
      [{ kind: "concurrency-limit" }, 429, /50000070/, 0, 200],
      [{ kind: "locked" }, 409, /"code":\d{6}50\b/, 0, 409],
      [{ kind: "in-flight" }, 409, /^{"message"/, 1, 200],
      [{ kind: "server-error" }, 500, /SystemError/, 0, 500],
      [{ kind: "server-error", committed: true }, 500, /SystemError/, 1, 500],
      [{ kind: "gateway" }, 502, /^<html>/, 0, 200],
      [{ kind: "gateway", status: 504, committed: true }, 504, /Gateway Timeout/, 1, 200],
      [{ kind: "truncated" }, 200, /^{"id":(?!.*"success")/, 1, 200],
      [{ kind: "missing-endpoint" }, 404, /50000040.*The endpoint \/v1\/payment-schedules does not/, 0, 200],
      [{ kind: "no-route" }, 404, /no Route matched/, 0, 200],
      [{ kind: "redirect", location: "/elsewhere" }, 307, /^$/, 0, 200],
      [{ kind: "reply", status: 200, body: { success: false } }, 200, /^{"success":false}$/, 0, 200],
    ];
  for (const [fault, status, body, committed, statusOnResend] of answered) {
    it(`answers ${status} for ${JSON.stringify(fault)}, and ${statusOnResend} to the same key`, async () => {
      const { zuora } = await start();
      const send = await signIn(zuora);
      zuora.injectFault({ when, fault });
      const response = await send("POST", PAYMENTS, MONTHLY, KEY);
      expect(response.status).to.equal(status);
      expect(await response.text()).to.match(body);
      expect(zuora.paymentSchedules()).to.have.length(committed);
      expect((await send("POST", PAYMENTS, MONTHLY, KEY)).status).to.equal(statusOnResend);
      expect(zuora.paymentSchedules()).to.have.length(statusOnResend === 200 ? 1 : committed);
    });
  }

  for (const [kind, committed] of [
    ["drop-before", 0],
    ["drop-after", 1],
  ] as const) {
    it(`closes the socket for ${kind}`, async () => {
      const { zuora } = await start();
      const send = await signIn(zuora);
      zuora.injectFault({ when, fault: { kind } });
      expect((await rejectionOf(send("POST", PAYMENTS, MONTHLY))).message).to.equal("fetch failed");
      expect(zuora.paymentSchedules()).to.have.length(committed);
      expect(zuora.requests[1]).to.include({ status: 0, fault: kind });
    });
  }

  it("sends the headers of a stalled reply, whose body never completes", async () => {
    const { zuora } = await start();
    const send = await signIn(zuora);
    zuora.injectFault({ when, fault: { kind: "stall", committed: true } });
    const response = await send("POST", PAYMENTS, MONTHLY);
    expect([response.status, zuora.paymentSchedules().length]).to.deep.equal([200, 1]);
    const [error] = await Promise.all([rejectionOf(response.text()), zuora.close()]);
    expect(error.message).to.equal("terminated");
  });

  it("serves other requests while one hangs, and still closes", async () => {
    const { zuora } = await start();
    const send = await signIn(zuora);
    zuora.injectFault({ when, fault: { kind: "hang", committed: true } });
    const handled = new Promise<void>((resolve) =>
      zuora.onRequest((_, phase) => void (phase === "after" && resolve())),
    );
    const hanging = rejectionOf(send("POST", PAYMENTS, MONTHLY));
    await handled;
    expect(await (await send("GET", PAYMENTS)).json()).to.have.length(1);
    await zuora.close();
    expect((await hanging).message).to.equal("fetch failed");
  });

  it("hits as many matching requests as it is told to", async () => {
    const { zuora } = await start();
    const send = await signIn(zuora);
    zuora.injectFault({ when, times: 2, fault: { kind: "rate-limit", retryAfterSeconds: 3 } });
    const waits: (string | null)[] = [];
    for (const path of [PAYMENTS, "/v1/accounts/A00000001", PAYMENTS, PAYMENTS]) {
      waits.push((await send("GET", path)).headers.get("retry-after"));
    }
    expect(waits).to.deep.equal(["3", null, "3", null]);
    zuora.injectFault({ when, fault: { kind: "no-route" } });
    zuora.clearFaults();
    expect((await send("GET", PAYMENTS)).status).to.equal(200);
  });
});
