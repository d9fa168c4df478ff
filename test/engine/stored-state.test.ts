import { expect } from "chai";
import { after, before, describe, it } from "mocha";
import { numberStem } from "../../provider/rules/payment/identity";
import { fixtureProgram } from "../fixtures/program";
import fixture from "../fixtures/state-format-1.json";
import { itemsOf } from "../support/world";
import { EngineStack, expectEmpty } from "./engine-stack";

describe("state of format 1 on the real engine", () => {
  let engine, preview, refresh, refreshedState;

  before(async () => {
    engine = await EngineStack.start();
    // The emulator's ids depend on nothing but the order of calls, so these come out as the state has them.
    for (const { method, path, body } of fixture.calls) await engine.inZuora(method, path, body);
    await engine.stack.importStack(fixture.state);
    engine.zuora.advanceTo("2027-01-31");
    preview = await engine.preview(fixtureProgram);
    refresh = await engine.refresh();
    refreshedState = await engine.stack.exportStack();
    await engine.destroy();
  });
  after(() => engine.close());

  it("previews empty, with no notice", () => {
    expectEmpty(preview);
    expect(preview.printed).to.equal("");
  });

  it("refreshes, and the secret stays one", () => {
    const outputs = (name) =>
      refreshedState.deployment.resources.find(({ urn }) => urn.endsWith(`::${name}`)).outputs;
    expect(refresh.writes).to.deep.equal([]);
    expect(outputs("monthly").nextPaymentDate).to.equal("2027-03-31");
    expect(outputs("arrears").nextPaymentDate).to.include({ plaintext: '"2027-02-15"' });
  });

  it("destroys", () => {
    const [arrears, monthly] = engine.zuora.paymentSchedules();
    expect(itemsOf(arrears)).to.deep.equal(["2027-01-15 1000 Processed", "2027-02-15 249.5 Canceled"]);
    expect(monthly.status).to.equal("Canceled");
    expect(engine.zuora.invoiceSchedules()).to.deep.equal([]);
  });
});

describe("a derived schedule number", () => {
  // Lost state is recovered by this number. With another recipe, a schedule would not be found again.
  it("is frozen", () => {
    const urn = "urn:pulumi:dev::billing::pulumi-nodejs:dynamic/zuora:PaymentSchedule::acme";
    expect(numberStem(urn, "13dff8b1d6e12fab9055d9eb1d960f7e")).to.equal("PS3P3M5D-A4E8C4ZDS");
  });
});
