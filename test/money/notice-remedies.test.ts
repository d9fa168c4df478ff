import { expect } from "chai";
import { describe, it } from "mocha";
import { remediesIn } from "./manual";
import {
  addItems,
  applyCleanly,
  APR,
  at,
  billing,
  cheque,
  closeItem,
  custom,
  each,
  editInvoice,
  editItem,
  editSchedule,
  expectCharges,
  FEB,
  INVOICE,
  inWorld,
  isProgram,
  JAN,
  JUN,
  MAR,
  MAY,
  monthly,
  moveItems,
  on,
  TWO,
  TWO_PAYMENTS,
} from "./support";

const BILLS = billing([on(JAN, 400), on(FEB, 400)]);
const JAN_20 = "2027-01-20";
const accepted = { acceptUnpaid: true };

function failJanuary({ zuora }) {
  zuora.declinePayments("A00000001", "declined");
  zuora.advanceTo(JAN_20);
  zuora.declinePayments("A00000001", undefined);
}
const retry = (world) =>
  world.inZuora("POST", "/v1/payment-schedule-items/retry-payment", {
    items: [{ id: world.itemOn(JAN).id }],
  });
const link = (world, date, ...linkPayments) => editItem(world, date, { linkPayments });
const onInvoice = (world, method, action = "", body = {}) =>
  world.inZuora(method, `/v1/invoice-schedules/${world.invoice.id}${action}`, body);
const cancelFrom = (world, cancelDate) =>
  world.inZuora("PUT", `/v1/payment-schedules/${world.payment.id}/cancel`, { cancelDate });
const renamed = ({ plan }) => ({ successor: plan });
const cancelFebruary = (world) => closeItem(world, FEB);

/**
 * By notice: `[program, what happens, ...ways]`. A way is `[words of the remedy, steps, final charges]`, and a step is
 * a program to apply, or a function that acts in Zuora and may return one.
 */
