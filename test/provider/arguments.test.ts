import { expect } from "chai";
import { describe, it } from "mocha";
import { canonicalInputs } from "../../provider/core/inputs";
import { UNKNOWN } from "../../provider/core/pulumi";
import { parseInvoice } from "../../provider/rules/invoice/schema";
import { parsePayment } from "../../provider/rules/payment/schema";
import { inWorld } from "../support/world";
import { at, billing, custom, FEB, JAN, monthly, on } from "./programs";

const many = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const problemsOf = ({ plan }) =>
  (plan.type === "PaymentSchedule" ? parsePayment : parseInvoice)(plan.args).problems;

describe("bad arguments", () => {
  const cases = [
    [custom([at(JAN, 0.1 + 0.2)]), "items[0].amount: 0.30000000000000004 has too many decimals"],
    [
      custom([at(JAN, "1.005")], { currency: "USD" }),
      "items[0].amount: 1.005 has more decimals than USD, which has 2",
    ],
    [custom([at(JAN, "1,000.00")]), 'items[0].amount: "1,000.00" is not an amount'],
    [custom([at(JAN, NaN)]), "items[0].amount: NaN is not an amount"],
    [custom([at(JAN, 0)]), "items[0].amount: 0 must be more than zero"],
    [custom([at(JAN, "-5")]), 'items[0].amount: "-5" must be more than zero'],
    [custom([at(JAN, "12345678901234.56")]), "has more than 15 digits"],
    [custom([at("03/04/2027")]), 'items[0].scheduledDate: "03/04/2027" could be day first or month first'],
    [custom([at("2027-02-30")]), "is not a day of the calendar"],
    [custom([at("2027-01-15T00:00:00Z")]), "has a time of day"],
    [custom([at("0027-01-15")]), "is outside the years"],
    [custom([at({})]), "A Date is an instant"],
    [
      custom([at(JAN, 1, { descripton: "x" })]),
      "items[0].descripton: is not an argument here. Did you mean description?",
    ],
    [custom([at(JAN)], { Owner__c: "x" }), "Owner__c: is a custom field. Put it inside customFields"],
    [custom([at(JAN)], { customFields: { owner: "x" } }), 'ends in "__c"'],
    [
      custom([at(JAN)], { description: "x".repeat(256) }),
      "description: this text has 256 characters, and the limit is 255",
    ],
    [custom([at(JAN)], { description: "paid 🎉" }), "four-byte character"],
    [custom([at(JAN)], { accountNumber: ".." }), "is not an id or a number"],
    [custom([at(JAN)], { accountNumber: "A1 " }), "has a stray space"],
    [custom([at(JAN)], { accountId: "x" }), "either accountNumber or accountId"],
    [custom([at(JAN)], { paymentScheduleNumber: "1-2-3" }), "is not a schedule number"],
    [custom([at(JAN)], { currency: "usd" }), "is not a currency code"],
    [custom([at(JAN)], { runHour: 24 }), "is not a whole number from 0 to 23"],
    [
      custom([at(JAN)], { billingDocument: { type: "Invoice" } }),
      "billingDocument: give either its id or its number",
    ],
    [custom([at(JAN)], { billingDocument: { id: "a" }, billingDocuments: [] }), "not both"],
    [custom([at(JAN)], { billingDocument: { id: "a" }, standalone: true }), "pays no billing document"],
    [custom([at(JAN)], { period: "Monthly" }), "period: is for a recurring schedule"],
    [
      custom([at(JAN, "0.10"), at(FEB, "0.20")], { totalAmount: "0.31" }),
      "totalAmount: is 0.31, but the items add up to 0.30",
    ],
    [
      custom([at(JAN, 1, { currency: "EUR" }), at(FEB, 1)], { currency: "USD", totalAmount: 2 }),
      "different currencies",
    ],
    [custom([at(JAN, 1, { key: "a" }), at(FEB, 1, { key: "a" })]), 'items[1].key: "a" is on items[0] too'],
    [custom([at(JAN, 1, { key: "__proto__" })]), "cannot be a key"],
    [
      custom([at(JAN, 1, { linkedPayments: ["p"] }), at(FEB, 1, { linkedPayments: ["p"] })]),
      "a payment that another item has",
    ],
    [custom([at(JAN, 1, { linkedPayments: many(11, String) })]), "a list of 11 is over the limit of 10"],
    [custom(many(1000, () => "not read")), "items: a list of 1000 is over the limit of 999"],
    [custom([]), "must not be empty"],
    [custom(undefined), "items: give items, or startDate"],
    [monthly({ period: "Quarterly" }), "splitTotal()"],
    [monthly({ totalAmount: 400 }), "either amount, for each payment, or totalAmount"],
    [monthly({ occurrences: undefined }), "occurrences: is required"],
    [monthly({ occurrences: 999, skip: [FEB] }), "skipped dates count as items"],
    [monthly({ skip: [FEB, FEB] }), "twice"],
    [monthly({ skip: [FEB], overrides: { [FEB]: {} } }), `overrides["${FEB}"]: that date is in skip too`],
    [
      monthly({ overrides: { [FEB]: { amout: 1 } } }),
      `overrides["${FEB}"].amout: is not an argument here. Did you mean amount?`,
    ],
    [monthly({ overrides: { February: {} } }), "overrides.February: the name is not a date"],
    [monthly({ paymentOption: [], overrides: { [FEB]: { paymentOption: [] } } }), "would have no effect"],
    [billing(many(51, () => 1)), "scheduleItems: a list of 51 is over the limit of 50"],
    [billing([on(JAN, 1)], { orders: many(11, String) }), "orders: a list of 11 is over the limit of 10"],
    [billing([on(JAN, 1), on(JAN, 2)]), "Zuora takes one item a date"],
    [billing([on(JAN, 1), { percentage: 100 }]), "mixes amounts and percentages"],
    [billing([on(JAN, 1, { percentage: 100 })]), "scheduleItems[0]: give either amount or percentage"],
    [billing([{ percentage: 33.33 }, { percentage: 66.66 }]), "the percentages add up to 99.99"],
    [billing([on(JAN, 1, { name: "x".repeat(101) })]), "the limit is 100"],
    [
      billing([on(JAN, 1)], { specificSubscriptions: [{ orderKey: "O-9", subscriptionKey: "S" }] }),
      "specificSubscriptions[0].orderKey: is not in orders",
    ],
    [billing([on(JAN, 1)], { accountKey: undefined }), "accountKey: is required"],
  ];
  for (const [program, message] of cases) {
    it(message, () => {
      const problems = problemsOf(program);
      expect(problems, problems.join("\n")).to.have.length(1);
      expect(problems[0]).to.include(message);
    });
  }

  it(
    "are reported all at once, under the resource's name, before any request",
    inWorld(async (world) => {
      const { errors, requests } = await world.up(
        custom([at("2027-13-01"), at(FEB, "ten")], { acountId: "x" }),
      );
      expect(errors).to.have.length(1);
      expect(errors[0].split("\n").map((line) => line.split(":")[0])).to.deep.equal([
        "plan",
        "  - items[0].scheduledDate",
        "  - items[1].amount",
        "  - acountId",
      ]);
      expect(requests).to.deep.equal([]);
    }),
  );
});

