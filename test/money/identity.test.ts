import { expect } from "chai";
import { describe, it } from "mocha";
import {
  applyCleanly,
  APR,
  at,
  billing,
  closeItem,
  custom,
  each,
  expectCharges,
  FEB,
  INVOICE,
  inWorld,
  JAN,
  MAR,
  MAY,
  monthly,
  noticesIn,
  on,
  TWO,
  TWO_PAYMENTS,
} from "./support";

const byHand = (world, more) =>
  world.inZuora("POST", "/v1/payment-schedules", { accountNumber: "A00000001", items: TWO, ...more });
const ON_INVOICE = { billingDocument: { type: "Invoice", number: "INV00000042" } };

describe("a second schedule for the same payments", () => {
  it(
    "is stopped where nextDueDate passes over the only payment that the two share",
    inWorld(async (world) => {
      const { plan } = monthly({ nextDueDate: FEB });
      await world.apply(monthly());
      world.zuora.advanceTo("2027-01-20");
      await world.apply({ plan });
      for (const date of [FEB, MAR, APR]) await closeItem(world, date);
      world.state.clear();
      expect(await world.refusal({ renamed: plan })).to.include("could charge the customer twice");
      expectCharges(world, each(100, JAN));
    }),
  );

  it(
    "is stopped where nextDueDate passes over payments that were overridden",
    inWorld(async (world) => {
      const terms = { occurrences: 1, overrides: { [JAN]: { scheduledDate: "2027-01-20", amount: 150 } } };
      await world.apply(monthly(terms));
      world.zuora.advanceTo("2027-01-25");
      world.state.clear();
      expect(await world.refusal({ renamed: monthly({ ...terms, nextDueDate: MAR }).plan })).to.include(
        "could charge the customer twice",
      );
      expectCharges(world, each(150, "2027-01-20"));
    }),
  );

  it(
    "is no reason to stop a replacement, if it has its own number and resource",
    inWorld(async (world) => {
      const second = custom([at(FEB)], { paymentScheduleNumber: "SECOND" }).plan;
      await world.apply(monthly({ startDate: MAR }));
      await applyCleanly(world, { second, ...TWO_PAYMENTS });
      expectCharges(world, each(100, JAN, FEB, FEB));
    }),
  );

  const itemsOnly = { switches: { scheduleDocument: "items-only" } };
  it(
    "is stopped where Zuora names the invoice on the items alone, and adopt works",
    inWorld(itemsOnly, async (world) => {
      await byHand(world, ON_INVOICE);
      expect(await world.refusal(custom(TWO, INVOICE))).to.include("could charge the customer twice");
      await applyCleanly(world, custom(TWO, { ...INVOICE, adopt: "PS-00000001" }));
      expectCharges(world, each(100, JAN, FEB));
    }),
  );

  for (const [name, [existing, declared]] of Object.entries({
    program: [ON_INVOICE, {}],
    "first schedule": [{}, INVOICE],
  })) {
    it(
      `is stopped where the ${name} names no document`,
      inWorld(async (world) => {
        await byHand(world, existing);
        expect(await world.refusal(custom(TWO, declared))).to.include("could charge the customer twice");
        expectCharges(world, each(100, JAN, FEB));
      }),
    );
  }

  it(
    "is stopped where the two share one of several documents",
    inWorld(async (world) => {
      world.zuora.addInvoice({ accountNumber: "A00000001", number: "INV-2", balance: 500 });
      await byHand(world, ON_INVOICE);
      const billingDocuments = [{ number: "INV-2" }, INVOICE.billingDocument];
      expect(await world.refusal(custom(TWO, { billingDocuments }))).to.include(
        "could charge the customer twice",
      );
      expectCharges(world, each(100, JAN, FEB));
    }),
  );

  for (const [name, item] of Object.entries({ amount: at(JAN, 120), date: at("2027-01-20") })) {
    it(
      `is stopped after the stack was renamed, its state lost and the ${name} changed`,
      inWorld(async (world) => {
        await world.apply(custom([at(JAN)]));
        world.stackName = "prod";
        const { paymentScheduleNumber: adopt } = world.payment;
        expect((await world.apply(custom([at(JAN)]))).output).to.include(`Add adopt: "${adopt}"`);
        world.state.clear();
        expect(await world.refusal(custom([item]))).to.include(`add adopt: "${adopt}"`);
        await applyCleanly(world, custom([item], { adopt }));
        expectCharges(world, each(item.amount, item.scheduledDate));
      }),
    );
  }
});

