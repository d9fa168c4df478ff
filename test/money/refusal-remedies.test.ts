import { expect } from "chai";
import { describe, it } from "mocha";
import { remediesIn } from "./manual";
import {
  applyCleanly,
  APR,
  at,
  billing,
  cheque,
  closeItem,
  custom,
  each,
  editInvoice,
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
  on,
  TWO,
  TWO_PAYMENTS,
} from "./support";

const JAN_20 = "2027-01-20";
const BILLS = billing([on(JAN, 400), on(FEB, 400)]);
const shares = (...percentages) =>
  billing(percentages.map((percentage, n) => ({ runDate: [JAN, FEB, MAR][n], percentage })));
const until = (date) => (world) => world.zuora.advanceTo(date);
const byHand = (more) => (world) =>
  world.inZuora("POST", "/v1/payment-schedules", { accountNumber: "A00000001", items: TWO, ...more });
const loseState = (world) => world.state.clear();
const keep = (program) => (world) => (world.paid ??= cheque(world, 100)) && program([world.paid]);
const OPTION = { paymentOption: [{ type: "GatewayOptions", detail: { a: "1" } }] };
const ignoringLate = (first) =>
  billing(
    [on(first, 400), on(FEB, 400, { key: "late" })],
    {},
    { ignored: [["scheduleItems", "late", "runDate"]] },
  );
const TWICE = each(100, JAN, FEB);
const FIFTY = Array.from({ length: 50 }, (_, n) =>
  on(`2028-${String(1 + (n % 12)).padStart(2, "0")}-${10 + Math.floor(n / 12)}`, 10),
);

/**
 * By the message's words: `[history, refused program, remedy, final charges]`. The history and the remedy are lists of
 * programs to apply, and of functions that act in Zuora or return a program.
 */
