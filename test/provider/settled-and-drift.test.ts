import { expect } from "chai";
import { describe, it } from "mocha";
import { inWorld, itemsOf, routesOf } from "../support/world";
import { APR, at, closeItem, custom, editItem, FEB, JAN, MAR, noticesIn, pendingOf } from "./programs";

const PLAN = custom([at(JAN), at(FEB), at(MAR)]);
const addInZuora = (world, ...items) =>
  world.inZuora("POST", `/v1/payment-schedules/${world.payment.id}/items`, { items });

describe("a settled payment", () => {
  const changes = {
    postponed: [at("2027-01-31"), at(FEB), at(MAR)],
    "postponed past the others": [at(FEB), at(MAR), at(APR)],
    "postponed and repriced": [at("2027-01-31", 60), at(FEB), at(MAR)],
    split: [at(JAN, 50), at("2027-01-31", 50), at(FEB), at(MAR)],
    "merged into the next": [at(FEB, 200), at(MAR)],
  };
  for (const [name, items] of Object.entries(changes)) {
    it(
      `cannot be ${name} by a change that was in review when it was collected`,
      inWorld(async (world) => {
        await world.apply(PLAN);
        expect((await world.preview(custom(items))).errors).to.deep.equal([]);
        world.zuora.advanceTo(JAN);
        expect(await world.refusal(custom(items))).to.include(
          `Restore { scheduledDate: "${JAN}", amount: "100.00" }`,
        );
      }),
    );
  }

  for (const status of ["Processing", "Error", "SomethingNew"]) {
    it(
      `includes one that is ${status}`,
      inWorld(async (world) => {
        await world.apply(PLAN);
        world.zuora.setItemStatus(world.itemOn(JAN).id, status);
        expect(await world.refusal(custom([at(JAN, 99), at(FEB), at(MAR)]))).to.include("cannot be changed");
      }),
    );
  }

  it(
    "is refused again at apply, when it is collected after the diff",
    inWorld(async (world) => {
      await world.apply(PLAN);
      let reads = 0;
      world.zuora.onRequest(({ method }, phase) => {
        if (method === "GET" && phase === "after" && ++reads === 1) world.zuora.advanceTo(JAN);
      });
      const { errors, writes, output } = await world.up(custom([at("2027-01-31"), at(FEB), at(MAR)]));
      expect([errors.length, writes]).to.deep.equal([1, []]);
      expect(output, "the refused change is not announced").not.to.include("no calls");
      expect(errors[0]).to.include("has been collected, so it cannot be changed");
    }),
  );

  it(
    "is not edited when Zuora collects it between two of our writes",
    inWorld(async (world) => {
      await world.apply(custom([at(JAN, 100, { runHour: 20 }), at(FEB), at(MAR)]));
      world.zuora.advanceTo(`${JAN}T10:00`);
      world.zuora.onRequest(
        ({ method }, phase) => void (method === "PUT" && phase === "after" && world.zuora.advanceTo(JAN)),
      );
      const { errors, writes } = await world.up(
        custom([at(JAN, 150, { runHour: 20 }), at(FEB, 50), at(MAR)]),
      );
      expect(writes.map(({ body }) => body)).to.deep.equal([{ amount: 50 }]);
      expect(errors[0]).to.include("has been collected, so it cannot be changed");
    }),
  );

  it(
    "stops an apply when Zuora changes under it",
    inWorld(async (world) => {
      await world.apply(PLAN);
      const stop = world.zuora.onRequest(async ({ method }, phase) => {
        if (method !== "PUT" || phase !== "before") return;
        stop();
        await closeItem(world, JAN);
      });
      const { errors } = await world.up(custom([at(JAN, 50), at(FEB, 150), at(MAR)]));
      expect(errors[0]).to.include("Zuora changed while the schedule was being written");
      expect(pendingOf(world)).to.deep.equal([`${FEB} 100`, `${MAR} 100`]);
    }),
  );

  it(
    "keeps its other fields, and says so, while a new default passes it by",
    inWorld(async (world) => {
      await world.apply(PLAN);
      world.zuora.advanceTo(JAN);
      const up = await world.apply(
        custom([at(JAN, 100, { description: "new" }), at(FEB), at(MAR)], { runHour: 7 }),
      );
      expect(up.writes.map(({ body }) => body)).to.deep.equal([{ runHour: 7 }, { runHour: 7 }]);
      expect(up.output).to.include("has been collected, so its description will not change");
    }),
  );

  it(
    "on other terms is a notice, which declaring Zuora's terms ends",
    inWorld(async (world) => {
      await world.apply(PLAN);
      await editItem(world, JAN, { amount: 80 });
      world.zuora.advanceTo(JAN);
      expect((await world.expectNoChanges(PLAN)).output).to.include(
        `declare { scheduledDate: "${JAN}", amount: "80.00" }`,
      );
      expect(noticesIn(await world.apply(custom([at(JAN), at(FEB, 90), at(MAR)])))).to.deep.equal([
        "settled-on-other-terms",
      ]);
      expect(noticesIn(await world.apply(custom([at(JAN, 80), at(FEB, 90), at(MAR)])))).to.deep.equal([]);
    }),
  );

  it(
    "on other terms counts against totalAmount",
    inWorld(async (world) => {
      await world.apply(custom([at(JAN), at(FEB)], { totalAmount: 200 }));
      await editItem(world, JAN, { amount: 150 });
      world.zuora.advanceTo(JAN);
      expect(await world.refusal(custom([at(JAN), at(FEB), at(MAR, 20)], { totalAmount: 220 }))).to.include(
        "would collect 270.00 USD, and totalAmount is 220.00 USD",
      );
    }),
  );

  it(
    "that was never declared is a notice, and stops only an add that looks like it",
    inWorld(async (world) => {
      await world.apply(PLAN);
      await addInZuora(world, at("2026-12-10", 25));
      world.zuora.advanceTo("2026-12-10");
      expect(noticesIn(await world.expectNoChanges(PLAN))).to.deep.equal(["settled-undeclared"]);
      expect(await world.refusal(custom([at(JAN), at(FEB), at(MAR), at(APR, 25)]))).to.include(
        "but is not declared",
      );
      await world.apply(custom([at(JAN), at(FEB), at(MAR), at(APR, 30)]));
      expect(pendingOf(world)).to.have.length(4);
    }),
  );

  const afterLoss = {
    "any add": [at(FEB), at(MAR), at(APR, 30)],
    "a raise": [at(FEB, 200), at(MAR)],
    "a move": [at(FEB), at(APR)],
  };
  for (const [name, items] of Object.entries(afterLoss)) {
    it(
      `that is undeclared stops ${name} once the state is lost`,
      inWorld(async (world) => {
        await world.apply(PLAN);
        world.zuora.advanceTo(JAN);
        world.state.clear();
        expect(await world.refusal(custom(items))).to.include(
          `Declare it with { scheduledDate: "${JAN}", amount: "100.00" }`,
        );
      }),
    );
  }
});

