import { expect } from "chai";
import { after, before, describe, it } from "mocha";
import { apply, plan } from "../../gitops";
import { storedSchedules } from "../../gitops/engine/state";
import { PaymentSchedule } from "../../sdk";
import { killEngine } from "../faults/kill-engine";
import { failureOf, Rig } from "./rig";

const COUNT = 60;

describe("an apply of many schedules, on the real engine", () => {
  let rig;
  const program = (firstAmount) => () => {
    for (let n = 0; n < COUNT; n++) {
      const items = [{ scheduledDate: "2027-01-15", amount: n === 0 ? firstAmount : 100 }];
      new PaymentSchedule(`plan-${n}`, { accountNumber: `B${n}`, items });
    }
  };

  before(async () => {
    rig = await Rig.start();
    for (let n = 0; n < COUNT; n++) rig.zuora.addAccount({ accountNumber: `B${n}` });
  });
  after(() => rig.close());

  it("saves no state on the way, and if it is killed, the same plan finishes it with nothing created twice", async () => {
    rig.program = program(100);
    const reviewed = await plan(rig.stack);
    const stopListening = rig.zuora.onRequest(({ path }) => {
      if (path.endsWith("/batch") && rig.zuora.paymentSchedules().length > 0) killEngine(rig.stack.name);
    });
    expect((await failureOf(apply(rig.stack, reviewed))).message).to.include("The apply did not finish");
    stopListening();
    await rig.stack.cancel();
    expect(await storedSchedules(rig.stack)).to.deep.equal([]);
    expect(rig.zuora.paymentSchedules()).not.to.deep.equal([]);

    await apply(rig.stack, reviewed);
    expect(rig.zuora.paymentSchedules()).to.have.length(COUNT);
  });

  it("reads the unchanged schedules once, and the changed one afresh before its write", async () => {
    rig.program = program(150);
    const reviewed = await plan(rig.stack);
    expect(reviewed.unchanged).to.equal(COUNT - 1);
    await apply(rig.stack, reviewed, {
      onProgress: (line) => void (line.startsWith("Applying") && rig.zuora.clearRequests()),
    });
    const [{ id, items }] = rig.schedulesOf("B0");
    const requests = rig.zuora.requests.map(({ method, path }) => `${method} ${path}`);
    expect(new Set(requests.filter((line) => line.includes("payment-schedule")))).to.deep.equal(
      new Set([`GET /v1/payment-schedules/${id}`, `PUT /v1/payment-schedule-items/${items[0].id}`]),
    );
    expect(rig.held("B0")).to.deep.equal([["2027-01-15 150 Pending"]]);
    expect((await plan(rig.stack)).schedules).to.deep.equal([]);
  });
});
