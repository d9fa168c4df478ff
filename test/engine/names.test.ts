import { expect } from "chai";
import { after, before, describe, it } from "mocha";
import { PaymentSchedule } from "pulumi-zuora-schedules";
import { EngineStack, expectEmpty, payments } from "./engine-stack";

const declare = (name, accountNumber, amounts, opts) =>
  new PaymentSchedule(name, { accountNumber, items: payments(amounts) }, opts);

describe("names that change, on the real engine", () => {
  let engine, renamedStack, stateLost;
  const charged = (account) =>
    engine.zuora
      .collections()
      .flatMap((one) => (one.accountNumber === account ? `${one.date} ${Number(one.amount)}` : []));

  before(async function () {
    this.timeout(300_000);
    engine = await EngineStack.start();
    engine.addAccounts("reused", "single");
    const single = (amount) => void declare("single", "single", { "2027-01-15": amount });
    const kept = (name, opts) => void declare(name, "reused", { "2027-01-15": 100 }, opts);
    // If Pulumi came to "old" first, the provider could not tell whose schedule it finds, and would refuse.
    const both = () => {
      single(100);
      const dependsOn = declare("new", "reused", { "2027-01-15": 100 });
      declare("old", "reused", { "2027-05-15": 70 }, { dependsOn });
    };
    await engine.up(() => (single(100), kept("old")));
    await engine.up(() => (single(100), kept("new", { aliases: [{ name: "old" }] })));
    await engine.up(both);

    await engine.stack.rename({ stackName: "prod" });
    engine.stack = await engine.stack.constructor.select("prod", engine.stack.workspace);
    renamedStack = await engine.up(both);
    expectEmpty(await engine.preview(both));
    const { version, deployment } = await engine.stack.exportStack();
    await engine.stack.importStack({ version, deployment: { ...deployment, resources: [] } });
    stateLost = await engine.failing("up", () => single(120));
    engine.zuora.advanceTo("2027-12-31");
  });
  after(() => engine?.close());

  it("gives a new plan its own schedule under a name that a renamed resource once had", () => {
    expect(charged("reused")).to.deep.equal(["2027-01-15 100", "2027-05-15 70"]);
  });

  it("charges once when a renamed stack loses its state and the amount changes", () => {
    expect(renamedStack.block("single")).to.include("Add adopt:");
    expect(stateLost.errors.join()).to.include("could charge the customer twice");
    expect(charged("single")).to.deep.equal(["2027-01-15 100"]);
  });
});
