import { expect } from "chai";
import { describe, it } from "mocha";
import ts from "typescript";
import { apply, drift, exportProgram, plan, StalePlanError } from "../../gitops";
import * as sdk from "../../sdk";
import { actionsOf, failureOf, Rig } from "./rig";

function programFrom(source) {
  const { outputText } = ts.transpileModule(source, { compilerOptions: { module: "commonjs" } });
  return () => new Function("require", "exports", outputText)(() => sdk, {});
}

describe("from Zuora to Git and back, on the real engine", () => {
  it("exports, adopts, refuses a plan that a payment run overtook, and ends with no drift", async () => {
    const rig = await Rig.start();
    const { zuora, stack } = rig;
    try {
      await zuora.call("POST", "/v1/payment-schedules", {
        accountNumber: "A00000001",
        items: [
          { scheduledDate: "2027-01-15", amount: 400 },
          { scheduledDate: "2027-02-15", amount: 350 },
        ],
      });
      const { program: exported } = await exportProgram({ accounts: ["A00000001"], stack });
      rig.program = programFrom(exported);
      const adoption = await plan(stack, { maxChange: 0, maxRemovals: 0 });
      expect(Object.values(actionsOf(adoption))).to.deep.equal(["adopt"]);
      await rig.applyFully(adoption);
      expect(rig.takeWrites()).to.deep.equal([]);

      const corrected = exported.replace("2027-02-15", "2027-02-26");
      rig.program = programFrom(corrected.replace("2027-01-15", "2027-01-29"));
      const postponement = await plan(stack);
      expect(Object.values(actionsOf(postponement)), JSON.stringify(postponement)).to.deep.equal(["update"]);
      expect(postponement.schedules[0].items.map(({ after }) => after.date)).to.deep.equal([
        "2027-01-29",
        "2027-02-26",
      ]);

      zuora.advanceTo("2027-01-15");
      const refusal = await failureOf(apply(stack, postponement));
      expect(refusal).to.be.instanceOf(StalePlanError);
      expect(refusal.message).to.contain("nothing was written").and.contain("2027-01-15");
      expect(refusal.message).not.to.match(/Diagnostics|stderr|\n +at /);
      expect(rig.takeWrites()).to.deep.equal([]);

      rig.program = programFrom(corrected);
      await apply(stack, await plan(stack));
      expect(rig.takeWrites()).to.deep.equal(["PUT /v1/payment-schedule-items/{id}"]);
      expect(rig.held("A00000001")).to.deep.equal([["2027-01-15 400 Processed", "2027-02-26 350 Pending"]]);

      zuora.advanceTo("2027-03-01");
      expect(await drift(stack)).to.include({ clean: true });
      expect(zuora.collections().map(({ amount }) => Number(amount))).to.deep.equal([400, 350]);
    } finally {
      await rig.close();
    }
  });
});
