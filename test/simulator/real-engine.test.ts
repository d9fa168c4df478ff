import { expect } from "chai";
import { describe, it } from "mocha";
import { inWorld, payment } from "../support/world";
import { differencesFromRealEngine } from "./real-engine/replay";

const plan = (accountNumber, amount, options, more) =>
  payment({ accountNumber, items: [{ scheduledDate: "2027-01-15", amount }], ...more }, options);

describe("the stand-in for the engine", () => {
  it(
    "makes the calls that the real engine makes, under Pulumi's flags and options",
    inWorld(async (world) => {
      const runs = [];
      const up = async (program, options = {}) => {
        const before = { state: new Map(world.state), stackName: world.stackName };
        const result = await world.up(program, options);
        runs.push({ operation: "up", program, options, before, result, state: new Map(world.state) });
        return result;
      };
      const follower = plan("A00000002", 100, { replaceWith: ["leader"] });
      const kept = {
        forced: plan("A00000003", 100),
        twin: plan("A00000003", 50, {}, { paymentScheduleNumber: "TWIN" }),
      };
      await up({
        leader: plan("A00000001", 100),
        follower,
        ...kept,
        old: plan("A00000004", 100),
        gone: plan("A00000005", 100),
      });

      // The provider cancels nothing for a follower, so only one that has ended can be replaced.
      await world.inZuora("PUT", `/v1/payment-schedules/${world.state.get("follower").id}/cancel`, {
        cancelDate: "2026-12-01",
      });
      const renamed = plan("A00000004", 120, { aliases: ["old"] });
      const changed = { leader: plan("A00000011", 100), follower, ...kept, renamed };
      const refused = plan("A00000006", 100, {}, { customFields: { Unknown__c: "x" } });
      const second = await up({ ...changed, refused }, { replace: ["forced"], continueOnError: true });
      expect(second.ops).to.include({
        leader: "replace",
        follower: "replace",
        renamed: "update",
        gone: "delete",
      });
      expect(second.failures).to.have.property("refused");

      const { twin, ...rest } = changed;
      const third = await up({ ...rest, renamed: plan("A00000004", 130) }, { target: ["twin", "forced"] });
      expect(third.ops).to.deep.equal({ twin: "delete", forced: "same" });

      expect(await differencesFromRealEngine(runs)).to.deep.equal([]);
    }),
  );
});