const REFUSALS = {
  "has been collected, so it cannot be": [
    [TWO_PAYMENTS, until(JAN)],
    custom([at(JAN_20), at(FEB)]),
    [TWO_PAYMENTS],
    TWICE,
  ],
  "too late to skip it": [
    [monthly(), until(JAN)],
    monthly({ skip: [JAN] }),
    [monthly()],
    each(100, JAN, FEB, MAR, APR),
  ],
  "payments are settled": [
    [monthly(), until(FEB)],
    monthly({ occurrences: 1 }),
    [monthly({ occurrences: 2 })],
    TWICE,
  ],
  "but is not declared": [
    [TWO_PAYMENTS, until(JAN), loseState],
    custom([at(FEB), at(MAR, 30)]),
    [custom([...TWO, at(MAR, 30)])],
    [...TWICE, ...each(30, MAR)],
  ],
  "with what Zuora holds": [
    [monthly({ occurrences: 2 }), (world) => editSchedule(world, { periodStartDate: FEB }), until(JAN_20)],
    monthly({ occurrences: 3 }),
    [monthly({ occurrences: 2, overrides: { [JAN]: at(FEB), [FEB]: at(MAR) } })],
    each(100, FEB, MAR),
  ],
  "looks like the same payment, moved": [
    [TWO_PAYMENTS, (world) => closeItem(world, FEB)],
    custom([at(JAN), at(MAR)]),
    [custom([at(JAN), at(MAR, 100, { key: "owed" })])],
    each(100, JAN, MAR),
  ],
  "is before today": [
    [],
    custom([at("2026-11-01")]),
    [custom([at("2026-11-01")], { allowBackdated: ["2026-11-01"] })],
    each(100, "2026-12-02"),
  ],
  "days of notice": [
    [(world) => void (world.env.ZUORA_NOTICE_DAYS = "60")],
    custom([at(JAN)]),
    [custom([at("2027-01-30")])],
    each(100, "2027-01-30"),
  ],
  "due again": [
    [keep((linkedPayments) => custom([at(JAN, 100, { linkedPayments }), at(FEB)])), until(JAN_20)],
    TWO_PAYMENTS,
    [custom(TWO, { allowBackdated: [JAN] })],
    each(100, "2027-01-21", FEB),
  ],
  "the rest of this change depends on": [
    [keep((linkedPayments) => monthly({ occurrences: 2, overrides: { [JAN]: { linkedPayments } } }))],
    monthly({ occurrences: 2, startDate: FEB }),
    [monthly({ occurrences: 2 }), monthly({ occurrences: 2, startDate: FEB })],
    each(100, FEB, MAR),
  ],
  "links payments only to pending and collected items": [
    [TWO_PAYMENTS, (world) => world.zuora.setItemStatus(world.itemOn(JAN).id, "Error")],
    keep((linkedPayments) => custom([at(JAN, 100, { linkedPayments }), at(FEB)])),
    [
      (world) =>
        world.inZuora("POST", "/v1/payment-schedule-items/retry-payment", {
          items: [{ id: world.itemOn(JAN).id }],
        }),
      TWO_PAYMENTS,
    ],
    each(100, "2026-12-01", FEB),
  ],
  "totalAmount is": [
    [monthly({ amount: undefined, totalAmount: 400 }), until(FEB)],
    monthly({ amount: undefined, totalAmount: 200 }),
    [monthly({ amount: undefined, totalAmount: 200, occurrences: 2 })],
    TWICE,
  ],
  "is not one of the schedule's dates": [
    [],
    monthly({ skip: ["2027-02-14"] }),
    [monthly({ skip: [FEB] })],
    each(100, JAN, MAR, APR, MAY),
  ],
  "has more decimals than": [[], custom([at(JAN, "10.005")]), [custom([at(JAN, "10.01")])], each(10.01, JAN)],
  "Zuora's limit is": [
    [
      billing([on(FEB, 800)]),
      (world) =>
        editInvoice(world, [
          { id: undefined, runDate: JAN, amount: 300 },
          on(FEB, 500, { id: world.invoice.scheduleItems[0].id }),
        ]),
      until(JAN),
    ],
    billing(FIFTY),
    [billing([on(JAN, 300), on(MAR, 500)])],
    [...each(300, JAN), ...each(500, MAR)],
  ],
  "cannot change the description": [
    [custom(TWO, { description: "a" })],
    custom(TWO, { description: "b" }),
    [custom(TWO, { description: "a" })],
    TWICE,
  ],
  "cannot empty a paymentMethodId": [
    [custom([at(JAN)], { paymentMethodId: "a" })],
    custom([at(JAN)]),
    [custom([at(JAN)], { paymentMethodId: "b" })],
    each(100, JAN),
  ],
  "Restore standalone": [
    [custom(TWO, { standalone: false })],
    TWO_PAYMENTS,
    [custom(TWO, { standalone: false })],
    TWICE,
  ],
  "overrides its items'": [
    [byHand(OPTION)],
    custom(TWO, { adopt: "PS-00000001", paymentOption: [{ type: "GatewayOptions", detail: { a: "2" } }] }),
    [custom(TWO, { adopt: "PS-00000001" })],
    TWICE,
  ],
  "billingDocument: invoice": [
    [],
    custom(TWO, { billingDocument: { number: "INV42" } }),
    [custom(TWO, INVOICE)],
    TWICE,
  ],
  "the items would add up to": [
    [BILLS],
    billing([on(JAN, 500), on(FEB, 400)]),
    [billing([on(JAN, 500), on(FEB, 300)])],
    [...each(500, JAN), ...each(300, FEB)],
  ],
  "the percentages add up to": [[], shares(50, 40), [shares(50, 50)], each(400, JAN, FEB)],
  "keeps items in date order": [
    [BILLS, until(JAN)],
    billing([on(JAN, 400), on("2027-01-10", 400)], { allowBackdated: ["2027-01-10"] }),
    [billing([on(JAN, 400), on(JAN_20, 400)])],
    each(400, JAN, JAN_20),
  ],
  "allows one a date": [
    [ignoringLate(JAN), (world) => editInvoice(world, [{}, { runDate: MAR }])],
    ignoringLate(MAR),
    [ignoringLate(JAN_20)],
    each(400, JAN_20, MAR),
  ],
  "frozen the percentages": [
    [shares(50, 25, 25), until(JAN), ({ zuora }) => zuora.shrinkOrder("O-00001446", 100)],
    shares(50, 30, 20),
    [shares(50, 25, 25)],
    [...each(400, JAN), ...each(200, FEB), ...each(100, MAR)],
  ],
  "does not switch between": [[BILLS, until(JAN)], shares(50, 50), [BILLS], each(400, JAN, FEB)],
  "no longer changes orders": [
    [BILLS, until(JAN)],
    billing([on(JAN, 400), on(FEB, 1200)], { orders: ["O-00001446", "O-00001447"] }),
    [BILLS],
    each(400, JAN, FEB),
  ],
  "fully billed": [
    [BILLS, until(FEB)],
    billing([on(JAN, 400), on(FEB, 400)], { notes: "late" }),
    [BILLS],
    each(400, JAN, FEB),
  ],
  "takes no new": [
    [
      TWO_PAYMENTS,
      (world) =>
        world.inZuora("PUT", `/v1/payment-schedules/${world.payment.id}/cancel`, {
          cancelDate: "2026-12-01",
        }),
    ],
    custom([...TWO, at(MAR)]),
    [{ successor: custom([...TWO, at(MAR)]).plan }],
    each(100, JAN, FEB, MAR),
  ],
  "cannot be replaced": [
    [TWO_PAYMENTS, until(JAN)],
    custom(TWO, INVOICE),
    [{}, { rest: custom([at(FEB)], INVOICE).plan }],
    TWICE,
  ],
  "could charge the customer twice": [
    [TWO_PAYMENTS],
    { renamed: TWO_PAYMENTS.plan },
    [{ renamed: { ...TWO_PAYMENTS.plan, aliases: ["plan"] } }],
    TWICE,
  ],
  "could bill them twice": [
    [BILLS, loseState],
    billing([on(JAN, 1600)], { orders: ["O-00001446", "O-00001447"] }),
    [billing([on(JAN, 1600)], { orders: ["O-00001446", "O-00001447"], adopt: "IS-00000001" })],
    each(1600, JAN),
  ],
  "already has this schedule": [
    [BILLS, loseState],
    billing([on(MAR, 800)]),
    [billing([on(MAR, 800)], { adopt: "IS-00000001" })],
    each(800, MAR),
  ],
  "was made for a resource of this name": [
    [TWO_PAYMENTS, until(FEB), {}],
    custom([at(JUN)]),
    [custom([at(JUN)], { paymentScheduleNumber: "PLAN-2" })],
    each(100, JAN, FEB, JUN),
  ],
  "more than one schedule for this resource": [
    [
      ({ zuora }) => void (zuora.switches.duplicateNumber = "accepted"),
      TWO_PAYMENTS,
      (world) => byHand({ paymentScheduleNumber: world.payment.paymentScheduleNumber })(world),
      loseState,
    ],
    TWO_PAYMENTS,
    [
      (world) =>
        world.inZuora("PUT", `/v1/payment-schedules/${world.payment.id}/cancel`, {
          cancelDate: "2026-12-01",
        }),
      TWO_PAYMENTS,
    ],
    TWICE,
  ],
  "also belongs to the resource": [
    [TWO_PAYMENTS],
    (world) => ({ ...TWO_PAYMENTS, second: custom(TWO, { adopt: world.payment.id }).plan }),
    [TWO_PAYMENTS],
    TWICE,
  ],
  "belongs to another account": [
    [byHand()],
    custom(TWO, { adopt: "PS-00000001", accountNumber: "A00000002" }),
    [custom(TWO, { adopt: "PS-00000001" })],
    TWICE,
  ],
  "is in Zuora with another": [
    [byHand()],
    monthly({ adopt: "PS-00000001" }),
    [custom(TWO, { adopt: "PS-00000001" })],
    TWICE,
  ],
};

