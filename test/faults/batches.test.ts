import { expect } from "chai";
import { describe, it } from "mocha";
import { inWorld, payment } from "../support/world";
import { manySchedules, on } from "./support";

const { seed, program } = manySchedules(8);
const isBatch = on("POST", /batch$/);
const ownersIn = ({ zuora }) =>
  zuora
    .paymentSchedules()
    .map((schedule) => Number(schedule.accountNumber.slice(1)))
    .sort();

for (const batchFailure of ["atomic", "partial"]) {
  const switches = {
    batchFailure,
    batchReplyOrder: "reversed",
    duplicateNumber: "accepted",
    idempotencyKeys: "ignored",
  };
  const options = { seed, switches, timing: { quietMs: 50 } };

  describe(`a batch that is ${batchFailure}`, () => {
    it(
      "creates all but the bad schedules, and gives each its own error",
      inWorld(options, async (world) => {
        const spoilt = (name, field) => payment({ ...program[name].args, customFields: { [field]: "x" } });
        const { errors } = await world.up({
          ...program,
          s3: spoilt("s3", "Three__c"),
          s7: spoilt("s7", "Seven__c"),
        });
        expect(errors.sort()).to.have.length(2);
        expect(errors[0]).to.match(/^s3: POST \S+batch: Zuora said: .*Three__c.*request id/);
        expect(errors[1]).to.match(/^s7: .*Seven__c/);
        expect(ownersIn(world)).to.deep.equal([1, 2, 4, 5, 6, 8]);

        await world.apply(program);
        expect(ownersIn(world)).to.deep.equal([1, 2, 3, 4, 5, 6, 7, 8]);
        for (const { id, accountNumber } of world.zuora.paymentSchedules())
          expect(world.state.get(`s${Number(accountNumber.slice(1))}`).id).to.equal(id);
      }),
    );
  });
}

describe("a batch", () => {
  const options = { seed, switches: { duplicateNumber: "accepted" }, timing: { quietMs: 50 } };

  it(
    "is not sunk by a schedule that makes Zuora answer 500",
    inWorld(options, async (world) => {
      const when = (request) => isBatch(request) && JSON.stringify(request.body).includes("A00000005");
      world.zuora.injectFault({ when, times: Infinity, fault: { kind: "server-error" } });
      const { errors } = await world.up(program);
      expect(errors).to.have.length(1);
      expect(errors[0]).to.match(/^s5: .*HTTP 500/);
      expect(ownersIn(world)).to.deep.equal([1, 2, 3, 4, 6, 7, 8]);
      world.zuora.clearFaults();
      await world.apply(program);
    }),
  );

  it(
    "whose reply leaves schedules out creates none of them again",
    inWorld(options, async (world) => {
      const fault = {
        kind: "reply",
        status: 200,
        body: { success: true, paymentSchedules: [] },
        committed: true,
      };
      world.zuora.injectFault({ when: isBatch, fault });
      await world.apply(program);
      expect(ownersIn(world)).to.deep.equal([1, 2, 3, 4, 5, 6, 7, 8]);
    }),
  );
});
