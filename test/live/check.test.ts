import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect } from "chai";
import { describe, it } from "mocha";
import { SWITCHES } from "../../emulator";
import { ENVIRONMENTS } from "../../provider/zuora/settings";
import { probeSwitch, runLiveCheck } from "../../tools/live/check";
import { cleanUp } from "../../tools/live/clean-up";
import { hostRefusal } from "../../tools/live/guard";
import { Sandbox } from "../../tools/live/sandbox";
import { inWorld, writesIn } from "../support/world";

const TARGET = { account: "A00000003", order: "O-00001446" };

/** Gives the account what the optional probes need. */
function extrasIn({ zuora }) {
  const accountNumber = TARGET.account;
  const { number } = zuora.addInvoice({ accountNumber, number: "INV-LIVE", balance: 10 });
  return { invoice: number, payment: zuora.addPayment({ accountNumber, amount: 1 }).id };
}

const NEVER_PROBED = [
  ...["statusAfterFailedPayment", "completedScheduleUpdate", "statusWhenDocumentIsPaid"],
  ...["scheduleListCapped", "processedInvoiceItemChange", "processedActualAmount", "putWithoutContentType"],
];
const PROBED = Object.keys(SWITCHES).filter((name) => !NEVER_PROBED.includes(name));

async function check(world, options = {}) {
  const lines = [];
  const hasPassed = await runLiveCheck({
    ...{ env: world.zuora.env, system: world.system, ...TARGET, ...options },
    report: (line) => lines.push(line),
    log: () => undefined,
  });
  const resultOf = (name) => lines.find((line) => line.startsWith(`  ${name} `))?.slice(33);
  return { hasPassed, text: lines.join("\n"), resultOf };
}

function expectNothingPending({ zuora }) {
  const items = zuora.paymentSchedules().flatMap(({ items }) => items);
  expect(items.filter(({ status }) => status === "Pending")).to.deep.equal([]);
  expect(items.flatMap(({ psiPayments }) => psiPayments)).to.deep.equal([]);
  expect(zuora.invoiceSchedules()).to.deep.equal([]);
}

describe("the live check's guard", () => {
  it("allows Zuora's sandboxes and loopback, and refuses every production address", () => {
    const allowed = Object.keys(ENVIRONMENTS).filter((name) => !hostRefusal(ENVIRONMENTS[name]));
    expect(allowed).to.deep.equal([
      "us1-sandbox",
      "us2-sandbox",
      "us-test",
      "eu-sandbox",
      "eu-test",
      "apac-test",
    ]);
    expect(hostRefusal("http://127.0.0.1:8080")).to.equal(undefined);
    expect(hostRefusal("https://REST.zuora.com:443")).to.match(
      /^rest.zuora.com is production.*Nothing was sent/,
    );
  });

  it("refuses an address that only looks like a sandbox", () => {
    for (const url of [
      "https://rest.test.zuora.com.example",
      "https://sandbox.example",
      "https://localhost.example",
      "https://rest.test.zuora.com:8443",
      "https://rest.test.zuora.com/proxy",
    ])
      expect(hostRefusal(url), url).to.include("not known to be a sandbox");
  });
});

describe("the live check's probes", () => {
  for (const name of PROBED) {
    it(
      `name each value of ${name}`,
      inWorld({ queryLagMs: Infinity }, async (world) => {
        const { zuora, system } = world;
        const target = { ...TARGET, ...extrasIn(world) };
        zuora.switches.standaloneDefault = name === "documentWithoutStandalone";
        for (const value of SWITCHES[name].values) {
          zuora.switches[name] = value;
          const sandbox = await Sandbox.open({ env: zuora.env, system, print: () => undefined, ...target });
          expect(await probeSwitch(sandbox, name)).to.deep.equal({ text: String(value) });
          await cleanUp(sandbox);
          expectNothingPending(world);
        }
      }),
    );
  }
});