const HISTORIES = {
  "payment-failed": [
    [
      TWO_PAYMENTS,
      failJanuary,
      ["retry the payment in Zuora", [retry], each(100, JAN_20, FEB)],
      [
        "add acceptUnpaid: true to the item",
        [custom([at(JAN, 100, accepted), at(FEB), at(MAR)])],
        each(100, FEB, MAR),
      ],
    ],
    [
      custom(TWO, { totalAmount: 200 }),
      failJanuary,
      [
        "add acceptUnpaid: true",
        [custom([at(JAN, 100, accepted), at(FEB), at(MAR)], { totalAmount: 200 })],
        each(100, FEB, MAR),
      ],
    ],
    [
      monthly(),
      failJanuary,
      [
        `overrides: { "${JAN}": { acceptUnpaid: true } }`,
        [monthly({ occurrences: 5, overrides: { [JAN]: accepted } })],
        each(100, FEB, MAR, APR, MAY),
      ],
    ],
  ],
  "partly-paid": [
    [
      TWO_PAYMENTS,
      (world) => link(world, JAN, cheque(world, 40)),
      [
        "add acceptUnpaid: true to the item, and declare a further payment",
        [custom([at(JAN, 100, accepted), at(FEB), at(MAR, 60)])],
        [...each(100, FEB), ...each(60, MAR)],
      ],
      [
        "Link a payment for the rest",
        [
          (world) =>
            custom([
              at(JAN, 100, {
                linkedPayments: [world.itemOn(JAN).psiPayments[0].paymentId, cheque(world, 60)],
              }),
              at(FEB),
            ]),
        ],
        each(100, FEB),
      ],
    ],
  ],
  "paid-twice": [
    [
      TWO_PAYMENTS,
      (world) => (world.zuora.advanceTo(JAN), link(world, JAN, cheque(world, 100))),
      [
        "Unlink and refund",
        [(world) => editItem(world, JAN, { unlinkPayments: [world.itemOn(JAN).psiPayments[1].paymentId] })],
        each(100, JAN, FEB),
      ],
    ],
    [
      TWO_PAYMENTS,
      (world) => link(world, JAN, cheque(world, 40), cheque(world, 60)),
      [
        "add linkedPayments: [",
        [
          (world) =>
            custom([
              at(JAN, 100, {
                linkedPayments: world.itemOn(JAN).psiPayments.map(({ paymentId }) => paymentId),
              }),
              at(FEB),
            ]),
        ],
        each(100, FEB),
      ],
    ],
    [
      custom([at(JAN, 100, accepted), at(FEB), at(MAR)]),
      (world) => (failJanuary(world), retry(world)),
      [
        "Remove or refund the payment that made up for it, and remove acceptUnpaid",
        [TWO_PAYMENTS],
        each(100, JAN_20, FEB),
      ],
    ],
  ],
  "item-cancelled": [
    [
      monthly({ overrides: { [FEB]: { amount: 50 } } }),
      async (world) => {
        await closeItem(world, FEB, "skip");
        const later = monthly({ overrides: { [FEB]: { amount: 50 } }, runHour: 5 });
        await world.apply(later);
        await closeItem(world, MAY);
        return later;
      },
      [
        `add "${MAY}" to skip, remove the override of "${FEB}" and lower occurrences by one`,
        [monthly({ skip: [FEB, MAY], occurrences: 3 })],
        each(100, JAN, MAR, APR),
      ],
    ],
    [
      TWO_PAYMENTS,
      cancelFebruary,
      ["remove the item", [custom([at(JAN)])], each(100, JAN)],
      ["apply that, and then declare it again", [custom([at(JAN)]), TWO_PAYMENTS], each(100, JAN, FEB)],
    ],
    [
      custom(TWO, { totalAmount: 200 }),
      cancelFebruary,
      [
        'remove the item, and set totalAmount to "100"',
        [custom([at(JAN)], { totalAmount: 100 })],
        each(100, JAN),
      ],
    ],
    [
      TWO_PAYMENTS,
      (world) => (world.zuora.advanceTo(JAN), cancelFebruary(world)),
      [
        "declare it under a new resource name",
        [{ ...custom([at(JAN)]), ...renamed(custom([at(FEB)])) }],
        each(100, JAN, FEB),
      ],
    ],
    [
      monthly(),
      cancelFebruary,
      [
        `add "${FEB}" to skip and lower occurrences by one`,
        [monthly({ skip: [FEB], occurrences: 3 })],
        each(100, JAN, MAR, APR),
      ],
      [`only add "${FEB}" to skip`, [monthly({ skip: [FEB] })], each(100, JAN, MAR, APR, MAY)],
    ],
    [
      monthly(),
      (world) => closeItem(world, APR),
      [
        `add "${APR}" to skip and lower occurrences by one`,
        [monthly({ skip: [APR], occurrences: 3 })],
        each(100, JAN, FEB, MAR),
      ],
    ],
    [
      monthly({ overrides: { [FEB]: { amount: 50 } } }),
      cancelFebruary,
      [
        "remove its override and lower occurrences by one",
        [monthly({ skip: [FEB], occurrences: 3 })],
        each(100, JAN, MAR, APR),
      ],
    ],
    [
      monthly({ amount: undefined, totalAmount: 400 }),
      cancelFebruary,
      [
        'set totalAmount to "300"',
        [monthly({ amount: undefined, totalAmount: 300, skip: [FEB], occurrences: 3 })],
        each(100, JAN, MAR, APR),
      ],
    ],
    [
      monthly(),
      async (world) => (await cancelFebruary(world), closeItem(world, MAR, "skip")),
      [
        `add "${FEB}" to skip and lower occurrences by one`,
        [monthly({ skip: [FEB], occurrences: 3 }), monthly({ skip: [FEB, MAR], occurrences: 3 })],
        each(100, JAN, APR, MAY),
      ],
    ],
  ],
  "item-skipped": [
    [
      monthly(),
      (world) => closeItem(world, FEB, "skip"),
      [`add "${FEB}" to skip`, [monthly({ skip: [FEB] })], each(100, JAN, MAR, APR, MAY)],
      [
        "apply that and then remove it from skip",
        [monthly({ skip: [FEB] }), monthly()],
        each(100, JAN, FEB, MAR, APR),
      ],
    ],
    [
      monthly(),
      async (world) => (await closeItem(world, FEB, "skip"), world.zuora.advanceTo("2027-02-20")),
      [
        "The date has passed. To charge sooner, also give the last payment an earlier scheduledDate",
        [monthly({ skip: [FEB], overrides: { [MAY]: { scheduledDate: "2027-02-25" } } })],
        each(100, JAN, "2027-02-25", MAR, APR),
      ],
    ],
  ],
  "link-removed": [
    [
      (world) => custom([at(JAN, 100, { linkedPayments: [(world.paid = cheque(world, 100))] }), at(FEB)]),
      (world) => editItem(world, JAN, { unlinkPayments: [world.paid] }),
      ["remove it from linkedPayments", [TWO_PAYMENTS], each(100, JAN, FEB)],
      [
        "apply that and then put it back",
        [TWO_PAYMENTS, (world) => custom([at(JAN, 100, { linkedPayments: [world.paid] }), at(FEB)])],
        each(100, FEB),
      ],
    ],
  ],
  "settled-on-other-terms": [
    [
      TWO_PAYMENTS,
      async (world) => (await editItem(world, JAN, { amount: 80 }), world.zuora.advanceTo(JAN)),
      [
        `declare { scheduledDate: "${JAN}", amount: "80.00" }`,
        [custom([at(JAN, 80), at(FEB)])],
        [...each(80, JAN), ...each(100, FEB)],
      ],
    ],
    [
      monthly({ occurrences: 2 }),
      async (world) => (await moveItems(world, { [JAN]: JAN_20 }), world.zuora.advanceTo(JAN_20)),
      [
        `overrides: { "${JAN}": { scheduledDate: "${JAN_20}", amount: "100.00" } }`,
        [monthly({ occurrences: 2, overrides: { [JAN]: at(JAN_20) } })],
        each(100, JAN_20, FEB),
      ],
    ],
    [
      BILLS,
      async (world) => (await editInvoice(world, [{ runDate: JAN_20 }]), world.zuora.advanceTo(JAN_20)),
      [
        `declare { runDate: "${JAN_20}", amount: "400.00" }`,
        [billing([on(JAN_20, 400), on(FEB, 400)])],
        each(400, JAN_20, FEB),
      ],
    ],
  ],
  "settled-undeclared": [
    [
      custom(TWO, { totalAmount: 200 }),
      async (world) => (await addItems(world, at(JAN_20, 25)), world.zuora.advanceTo(JAN_20)),
      [
        'to items, and set totalAmount to "225"',
        [custom([...TWO, at(JAN_20, 25)], { totalAmount: 225 })],
        [...each(100, JAN), ...each(25, JAN_20), ...each(100, FEB)],
      ],
    ],
    [
      TWO_PAYMENTS,
      async (world) => (await addItems(world, at(JAN_20, 25)), world.zuora.advanceTo(JAN_20)),
      [
        `add { scheduledDate: "${JAN_20}", amount: "25.00" } to items`,
        [custom([...TWO, at(JAN_20, 25)])],
        [...each(100, JAN), ...each(25, JAN_20), ...each(100, FEB)],
      ],
    ],
    [
      monthly({ occurrences: 2 }),
      async (world) => (await editSchedule(world, { occurrences: 3 }), world.zuora.advanceTo(MAR)),
      ["raise occurrences by one", [monthly({ occurrences: 3 })], each(100, JAN, FEB, MAR)],
    ],
  ],
  "repair-held": [
    [
      TWO_PAYMENTS,
      async (world) => (await moveItems(world, { [JAN]: FEB, [FEB]: MAR }), world.zuora.advanceTo(JAN_20)),
      [
        `change { scheduledDate: "${FEB}", amount: "100.00" } to { scheduledDate: "${MAR}", amount: "100.00" } and change { scheduledDate: "${JAN}", amount: "100.00" } to { scheduledDate: "${FEB}", amount: "100.00" }`,
        [custom([at(FEB), at(MAR)])],
        each(100, FEB, MAR),
      ],
    ],
    [
      monthly({ occurrences: 2 }),
      async (world) => (await editSchedule(world, { periodStartDate: FEB }), world.zuora.advanceTo(JAN_20)),
      [
        `overrides: { "${JAN}": { scheduledDate: "${FEB}" }, "${FEB}": { scheduledDate: "${MAR}" } }`,
        [monthly({ occurrences: 2, overrides: { [JAN]: at(FEB), [FEB]: at(MAR) } })],
        each(100, FEB, MAR),
      ],
    ],
    [
      TWO_PAYMENTS,
      async (world) => (await moveItems(world, { [JAN]: "2027-01-31" }), world.zuora.advanceTo(JAN_20)),
      [
        `change { scheduledDate: "${JAN}", amount: "100.00" } to { scheduledDate: "2027-01-31", amount: "100.00" }`,
        [custom([at("2027-01-31"), at(FEB)])],
        each(100, "2027-01-31", FEB),
      ],
    ],
    [
      TWO_PAYMENTS,
      async (world) => (await cancelFebruary(world), addItems(world, at(MAR))),
      ["correct Zuora by hand", [(world) => moveItems(world, { [MAR]: FEB })], each(100, JAN, FEB)],
    ],
    [
      BILLS,
      async (world) => (
        await editInvoice(world, [{ amount: 300 }, { amount: 500 }]),
        world.zuora.advanceTo(JAN_20)
      ),
      [
        `to { runDate: "${JAN}", amount: "300.00" } and change { runDate: "${FEB}", amount: "400.00" } to { runDate: "${FEB}", amount: "500.00" }`,
        [billing([on(JAN, 300), on(FEB, 500)])],
        [...each(300, JAN), ...each(500, FEB)],
      ],
    ],
  ],
  "schedule-cancelled": [
    [
      TWO_PAYMENTS,
      (world) => (world.zuora.advanceTo(JAN), cancelFrom(world, JAN)),
      ["remove the resource", [{}], each(100, JAN)],
      [
        "declare what is still owed under a new resource name",
        [renamed(custom([at(FEB)]))],
        each(100, JAN, FEB),
      ],
    ],
  ],
  "schedule-deleted": [
    [
      BILLS,
      (world) => onInvoice(world, "DELETE"),
      ["remove the resource", [{}], []],
      ["under a new resource name", [renamed(BILLS)], each(400, JAN, FEB)],
    ],
  ],
  "cancel-date-set": [
    [
      monthly(),
      (world) => ((world.zuora.switches.futureCancelDate = "on-the-date"), cancelFrom(world, "2027-03-01")),
      ["lower occurrences by 2", [monthly({ occurrences: 2 })], each(100, JAN, FEB)],
      [
        "declare them under a new resource name",
        [
          monthly({ occurrences: 2 }),
          { ...monthly({ occurrences: 2 }), ...renamed(custom([at(MAR), at(APR)])) },
        ],
        each(100, JAN, FEB, MAR, APR),
      ],
    ],
  ],
  "undeclared-currency": [
    [
      TWO_PAYMENTS,
      (world) => editItem(world, FEB, { currency: "EUR" }),
      ['Declare currency: "USD"', [custom(TWO, { currency: "USD" })], each(100, JAN, FEB)],
      [
        'currency: "EUR" on the payment',
        [custom([at(JAN), at(FEB, 100, { currency: "EUR" })])],
        [...each(100, JAN), ...each("100 EUR", FEB)],
      ],
    ],
  ],
  "paused-in-zuora": [
    [
      BILLS,
      (world) => onInvoice(world, "PUT", "/pause"),
      ["set paused: true", [billing(BILLS.plan.args.scheduleItems, { paused: true })], []],
      ["set paused: false", [billing(BILLS.plan.args.scheduleItems, { paused: false })], each(400, JAN, FEB)],
    ],
  ],
  "next-run-date-set": [
    [
      billing([on(APR, 400), on(JUN, 400)], { paused: true }),
      async (world) => {
        await onInvoice(world, "PUT", "/resume");
        await editInvoice(world, [], { nextRunDate: JAN });
        await onInvoice(world, "PUT", "/pause");
        world.zuora.advanceTo(JAN_20);
      },
      [
        `To bill it as declared, set the next run date to ${APR}`,
        [(world) => editInvoice(world, [], { nextRunDate: APR }), billing([on(APR, 400), on(JUN, 400)])],
        each(400, APR, JUN),
      ],
    ],
    [
      billing([on(APR, 400), on(JUN, 400)]),
      (world) => editInvoice(world, [], { nextRunDate: JAN }),
      [`give the item runDate: "${JAN}"`, [billing([on(JAN, 400), on(JUN, 400)])], each(400, JAN, JUN)],
      [
        `set the next run date to ${APR} in Zuora`,
        [(world) => editInvoice(world, [], { nextRunDate: APR })],
        each(400, APR, JUN),
      ],
    ],
  ],
  "no-effect": [
    [
      monthly({ occurrences: 1 }),
      (world) => (world.zuora.advanceTo(JAN_20), monthly({ occurrences: 1, startDate: JUN })),
      [
        "declare them under a new resource name",
        [renamed(monthly({ occurrences: 1, startDate: JUN }))],
        each(100, JAN, JUN),
      ],
    ],
  ],
  "document-short": [
    [
      custom(TWO, INVOICE),
      (world) => cheque(world, "1099.50", { appliedTo: "INV00000042" }),
      [
        "Lower the pending payments to 150.00 USD in all",
        [custom([at(JAN), at(FEB, 50)], INVOICE)],
        [...each(100, JAN), ...each(50, FEB)],
      ],
    ],
  ],
  "document-auto-pay": [
    [
      custom(TWO, INVOICE),
      (world) => world.inZuora("PUT", "/v1/invoices/INV00000042", { autoPay: true }),
      [
        "Turn its auto-pay off in Zuora",
        [(world) => world.inZuora("PUT", "/v1/invoices/INV00000042", { autoPay: false })],
        each(100, JAN, FEB),
      ],
    ],
  ],
  "document-missing": [
    [
      custom(TWO, INVOICE),
      ({ zuora }) =>
        zuora.injectFault({
          when: ({ path }) => path.includes("/invoices/"),
          times: Infinity,
          fault: {
            kind: "reply",
            status: 404,
            body: { success: false, reasons: [{ code: 50000040, message: "Cannot find entity by key." }] },
          },
        }),
      [
        "Remove the resource, apply, and declare what is still owed under a new name",
        [{}, renamed(TWO_PAYMENTS)],
        each(100, JAN, FEB),
      ],
    ],
  ],
  "document-not-applied": [
    [
      ({ zuora }) => (
        Object.assign(zuora.switches, { standaloneDefault: true, documentWithoutStandalone: "standalone" }),
        custom(TWO, INVOICE)
      ),
      () => {},
      ["Declare standalone: false", [custom(TWO, { ...INVOICE, standalone: false })], each(100, JAN, FEB)],
    ],
  ],
};