describe("the remedy of a refusal, followed to the letter", () => {
  for (const [words, [history, refused, remedy, charges]] of Object.entries(REFUSALS)) {
    it(
      `ends "${words}"`,
      inWorld(async (world) => {
        let program;
        const resolve = (step) => (typeof step === "function" ? step(world) : step);
        const take = async (steps) => {
          for (const step of steps) {
            const result = await resolve(step);
            if (isProgram(result)) await world.apply((program = result));
          }
        };
        await take(history);
        expect(await world.refusal(resolve(refused))).to.include(words);
        await take(remedy);
        await applyCleanly(world, program);
        expectCharges(world, charges);
      }),
    );
  }

  it(
    'ends "was not cancelled"',
    inWorld(async (world) => {
      await world.apply(TWO_PAYMENTS);
      const { failures } = await world.up({ renamed: TWO_PAYMENTS.plan }, { continueOnError: true });
      expect(failures.plan).to.include("was not cancelled").and.include("Cure that failure");
      await applyCleanly(world, { renamed: { ...TWO_PAYMENTS.plan, aliases: ["plan"] } });
      expectCharges(world, TWICE);
    }),
  );

  it("is tested for every refusal in the manual", () => {
    expect([...Object.keys(REFUSALS), "was not cancelled"]).to.have.members(remediesIn("Refusals").flat());
  });
});
