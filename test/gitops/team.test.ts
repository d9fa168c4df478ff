import { execFile } from "node:child_process";
import path from "node:path";
import { promisify } from "node:util";
import { expect } from "chai";
import { after, before, describe, it } from "mocha";
import { apply, plan, StalePlanError } from "../../gitops";
import { InvoiceSchedule, PaymentSchedule } from "../../sdk";
import { actionsOf, failureOf, Rig } from "./rig";

const item = (month, parts) => ({ scheduledDate: `2027-0${month}-15`, amount: 100, ...parts });
const on = (account, ...items) => ({ accountNumber: `A0000000${account}`, items });

// Engine runs are slow, so these share one stack, and each begins where the one before it ended.
describe("a team's week, on the real engine", () => {
  let rig, main;
  const declare = (schedules) => {
    rig.program = () => {
      for (const [name, args] of Object.entries(schedules))
        new (args.orders ? InvoiceSchedule : PaymentSchedule)(name, args);
    };
  };
  const planOf = (schedules) => (declare(schedules), plan(rig.stack));

  before(async () => {
    rig = await Rig.start();
    main = {
      acme: on(1, item(1)),
      early: on(2, item(1), item(2)),
      old: on(4, item(3)),
      named: { ...on(5, item(3)), paymentScheduleNumber: "PS-KEPT" },
    };
    declare(main);
    await rig.stack.up();
    rig.takeWrites();
  });
  after(() => rig.close());

  it("refuses the second of two pull requests that add the same instalment", async () => {
    const second = await planOf({ ...main, acme: on(1, item(1), item(2)) });
    main.acme = on(1, item(1), item(2, { key: "extra" }));
    declare(main);
    await rig.stack.up();
    rig.takeWrites();

    declare({ ...main, acme: on(1, item(1), item(2, { key: "extra" }), item(2)) });
    const error = await failureOf(apply(rig.stack, second));
    expect(error).to.be.instanceOf(StalePlanError);
    expect(error.message)
      .to.include("acme would not end as it was reviewed")
      .and.include("also have: 2027-02-15 100.00 USD");
    expect(rig.takeWrites()).to.deep.equal([]);
  });

  it("applies a plan that was made before an earlier merge was applied, and removes before it creates", async () => {
    const { early, ...withoutEarly } = main;
    const scheduleItems = [
      { runDate: "2027-03-01", percentage: 25 },
      { name: "Go-live", percentage: 75 },
    ];
    const a = {
      ...withoutEarly,
      acme: on(1, item(1, { amount: 150 }), item(2, { key: "extra" })),
      rollout: { accountKey: "A00000003", orders: ["O-00001446"], scheduleItems },
    };
    const { old, named, ...kept } = a;
    main = { ...kept, successor: on(4, item(4)), renamed: named };
    const reviewed = await planOf(main);
    declare(a);
    await rig.stack.up();
    rig.takeWrites();

    declare(main);
    const { outcome, plan: done } = await rig.applyFully(reviewed);
    expect([outcome, actionsOf(done)]).to.deep.equal([
      "applied",
      { named: "forget", old: "remove", renamed: "adopt", successor: "create" },
    ]);
    expect(rig.takeWrites()).to.deep.equal([
      "PUT /v1/payment-schedules/{id}/cancel",
      "POST /v1/payment-schedules/batch",
    ]);
    expect([rig.held("A00000004"), rig.held("A00000005")]).to.deep.equal([
      [["2027-03-15 100 Canceled"], ["2027-04-15 100 Pending"]],
      [["2027-03-15 100 Pending"]],
    ]);
  });

  it("does not start a successor if what it replaces was collected before it was removed", async () => {
    const { successor, ...rest } = main;
    const reviewed = await planOf({ ...rest, third: on(4, item(5)) });
    rig.zuora.setItemStatus(rig.schedulesOf("A00000004")[1].items[0].id, "Processed");
    declare((main = rest));
    await rig.stack.up();

    declare({ ...rest, third: on(4, item(5)) });
    expect((await failureOf(apply(rig.stack, reviewed))).message).to.include(
      "successor has left the stack, but Zuora has collected",
    );
    expect(rig.takeWrites()).to.deep.equal([]);
  });

  it("reports every schedule that has a problem", async () => {
    const many = Object.fromEntries(
      Array.from({ length: 147 }, (_, n) => [`plan-${n}`, on(6, item(6, { amount: n + 1 }))]),
    );
    rig.zuora.setItemStatus(rig.schedulesOf("A00000001")[0].items[0].id, "Processed");
    const problems = {
      acme: on(1, item(1, { amount: 175 }), item(2, { key: "extra" })),
      negative: on(7, item(1, { amount: -1 })),
      stranger: { ...on(7, item(1)), accountNumber: "A99999999" },
    };
    const { message } = await failureOf(planOf({ ...main, ...many, ...problems }));
    expect(message).to.match(
      /^3 problems\n {2}- acme: .*collected.*\n {2}- negative: .*\n {2}- stranger: account/s,
    );
  });

  it("leaves the selected stack selected when a command names another", async () => {
    const { workspace } = rig.stack;
    await workspace.createStack("scratch");
    const PATH = [path.dirname(workspace.pulumiCommand.command), process.env.PATH].join(path.delimiter);
    const env = { ...process.env, ...workspace.envVars, PULUMI_HOME: workspace.pulumiHome, PATH };
    const cli = path.join(__dirname, "..", "..", "dist", "gitops", "cli.js");
    const args = [cli, "export", "--stack", "dev", "--account", "A00000005"];
    const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: rig.workDir, env });
    expect(stdout).to.include("PS-KEPT");
    expect((await workspace.stack()).name).to.equal("scratch");
  });
});