describe("good arguments", () => {
  it("may say null for not set, and add up exactly", () => {
    expect(
      problemsOf(
        custom([at(JAN, 0.1, { key: null }), at(FEB, 0.2)], { totalAmount: 0.3, description: null }),
      ),
    ).to.deep.equal([]);
  });

  it("are stored by key or date, in a form that is its own canonical form", () => {
    const stored = canonicalInputs({
      items: [at(FEB, 2, { key: "amount" }), at(JAN, 1.5), at(JAN, "1.0")],
      customFields: { amount: 1.5 },
    });
    expect(stored).to.deep.equal({
      items: { amount: at(FEB, "2", { key: "amount" }), [JAN]: at(JAN, "1"), [`${JAN} #2`]: at(JAN, "1.50") },
      customFields: { amount: 1.5 },
    });
    expect(canonicalInputs(stored)).to.deep.equal(stored);
  });
});

describe("a value that is unknown during a preview", () => {
  /** Every way of putting the placeholder in one place. */
  function* withOneUnknown(value) {
    for (const key of Object.keys(value)) {
      const put = (inner) =>
        Array.isArray(value) ? value.with(Number(key), inner) : { ...value, [key]: inner };
      yield put(UNKNOWN);
      if (typeof value[key] === "object") for (const inner of withOneUnknown(value[key])) yield put(inner);
    }
  }

  const programs = {
    custom: custom([at(JAN, 1, { key: "a", description: "d", linkedPayments: [] })], {
      ...{
        totalAmount: 1,
        currency: "USD",
        runHour: 1,
        standalone: false,
        paymentScheduleNumber: "P-1",
        allowBackdated: [JAN],
      },
      ...{
        billingDocument: { type: "Invoice", number: "INV00000042" },
        customFields: { Owner__c: "x" },
        description: "d",
      },
    }),
    recurring: monthly({ skip: [FEB], overrides: { [JAN]: { amount: 5 } }, paymentMethodId: "m" }),
    invoice: billing([on(JAN, 800, { name: "n" })], { notes: "n", paused: false }),
  };
  for (const [name, program] of Object.entries(programs)) {
    it(
      `passes anywhere in a ${name} schedule, reaches no request or output, and replaces nothing`,
      inWorld(async (world) => {
        for (const expected of ["create", "update"]) {
          for (const args of withOneUnknown(program.plan.args)) {
            const { errors, ops, output, requests } = await world.preview({
              plan: { ...program.plan, args },
            });
            expect({ errors, ops }, JSON.stringify(args)).to.deep.equal({
              errors: [],
              ops: { plan: expected },
            });
            expect(output + JSON.stringify(requests)).not.to.include(UNKNOWN.slice(0, 13));
          }
          await world.apply(program);
        }
      }),
    );
  }
});