describe("what happens in Zuora", () => {
  it(
    "is no change, and prints nothing, when payments are collected on schedule",
    inWorld(async (world) => {
      await world.apply(PLAN);
      world.zuora.advanceTo(APR);
      expect((await world.expectNoChanges(PLAN)).output).to.equal("");
      await world.refresh();
      expect(world.outputs("plan")).to.include({ status: "Completed" });
      expect(JSON.parse(world.outputs("plan").items)[0].paymentIds).to.have.length(1);
      await world.expectNoChanges(PLAN);
    }),
  );

  it(
    "is repaired, with no refresh, when a pending item is edited or added",
    inWorld(async (world) => {
      await world.apply(PLAN);
      await editItem(world, FEB, { amount: 149.5 });
      await addInZuora(world, at(APR, 5));
      const { output } = await world.preview(PLAN);
      expect(output)
        .to.match(/~ 2027-02-15 {2}149.50 -> 100.00 USD {2}update \(changed in Zuora\)/)
        .and.match(/cancel \(changed in Zuora\)/);
      await world.apply(PLAN);
      expect(pendingOf(world)).to.deep.equal([JAN, FEB, MAR].map((date) => `${date} 100`));
    }),
  );

  it(
    "shows in the inputs after a refresh, that field alone, and leaves the record of the last apply",
    inWorld(async (world) => {
      await world.apply(PLAN);
      const { inputs, outputs } = structuredClone(world.state.get("plan"));
      await editItem(world, FEB, { amount: 7 });
      expect((await world.refresh()).output).to.equal("");
      inputs.items[FEB].amount = "7";
      expect(world.state.get("plan").inputs).to.deep.equal(inputs);
      expect(JSON.parse(world.outputs("plan").__memory)).to.deep.equal(JSON.parse(outputs.__memory));
      expect((await world.apply(PLAN)).writes).to.have.length(1);
    }),
  );

  it(
    "is read once by a refresh and the diff that follows it",
    inWorld(async (world) => {
      await world.apply(PLAN);
      const { requests } = await world.up(PLAN, { refresh: true });
      expect(routesOf(requests)).to.deep.equal(["POST /oauth/token", "GET /v1/payment-schedules/{id}"]);
    }),
  );

  it(
    "is left alone in a field that was never declared",
    inWorld({ switches: { omittedPaymentMethod: "resolved" } }, async (world) => {
      await world.apply(PLAN);
      await editItem(world, FEB, { runHour: 4, description: "by an agent", Reference__c: "x" });
      expect((await world.expectNoChanges(PLAN)).output).to.equal("");
    }),
  );

  it(
    "is a notice when a payment fails",
    inWorld(async (world) => {
      await world.apply(PLAN);
      world.zuora.declinePayments("A00000001", "card declined");
      world.zuora.advanceTo(JAN);
      expect((await world.expectNoChanges(PLAN)).output).to.include(
        `! ${JAN}  100.00 USD  failed: card declined`,
      );
    }),
  );

  it(
    "is a notice when the repair would be backdated",
    inWorld(async (world) => {
      await world.apply(PLAN);
      await editItem(world, JAN, { scheduledDate: "2027-01-31" });
      world.zuora.advanceTo("2027-01-20");
      expect(noticesIn(await world.expectNoChanges(PLAN))).to.deep.equal(["repair-held"]);
      await world.apply(custom([at(JAN), at(FEB, 90), at(MAR)]));
      expect(pendingOf(world)).to.deep.equal(["2027-01-31 100", `${FEB} 90`, `${MAR} 100`]);
    }),
  );

  it(
    "is a notice when a repair would break totalAmount",
    inWorld(async (world) => {
      const program = custom([at(JAN), at(FEB)], { totalAmount: 200 });
      await world.apply(program);
      await editItem(world, JAN, { amount: 150 });
      await editItem(world, FEB, { amount: 50 });
      world.zuora.advanceTo(JAN);
      expect(noticesIn(await world.expectNoChanges(program))).to.deep.equal([
        "settled-on-other-terms",
        "repair-held",
      ]);
    }),
  );

  it(
    "is a notice, not a failure on every run, when Zuora refuses the repair",
    inWorld(async (world) => {
      await world.apply(PLAN);
      await editItem(world, FEB, { amount: 7 });
      const body = { success: false, reasons: [{ code: 50000030, message: "The period is closed." }] };
      world.zuora.injectFault({
        when: ({ method }) => method === "PUT",
        times: 9,
        fault: { kind: "reply", status: 400, body },
      });
      expect((await world.apply(PLAN)).writes).to.have.length(1);
      expect((await world.preview(PLAN)).output).to.include("The period is closed.");
    }),
  );

  describe("when an item is cancelled", () => {
    const cancelled = (test) =>
      inWorld(async (world) => {
        await world.apply(PLAN);
        await closeItem(world, FEB);
        await test(world);
      });

    it(
      "is respected, through refreshes, other changes and lost state",
      cancelled(async (world) => {
        await world.refresh();
        expect(noticesIn(await world.expectNoChanges(PLAN))).to.deep.equal(["item-cancelled"]);
        const changed = custom([at(JAN, 90), at(FEB, 90, { key: "now-keyed" }), at(MAR, 90)]);
        await world.apply(changed);
        world.state.clear();
        await world.apply(changed);
        expect(pendingOf(world)).to.deep.equal([`${JAN} 90`, `${MAR} 90`]);
      }),
    );

    it(
      "is respected when it is then deleted",
      cancelled(async (world) => {
        await world.inZuora("DELETE", `/v1/payment-schedule-items/${world.itemOn(FEB).id}`);
        expect(noticesIn(await world.expectNoChanges(PLAN))).to.deep.equal(["item-cancelled"]);
      }),
    );

    it(
      "is respected when it was moved first and the state is lost",
      inWorld(async (world) => {
        await world.apply(PLAN);
        await editItem(world, FEB, { scheduledDate: APR });
        await closeItem(world, APR);
        world.state.clear();
        expect((await world.apply(PLAN)).writes).to.deep.equal([]);
      }),
    );

    it(
      "refuses a change that moves it, unless a new key says that it is owed",
      cancelled(async (world) => {
        expect(await world.refusal(custom([at(JAN), at("2027-02-28"), at(MAR)]))).to.include(
          "looks like the same payment, moved",
        );
        await world.apply(custom([at(JAN), at("2027-02-28", 100, { key: "owed" }), at(MAR)]));
        expect(pendingOf(world)).to.include("2027-02-28 100");
      }),
    );

    it(
      "is accepted by removing it, and charged after all by declaring it again",
      cancelled(async (world) => {
        const accepted = await world.apply(custom([at(JAN), at(MAR)]));
        expect([accepted.writes, noticesIn(accepted)]).to.deep.equal([[], []]);
        await world.apply(PLAN);
        expect(itemsOf(world.payment)).to.include.members([`${FEB} 100 Canceled`, `${FEB} 100 Pending`]);
      }),
    );
  });

  for (const [code, isDeleted] of [
    ["schedule-cancelled", false],
    ["schedule-deleted", true],
  ]) {
    it(
      `is a notice, and stays in state, for a ${code}`,
      inWorld(async (world) => {
        await world.apply(PLAN);
        const { id } = world.payment;
        await world.inZuora("PUT", `/v1/payment-schedules/${id}/cancel`, { cancelDate: "2026-12-01" });
        if (isDeleted) await world.inZuora("DELETE", `/v1/payment-schedules/${id}`);
        await world.refresh();
        expect(world.outputs("plan").status).to.equal(isDeleted ? "Deleted" : "Canceled");
        expect(noticesIn(await world.expectNoChanges(PLAN))).to.deep.equal([code]);
        expect((await world.apply(custom([at(JAN, 90), at(FEB), at(MAR)]))).writes).to.deep.equal([]);
        expect(await world.refusal(custom([at(JAN), at(FEB), at(MAR), at(APR)]))).to.include("takes no new");
        expect((await world.apply({})).writes).to.deep.equal([]);
      }),
    );
  }
});
