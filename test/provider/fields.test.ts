import { expect } from "chai";
import { describe, it } from "mocha";
import { SWITCHES } from "../../emulator";
import { inWorld, routesOf } from "../support/world";
import { at, billing, custom, editItem, FEB, JAN, MAR, monthly, noticesIn, on } from "./programs";

const option = (mandate) => [{ type: "GatewayOptions", detail: { mandate } }];
const [METHOD_A, METHOD_B] = ["a".repeat(32), "b".repeat(32)];
const REFUSED = Symbol("refused");

/** Each argument's first value, second value, and what Zuora holds once it is removed. */
const DEFAULTS = {
  currency: ["EUR", "GBP", "USD"],
  paymentMethodId: [METHOD_A, METHOD_B, REFUSED],
  paymentGatewayId: [METHOD_A, METHOD_B, null],
  runHour: [9, 23, 0],
  paymentOption: [option("one"), option("two"), []],
};
const TEXT = ["one", "two", null];
const ITEM_FIELDS = { ...DEFAULTS, description: TEXT, Reference__c: TEXT };

const PLACES = {
  "a custom item": [
    ITEM_FIELDS,
    (args) => custom([at(JAN, 100, args), at(FEB)]),
    (world) => world.itemOn(JAN),
  ],
  "a custom schedule's default": [
    DEFAULTS,
    (args) => custom([at(JAN), at(FEB)], args),
    (world) => world.itemOn(FEB),
  ],
  "a custom schedule": [{ Owner__c: TEXT }, (args) => custom([at(JAN)], args), (world) => world.payment],
  "an override": [
    ITEM_FIELDS,
    (args) => monthly({ overrides: { [FEB]: args } }),
    (world) => world.itemOn(FEB),
  ],
  "a recurring schedule's default": [DEFAULTS, (args) => monthly(args), (world) => world.itemOn(MAR)],
  "a recurring schedule": [
    { description: TEXT, Owner__c: TEXT },
    (args) => monthly(args),
    (world) => world.payment,
  ],
  "an invoice item": [
    { name: TEXT, targetDateForAdditionalSubscriptions: [JAN, FEB, null], Reference__c: TEXT },
    (args) => billing([on(JAN, 800, args)]),
    (world) => world.invoice.scheduleItems[0],
  ],
  "an invoice schedule": [
    {
      notes: TEXT,
      // The tenant's default is not known, so this one stays as it is.
      invoiceSeparately: [false, true, true],
      additionalSubscriptionsToBill: [["S-1"], ["S-1", "S-2"], []],
      Owner__c: TEXT,
    },
    (args) => billing([on(JAN, 800)], args),
    (world) => world.invoice,
  ],
};

function addSubscriptions(world) {
  const subscriptions = ["S-1", "S-2"].map((subscriptionNumber) => ({
    subscriptionNumber,
    charges: [{ chargeNumber: `C${subscriptionNumber}`, amount: 1 }],
  }));
  world.zuora.addOrder({ accountNumber: "A00000003", orderNumber: "O-2", subscriptions });
}

describe("an argument is set, changed, and cleared or refused when it is removed", () => {
  const blanks = SWITCHES.clearedBy.values;
  for (const [place, [fields, programWith, recordIn]] of Object.entries(PLACES)) {
    for (const [index, [field, [first, second, cleared]]] of Object.entries(fields).entries()) {
      it(
        `${field} of ${place}`,
        inWorld({ switches: { clearedBy: blanks[index % blanks.length] } }, async (world) => {
          addSubscriptions(world);
          for (const value of [first, second]) {
            await world.apply(
              programWith(field.endsWith("__c") ? { customFields: { [field]: value } } : { [field]: value }),
            );
            expect(recordIn(world)[field]).to.deep.equal(value);
          }
          if (cleared === REFUSED)
            return void expect(await world.refusal(programWith({}))).to.include(`cannot empty a ${field}`);
          await world.apply(programWith({}));
          expect(recordIn(world)[field] ?? null).to.deep.equal(cleared);
        }),
      );
    }
  }
});

describe("fields", () => {
  it(
    "clear a gateway that Zuora then reports as the account's default",
    inWorld({ switches: { omittedPaymentMethod: "resolved" } }, async (world) => {
      await world.apply(custom([at(JAN)], { paymentGatewayId: METHOD_A }));
      await world.apply(custom([at(JAN)]));
      expect(world.itemOn(JAN).paymentGatewayId).to.be.a("string").and.not.equal(METHOD_A);
    }),
  );

  it(
    "refuse a new description on a custom schedule",
    inWorld(async (world) => {
      await world.apply(custom([at(JAN)], { description: "first" }));
      for (const description of ["second", undefined]) {
        expect(await world.refusal(custom([at(JAN)], { description }))).to.include(
          'cannot change the description of a custom schedule, which is "first"',
        );
      }
    }),
  );

  it(
    "refuse an item's paymentOption that an adopted schedule's own would override",
    inWorld(async (world) => {
      const { id } = await world.inZuora("POST", "/v1/payment-schedules", {
        accountNumber: "A00000001",
        items: [at(JAN)],
        paymentOption: option("one"),
      });
      expect(await world.refusal(custom([at(JAN)], { adopt: id, paymentOption: option("two") }))).to.include(
        "overrides its items'",
      );
    }),
  );

  it(
    "restore an item's own custom field after Zuora copies the schedule's down",
    inWorld(async (world) => {
      const program = (Reference__c) =>
        custom([at(JAN, 100, { customFields: { Reference__c: "own" } })], { customFields: { Reference__c } });
      await world.apply(program("one"));
      const { writes, reports } = await world.apply(program("two"));
      expect(routesOf(writes)).to.deep.equal([
        "PUT /v1/payment-schedules/{id}",
        "PUT /v1/payment-schedule-items/{id}",
      ]);
      expect(reports.plan.calls).to.equal(2);
      expect([world.payment.Reference__c, world.itemOn(JAN).Reference__c]).to.deep.equal(["two", "own"]);
    }),
  );

  it(
    "keep zero and false apart from empty",
    inWorld(async (world) => {
      for (const value of [0, false, 10.5]) {
        await world.apply(custom([at(JAN)], { customFields: { Owner__c: value } }));
        expect(world.payment.Owner__c).to.equal(value);
      }
    }),
  );

  it(
    "fail when Zuora accepts a change and does not keep it",
    inWorld(async (world) => {
      await world.apply(custom([at(JAN)]));
      world.zuora.injectFault({
        when: ({ method }) => method === "PUT",
        times: 9,
        fault: { kind: "reply", status: 200, body: { success: true } },
      });
      const { errors, writes } = await world.up(custom([at(JAN)], { runHour: 5 }));
      expect(errors[0]).to.include("does not show it").and.include("runHour: 0 -> 5");
      expect(writes).to.have.length(1);
    }),
  );

  it(
    "under ignoreChanges are not repaired, while the others are",
    inWorld(async (world) => {
      const program = monthly({ runHour: 3 }, { ignored: [["amount"]] });
      await world.apply(program);
      for (const date of [JAN, FEB, MAR]) await editItem(world, date, { amount: 5, runHour: 4 });
      expect(noticesIn(await world.apply(program))).to.deep.equal([]);
      expect(world.itemOn(FEB)).to.include({ amount: 5, runHour: 3 });
    }),
  );
});
