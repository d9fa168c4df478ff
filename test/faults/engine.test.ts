import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { after, before, describe, it } from "mocha";
import { startEmulator } from "../../emulator";
import { InvoiceSchedule, PaymentSchedule } from "../../sdk";
import { ensureEngine } from "../../tools/engine";
import { createLocalStack } from "../../tools/local-stack";
import { failureOf, pinToken } from "../client/support";
import { itemsOf, routesOf, writesIn } from "../support/world";
import { killEngine } from "./kill-engine";
import { on } from "./support";

/** The tests of a suite are steps of one story, since each run of the engine takes seconds. */
function tenantAndStack(optionsFor) {
  const scene = { zuora: undefined, local: undefined };
  before(async function () {
    // The first run on a machine may have to build the engine.
    this.timeout(0);
    await ensureEngine();
    scene.zuora = await startEmulator({
      switches: { idempotencyKeys: "ignored", duplicateNumber: "accepted" },
    });
    scene.local = await createLocalStack(optionsFor(scene.zuora));
  });
  after(async () => {
    await scene.local?.dispose();
    await scene.zuora?.close();
  });
  return scene;
}

describe("on the real engine, a run that is killed", () => {
  const dates = ["2027-01-15"];
  const program = async () => {
    const items = dates.map((scheduledDate) => ({ scheduledDate, amount: 100 }));
    new PaymentSchedule("plan", { accountNumber: "A00000001", items });
    const scheduleItems = [{ runDate: "2027-03-01", amount: 800 }];
    new InvoiceSchedule("bills", { accountKey: "A00000003", orders: ["O-00001446"], scheduleItems });
  };
  const scene = tenantAndStack((zuora) => ({ program, stack: "to-be-killed", env: zuora.env }));

  async function killAfter(when) {
    const { zuora, local } = scene;
    const killed = [];
    const stop = zuora.onRequest((request, phase) => {
      if (phase === "after" && when(request)) killed.push(...killEngine(local.stack.name));
    });
    await failureOf(local.stack.up());
    stop();
    expect(killed.join("\n"))
      .to.match(/pulumi.* up /)
      .and.match(/dynamic-provider|pulumi-nodejs/);
    await local.stack.cancel();
  }

  async function expectRerunToConverge() {
    const { zuora, local } = scene;
    zuora.clearRequests();
    await local.stack.up();
    expect(routesOf(writesIn(zuora.requests)).filter((route) => route.includes("payment"))).to.deep.equal([]);
    expect(zuora.paymentSchedules().map(itemsOf)).to.deep.equal([dates.map((date) => `${date} 100 Pending`)]);
    expect(zuora.invoiceSchedules().map(itemsOf)).to.deep.equal([["2027-03-01 800 Pending"]]);
    expect((await local.stack.preview()).changeSummary).to.deep.equal({ same: 3 });
  }

  it("in mid-create creates nothing twice", async () => {
    await killAfter(on("POST", /batch$/));
    await expectRerunToConverge();
  });

  it("in mid-update adds nothing twice", async () => {
    dates.push("2027-02-15");
    await killAfter(on("POST", /items$/));
    await expectRerunToConverge();
  });

  it("and loses its state finds every schedule again", async () => {
    const { stack } = scene.local;
    const { version, deployment } = await stack.exportStack();
    await stack.importStack({ version, deployment: { ...deployment, resources: [] } });
    await expectRerunToConverge();
    expect(writesIn(scene.zuora.requests)).to.deep.equal([]);
  });
});

describe("on the real engine, a create that fails halfway", () => {
  const program = async () => {
    const terms = { startDate: "2027-01-15", period: "Monthly", occurrences: 2, amount: 100 } as const;
    new PaymentSchedule("plan", { accountNumber: "A00000001", ...terms, skip: ["2027-01-15"] });
  };
  const [markers, printed] = [[], []];
  const captured = { onOutput: (text) => printed.push(text), onError: (text) => printed.push(text) };
  const scene = tenantAndStack((zuora) => {
    zuora.rotateSecret();
    const { ZUORA_CLIENT_SECRET: value, ...env } = zuora.env;
    markers.push(value);
    return { program, env, config: { "zuora:clientSecret": { value, secret: true } } };
  });

  it("says so once, with no stack", async () => {
    const { zuora, local } = scene;
    markers.push(await pinToken(zuora));
    const body = { reasons: [{ code: 50000030, message: `Not with ${markers.join(" or ")}.` }] };
    zuora.injectFault({ when: on("PUT", /skip$/), fault: { kind: "reply", status: 400, body } });
    await failureOf(local.stack.up(captured));
    zuora.clearFaults();
    expect(printed.join(""))
      .to.match(/plan: the schedule exists in Zuora but is not finished\. PUT .*Not with \[secret\]/)
      .and.not.match(/^\s+at .*provider/m);
  });

  it("names the cure when a refresh meets a rotated secret", async () => {
    scene.zuora.rotateSecret();
    await failureOf(scene.local.stack.refresh(captured));
    expect(printed.join("")).to.include("after a rotation, set those variables or pass --run-program");
  });

  it("is refreshed and destroyed with the new secret in the environment", async () => {
    const { zuora, local } = scene;
    Object.assign(local.stack.workspace.envVars, zuora.env);
    markers.push(zuora.env.ZUORA_CLIENT_SECRET, await pinToken(zuora));
    await local.stack.refresh(captured);
    await local.stack.destroy(captured);
    expect(zuora.paymentSchedules().map(itemsOf)).to.deep.equal([
      ["2027-01-15 100 Canceled", "2027-02-15 100 Canceled"],
    ]);
  });

  it("leaves no secret or token in any file or output", () => {
    const files = readdirSync(path.dirname(scene.local.workDir), { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => readFileSync(path.join(entry.parentPath, entry.name), "utf8"))
      .join("\n");
    expect(files, "the history holds the schedule's state").to.include("__memory");
    expect(markers.filter((marker) => (files + printed.join("")).includes(marker))).to.deep.equal([]);
  });
});