describe("a name that is used again", () => {
  const plans = {
    recurring: (more) => monthly({ startDate: "2028-01-15", amount: 250, ...more }),
    longer: (more) => monthly({ startDate: "2028-01-15", amount: 250, occurrences: 5, ...more }),
  };
  for (const [name, plan] of Object.entries(plans)) {
    it(
      `does not take over the completed schedule for a new ${name} plan`,
      inWorld(async (world) => {
        await world.apply(monthly());
        world.zuora.advanceTo("2027-06-01");
        await world.apply({});
        expect(await world.refusal(plan())).to.include("declare a paymentScheduleNumber");
        await applyCleanly(world, plan({ paymentScheduleNumber: "PLAN-2028" }));
        const months = ["01", "02", "03", "04", "05"].slice(0, plan().plan.args.occurrences);
        expectCharges(
          world,
          each(100, JAN, FEB, MAR, APR),
          each(250, ...months.map((month) => `2028-${month}-15`)),
        );
      }),
    );
  }

  it(
    "is a notice if new terms are put on the completed schedule",
    inWorld(async (world) => {
      await world.apply(monthly());
      world.zuora.advanceTo("2027-06-01");
      await world.apply(plans.recurring());
      expect((await world.preview(plans.recurring())).output).to.include(
        "nothing is collected on these terms",
      );
      expectCharges(world, each(100, JAN, FEB, MAR, APR));
    }),
  );

  const orders = {
    "declared last": (kept) => ({ kept, plan: custom([at(MAY, 70)]).plan }),
    "with its own number": (kept) => ({
      kept,
      plan: custom([at(MAY, 70)], { paymentScheduleNumber: "PLAN-7" }).plan,
    }),
    "declared first, with its own number": (kept) => ({
      plan: custom([at(MAY, 70)], { paymentScheduleNumber: "PLAN-7" }).plan,
      kept,
    }),
  };
  async function renameAndDropAlias(world) {
    await world.apply(TWO_PAYMENTS);
    await world.apply({ kept: { ...TWO_PAYMENTS.plan, aliases: ["plan"] } });
    await world.apply({ kept: TWO_PAYMENTS.plan });
  }
  for (const [name, programWith] of Object.entries(orders)) {
    it(
      `gets a schedule of its own after a rename, ${name}`,
      inWorld(async (world) => {
        await renameAndDropAlias(world);
        await applyCleanly(world, programWith(TWO_PAYMENTS.plan));
        expectCharges(world, each(100, JAN, FEB), each(70, MAY));
      }),
    );
  }

  it(
    "never rewrites the renamed resource's schedule, when it is declared first",
    inWorld(async (world) => {
      await renameAndDropAlias(world);
      const { errors } = await world.preview({ plan: custom([at(MAY, 70)]).plan, kept: TWO_PAYMENTS.plan });
      expect(errors[0])
        .to.include("may now belong to a renamed one")
        .and.include("declare a paymentScheduleNumber");
      expectCharges(world, each(100, JAN, FEB));
    }),
  );

  it(
    "is told who cancelled, after a swap is reverted, and how to charge again",
    inWorld(async (world) => {
      await world.apply(monthly());
      world.zuora.advanceTo("2027-01-20");
      await world.apply({ other: custom([at("2027-02-20", 300)]).plan });
      const { output } = await world.apply(monthly());
      expect(output)
        .to.include("cancelled by this stack's API user")
        .and.include("under a new resource name");
      await applyCleanly(world, { rest: monthly({ startDate: FEB, occurrences: 3 }).plan });
      expectCharges(world, each(100, JAN, FEB, MAR, APR));
    }),
  );
});

describe("a successor on the same account", () => {
  const successor = custom([at(FEB, 150), at(MAR, 150)]).plan;
  it(
    "names the payments that are still pending there",
    inWorld(async (world) => {
      await world.apply(monthly());
      const { output } = await world.apply({ successor });
      expect(output).to.include(
        `also has payments pending on this account: 100.00 USD on ${JAN}, 100.00 USD on ${FEB}`,
      );
      expectCharges(world, each(150, FEB, MAR));
    }),
  );

  it(
    "is not created beside it because of another customer's mistyped invoice",
    inWorld(async (world) => {
      await world.apply(monthly());
      const typo = custom([at(MAR)], {
        accountNumber: "A00000002",
        billingDocument: { number: "INV0000042" },
      }).plan;
      expect((await world.preview({ successor, typo })).errors).to.deep.equal([
        'typo: billingDocument: invoice "INV0000042" is not in this tenant. Correct it, or its type.',
      ]);
      expectCharges(world, each(100, JAN, FEB, MAR, APR));
    }),
  );
});

describe("a replacement", () => {
  it(
    "stops if a payment is collected just before the old schedule is cancelled",
    inWorld(async (world) => {
      const declare = (args) => custom(TWO, { allowBackdated: [JAN], ...args });
      await world.apply(declare());
      world.zuora.onRequest(
        ({ method }, phase) => void (method === "PUT" && phase === "before" && world.zuora.advanceTo(JAN)),
      );
      expect((await world.up(declare(INVOICE))).errors[0]).to.include("stopped but not replaced");
      expectCharges(world, each(100, JAN));
    }),
  );

  it(
    "is not taken for a removal after the stack was renamed",
    inWorld(async (world) => {
      await world.apply(TWO_PAYMENTS);
      world.zuora.advanceTo(JAN);
      world.stackName = "prod";
      expect((await world.up(TWO_PAYMENTS, { replace: ["plan"] })).errors[0]).to.include("was not cancelled");
      expectCharges(world, each(100, JAN, FEB));
    }),
  );

  it(
    "does not repeat a schedule that has collected everything, after the stack was renamed",
    inWorld(async (world) => {
      await world.apply(custom([at(JAN)]));
      world.zuora.advanceTo("2027-01-16");
      world.stackName = "prod";
      const { errors, writes } = await world.up(custom([at(FEB)]), { replace: ["plan"] });
      expect([errors.length, writes]).to.deep.equal([1, []]);
      await world.apply(custom([at(JAN)]));
      expectCharges(world, each(100, JAN));
    }),
  );

  it(
    "carries an invoice schedule from amounts to percentages",
    inWorld(async (world) => {
      await world.apply(billing([on(JAN, 400), on(FEB, 400)]));
      const result = await applyCleanly(
        world,
        billing([
          { runDate: JAN, percentage: 25 },
          { runDate: FEB, percentage: 75 },
        ]),
      );
      expect([result.ops.plan, noticesIn(result)]).to.deep.equal(["replace", []]);
      expectCharges(world, each(200, JAN), each(600, FEB));
    }),
  );
});