describe("the live check", () => {
  for (const index of [0, 1]) {
    const switches = Object.fromEntries(
      Object.entries(SWITCHES).map(([name, { values }]) => [name, values[index]]),
    );
    it(
      `passes and reports every switch with all at their ${["first", "second"][index]} value`,
      inWorld({ switches, queryLagMs: Infinity }, async (world) => {
        world.zuora.catchUp();
        const { hasPassed, text, resultOf } = await check(world, extrasIn(world));
        expect(hasPassed, text).to.equal(true);
        expect(text.match(/created, updated and removed/g)).to.have.length(4);
        const hidden = ["documentWithoutStandalone", "cancelDateSelects"][index];
        for (const name of PROBED.filter((one) => one !== hidden))
          expect(resultOf(name), name).to.equal(String(switches[name]));
        for (const name of [...NEVER_PROBED, hidden]) expect(resultOf(name)).to.match(/^not probed: \w/);

        expectNothingPending(world);
        const left = world.zuora.paymentSchedules().map(({ paymentScheduleNumber }) => paymentScheduleNumber);
        expect(left).to.have.length(index * 3);
        expect(text).to.include(index === 0 ? "nothing is left" : `${left[0]} has nothing pending, but`);
        const dates = JSON.stringify(writesIn(world.zuora.requests)).match(
          /(?<=(scheduled|start|run)Date":")\d{4}/g,
        );
        expect(Math.min(...dates.map(Number))).to.equal(2031);
      }),
    );
  }

  it(
    "says what it cannot probe with no order, and leaves the account's own schedules alone",
    inWorld({ switches: { objectQuery: "missing", paymentItemsCapped: true } }, async (world) => {
      const items = [{ scheduledDate: "2031-01-15", amount: 1 }];
      await world.inZuora("POST", "/v1/payment-schedules", { accountNumber: TARGET.account, items });
      const before = world.zuora.paymentSchedules();
      const { hasPassed, text, resultOf } = await check(world, { order: undefined });
      expect(hasPassed, text).to.equal(true);
      expect(resultOf("invoice schedule")).to.equal("not run: needs --order");
      expect(resultOf("documentWithoutStandalone")).to.equal("not probed: needs --invoice");
      expect(resultOf("orderKeys")).to.equal("not probed: needs --order");
      expect(world.zuora.paymentSchedules()).to.deep.equal(before);
    }),
  );

  it(
    "writes nothing if the order has a schedule or the account is unknown",
    inWorld(async (world) => {
      const scheduleItems = [{ runDate: "2031-01-15", percentage: 100 }];
      await world.inZuora("POST", "/v1/invoice-schedules", {
        accountKey: TARGET.account,
        orders: [TARGET.order],
        scheduleItems,
      });
      expect(await check(world).catch(String)).to.include("already has an invoice schedule");
      expect(await check(world, { account: "A404" }).catch(String)).to.include(
        '"A404" is not in this tenant',
      );
      expect(writesIn(world.zuora.requests)).to.deep.equal([]);
    }),
  );

  it(
    "fails and still cleans up when Zuora refuses updates and loses a reply",
    inWorld(async (world) => {
      const body = { success: false, reasons: [{ code: 50000030, message: "Not today." }] };
      world.zuora.injectFault({
        when: ({ method, path }) => method === "PUT" && /[0-9a-f]{32}$/.test(path),
        times: Infinity,
        fault: { kind: "reply", status: 400, body },
      });
      world.zuora.injectFault({
        when: ({ method, path }) => method === "POST" && path === "/v1/payment-schedules",
        fault: { kind: "drop-after" },
      });
      const { hasPassed, text, resultOf } = await check(world);
      expect(hasPassed).to.equal(false);
      expect(resultOf("invoice schedule")).to.match(/^FAILED: .*Not today/);
      expect(resultOf("loweredOccurrences")).to.match(/^FAILED: .*Not today/);
      expect(text).to.include("A write got no answer");
      expect(world.zuora.paymentSchedules()).to.deep.equal([]);
      expectNothingPending(world);
    }),
  );

  it(
    "names a schedule that it could not cancel",
    inWorld(async (world) => {
      const interruption = new AbortController();
      world.zuora.onRequest(({ path }) => void (path.endsWith("/batch") && interruption.abort()));
      world.zuora.injectFault({
        when: ({ method }) => method === "PUT",
        times: Infinity,
        fault: { kind: "locked" },
      });
      const { hasPassed, text } = await check(world, { signal: interruption.signal });
      expect(hasPassed).to.equal(false);
      expect(text).to.include(
        `${world.payment.paymentScheduleNumber} may still be there, and must be removed by hand`,
      );
    }),
  );

  it(
    "cleans up after Ctrl-C, however often it is pressed",
    inWorld(async (world) => {
      const child = spawn(
        process.execPath,
        ["--require", "tsx/cjs", "tools/live/index.ts", "--order", TARGET.order],
        {
          env: { ...world.zuora.env, ZUORA_LIVE_ACCOUNT: TARGET.account },
        },
      );
      let output = "";
      child.stdout.on("data", (chunk) => (output += chunk));
      const noticed = once(child.stderr, "data");
      world.zuora.onRequest(async ({ path }, phase) => {
        if (phase !== "after" || !/\/(pause|resume)$/.test(path)) return;
        child.kill("SIGINT");
        await noticed;
      });
      const [code] = await once(child, "close");
      expect(code, output).to.equal(130);
      expect(output).to.match(/invoice schedule +interrupted\n\nCleaned up: nothing is left/);
      expect(world.zuora.paymentSchedules()).to.deep.equal([]);
      expectNothingPending(world);
    }),
  );
});