describe("the remedy of a notice, followed to the letter", () => {
  for (const [code, histories] of Object.entries(HISTORIES)) {
    for (const [n, [start, happen, ...ways]] of histories.entries()) {
      for (const [words, steps, charges] of ways) {
        it(
          `ends ${code} in history ${n + 1}: ${words}`,
          inWorld(async (world) => {
            let program = {};
            const take = async (step) => {
              const result = typeof step === "function" ? await step(world) : step;
              if (isProgram(result)) await world.apply((program = result));
            };
            await take(start);
            await take(happen);
            const { reports, output } = await world.expectNoChanges(program);
            expect(reports.plan.notices.find((notice) => notice.code === code)?.remedy, output).to.include(
              words,
            );
            for (const step of steps) await take(step);
            await applyCleanly(world, program);
            expectCharges(world, charges);
          }),
        );
      }
    }
  }

  it("is tested for every notice that has one in the manual", () => {
    expect(Object.keys(HISTORIES)).to.have.members(remediesIn("Notices that need a person").flat());
  });

  it(
    "says why, if a skipped date is taken back after it has passed",
    inWorld(async (world) => {
      await world.apply(monthly({ skip: [FEB] }));
      world.zuora.advanceTo("2027-02-20");
      expect((await world.apply(monthly())).output).to.include(`${FEB} has passed, so it stays skipped`);
      expectCharges(world, each(100, JAN, MAR, APR, MAY));
    }),
  );

  it(
    "cancels nothing more, if a cancellation is accepted while a skip is not yet",
    inWorld(async (world) => {
      await world.apply(monthly());
      await cancelFebruary(world);
      await closeItem(world, MAR, "skip");
      expect((await world.apply(monthly({ skip: [FEB], occurrences: 3 }))).writes).to.deep.equal([]);
      expectCharges(world, each(100, JAN, APR, MAY));
    }),
  );
});
