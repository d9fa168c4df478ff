import * as pulumi from "@pulumi/pulumi";
import { expect } from "chai";
import { after, before, describe, it } from "mocha";
import { apply, plan, StalePlanError } from "../../gitops";
import { PaymentSchedule } from "../../sdk";
import { actionsOf, failureOf, Rig } from "./rig";
import { planOf } from "./samples";

const instalments = (accountNumber, first, second = 200) => ({
  accountNumber,
  items: [
    { scheduledDate: "2027-01-15", amount: first },
    { scheduledDate: "2027-02-15", amount: second },
  ],
});

const OTHER_PROVIDER =
  'exports.handler = () => ({ create: async () => ({ id: "1", outs: { text: "later" } }) });';
const other = (name) =>
  new pulumi.CustomResource("pulumi-nodejs:dynamic:Resource", name, {
    __provider: OTHER_PROVIDER,
    text: undefined,
  });

// Engine runs are slow, so these share one stack, and each begins where the one before it ended.
describe("plan and apply, on the real engine", () => {
  let rig, reviewed, variables;
  const renamedArgs = { ...instalments("A00000004", 100), paymentScheduleNumber: "PS-KEPT" };

  const secondProgram = (amount) => () => {
    new PaymentSchedule("new-name", renamedArgs);
    const dependsOn = [new PaymentSchedule("moved", instalments("A00000006", 100)), other("note")];
    new PaymentSchedule("edited", instalments("A00000001", 100, amount), { dependsOn });
  };

  before(async () => {
    rig = await Rig.start({ config: { "zuora:noticeDays": "1" } });
    variables = { ...rig.stack.workspace.envVars };
    rig.program = () => {
      new PaymentSchedule("edited", instalments("A00000001", 100));
      new PaymentSchedule("dropped", instalments("A00000002", pulumi.secret("777.77")));
      new PaymentSchedule("retained", instalments("A00000003", 100), { retainOnDelete: true });
      new PaymentSchedule("old-name", renamedArgs);
      new PaymentSchedule("moved", instalments("A00000005", 100));
    };
    await rig.stack.up();
    rig.takeWrites();
  });
  after(() => rig.close());

  it("plans removals, renames, replacements and other resources, with no write and no secret", async () => {
    rig.program = secondProgram(250);
    reviewed = await plan(rig.stack);

    expect(actionsOf(reviewed)).to.deep.equal({
      ...{ dropped: "remove", edited: "update", moved: "replace" },
      ...{ "new-name": "adopt", "old-name": "forget", retained: "forget" },
    });
    expect(
      reviewed.schedules[0].items.map(({ action, before }) => `${action} ${before.amount}`),
    ).to.deep.equal(["cancel [secret]", "cancel [secret]"]);
    expect(reviewed.others.map(({ op, type }) => `${op} ${type}`)).to.deep.equal([
      "create pulumi-nodejs:dynamic:Resource",
    ]);
    expect(reviewed).to.deep.nested.include({ project: "billing", stack: "dev", "tenant.id": "10001" });
    expect(JSON.stringify(reviewed))
      .not.to.contain("777.77")
      .and.not.contain(rig.zuora.env.ZUORA_CLIENT_SECRET);
    expect(rig.takeWrites()).to.deep.equal([]);
    expect(rig.stack.workspace.envVars).to.deep.equal(variables);
  });

  it("writes nothing and shows the difference when the program has moved", async () => {
    rig.program = secondProgram(999);
    const error = await failureOf(apply(rig.stack, reviewed));

    expect(error).to.be.instanceOf(StalePlanError);
    expect(error.message).to.match(/edited, as reviewed:.*200.00 -> 250.00.*and now:.*200.00 -> 999.00/s);
    expect(error.message).not.to.contain("dropped");
    expect(rig.takeWrites()).to.deep.equal([]);
  });

  it("stops at the write when Zuora moves after the check", async () => {
    rig.program = secondProgram(250);
    const { id } = rig.schedulesOf("A00000001")[0].items[1];
    const editInZuora = (amount) => rig.zuora.call("PUT", `/v1/payment-schedule-items/${id}`, { amount });
    let [isApplying, edit] = [false, undefined];
    const stopListening = rig.zuora.onRequest(async () => {
      if (isApplying) await (edit ??= editInZuora(50));
    });
    const onProgress = (line) => void (isApplying ||= line.startsWith("Applying"));
    const error = await failureOf(apply(rig.stack, reviewed, { onProgress }));
    stopListening();

    expect(error.message)
      .to.contain("edited: this change is not in the reviewed plan")
      .and.contain("50.00 -> 250.00");
    expect(error.message).not.to.match(/Diagnostics|stderr|\n +at /);
    expect(
      rig.zuora.requests.filter(({ method, path }) => method === "PUT" && path.includes(id)),
    ).to.deep.equal([]);
    expect(rig.held("A00000001")).to.deep.equal([["2027-01-15 100 Pending", "2027-02-15 50 Pending"]]);
    expect(rig.stack.workspace.envVars).to.deep.equal(variables);
    await editInZuora(200);
  });

  it("finishes a half-done apply, though an item that the plan does not touch was collected", async () => {
    rig.zuora.setItemStatus(rig.schedulesOf("A00000001")[0].items[0].id, "Processed");
    expect(await rig.applyFully(reviewed)).to.include({ outcome: "resumed" });

    const [pending, cancelled] = ["Pending", "Canceled"].map((status) => (first) => [
      `2027-01-15 ${first} ${status}`,
      `2027-02-15 200 ${status}`,
    ]);
    expect([1, 2, 3, 4, 5, 6].map((n) => rig.held(`A0000000${n}`))).to.deep.equal([
      [["2027-01-15 100 Processed", "2027-02-15 250 Pending"]],
      [cancelled(777.77)],
      [pending(100)],
      [pending(100)],
      [cancelled(100)],
      [pending(100)],
    ]);
    rig.takeWrites();
  });

  it("writes nothing when the same plan is applied twice", async () => {
    expect(await apply(rig.stack, reviewed)).to.include({ outcome: "already-applied" });
    expect(rig.takeWrites()).to.deep.equal([]);
  });

  it("refuses a plan of another tenant or stack before it runs the program", async () => {
    rig.program = () => expect.fail("The program ran.");
    const foreign = (parts) => failureOf(apply(rig.stack, planOf([], parts)));
    expect((await foreign({ stack: "prod" })).message).to.contain('"billing/prod", not for "billing/dev"');
    expect((await foreign({ tenant: { host: "localhost", id: "7" } })).message).to.match(
      /tenant 7 .* tenant 10001/,
    );
  });

  it("starts no engine once it is told to stop", async () => {
    rig.program = () => expect.fail("The program ran.");
    const error = await failureOf(apply(rig.stack, reviewed, { signal: AbortSignal.abort() }));
    expect(error.message).to.equal("Stopped on request.");
    expect(rig.stack.workspace.envVars).to.deep.equal(variables);
  });

  it("fails a plan in which Pulumi forces a replacement", async () => {
    rig.program = secondProgram(250);
    const { urn } = reviewed.schedules.find(({ name }) => name === "moved");
    const state = await rig.stack.exportStack();
    const taint = (resource) => (resource.urn === urn ? { ...resource, taint: true } : resource);
    await rig.stack.importStack({
      ...state,
      deployment: { ...state.deployment, resources: state.deployment.resources.map(taint) },
    });
    const error = await failureOf(plan(rig.stack));
    await rig.stack.importStack(state);

    expect(error.message).to.match(/^moved: Pulumi would cancel this schedule and create it again/);
  });

  it("says which value cannot be reviewed yet", async () => {
    rig.program = () => {
      secondProgram(250)();
      new PaymentSchedule("waiting", { ...instalments("A00000007", 100), description: other("source").text });
    };
    expect((await failureOf(plan(rig.stack))).message).to.match(
      /^waiting: cannot be reviewed, because description waits/,
    );
  });

  it("shows the provider's error once, and nothing of Pulumi's dump", async () => {
    rig.program = () => new PaymentSchedule("bad", instalments("A00000008", -1));
    expect((await failureOf(plan(rig.stack))).message).to.equal(
      "bad: items[0].amount: -1 must be more than zero",
    );
  });

  it("shows Pulumi's diagnostics when the program throws", async () => {
    rig.program = () => {
      throw new Error("the spreadsheet is missing");
    };
    const { message } = await failureOf(plan(rig.stack));
    expect(message)
      .to.contain("Error: the spreadsheet is missing")
      .and.contain("engine.test.ts")
      .and.not.contain("stderr");
    expect(rig.takeWrites()).to.deep.equal([]);
  });
});
