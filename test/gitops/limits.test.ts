import { expect } from "chai";
import { describe, it } from "mocha";
import { assertValidLimits, breachesOf } from "../../gitops/review/limits";
import { moneyMoved } from "../../gitops/review/money-moved";
import { totalRows, uncounted } from "../../gitops/review/totals";
import { add, cancel, edit, field, report, terms, total } from "./samples";

const [JAN, FEB] = ["2027-01-15", "2027-02-15"];
const changing = (items, parts) => report("acme", "update", { items, ...parts });

describe("money moved", () => {
  const CASES = {
    "an added item": [changing([add(terms(JAN, "100.00"))]), { USD: "100" }],
    "a cancelled item": [changing([cancel("1", terms(JAN, "100.00"))]), { USD: "100" }],
    "a raise and a cut, which do not cancel out": [
      changing(
        [
          edit("1", terms(JAN, "100.00"), terms(JAN, "130.00")),
          edit("2", terms(FEB, "100.00"), terms(FEB, "70.00")),
        ],
        { totals: [total("200.00", "200.00")] },
      ),
      { USD: "60" },
    ],
    "a moved date, at the larger amount": [
      changing([edit("1", terms(JAN, "100.00"), terms(FEB, "80.00"))]),
      { USD: "100" },
    ],
    "a milestone that gets its date": [
      changing([edit("1", terms(undefined, "300.00"), terms(FEB, "300.00"))]),
      { USD: "300" },
    ],
    "a date that is secret": [
      changing([edit("1", terms("[secret]", "9.00"), terms("[secret]", "9.00"))]),
      { USD: "9" },
    ],
    "another currency": [
      changing([edit("1", terms(JAN, "5.00"), terms(JAN, "5.00", "EUR"))]),
      { EUR: "5", USD: "5" },
    ],
    "another payment method": [
      changing([
        edit("1", terms(JAN, "5.00"), terms(JAN, "5.00"), { fields: [field("paymentMethodId", "a", "b")] }),
      ]),
      { USD: "5" },
    ],
    "a new description": [
      changing([
        edit("1", terms(JAN, "5.00"), terms(JAN, "5.00"), { fields: [field("description", "a", "b")] }),
      ]),
      { USD: "0" },
    ],
    "a resumed schedule": [
      changing([], { fields: [field("paused", "true", "false")], totals: [total("800.00", "800.00")] }),
      { USD: "800" },
    ],
    "a total that moves with no item": [
      changing([], { totals: [total("800.00", "1600.00")] }),
      { USD: "800" },
    ],
    "tenths, exactly": [changing([add(terms(JAN, "0.10")), add(terms(FEB, "0.20"))]), { USD: "0.30" }],
    "an adoption with no write": [
      report("acme", "adopt", { calls: 0, totals: [total("[secret]", "[secret]")] }),
      {},
    ],
  };
  for (const [name, [change, expected]] of Object.entries(CASES)) {
    it(`counts ${name}`, () => {
      const { amounts, isComplete } = moneyMoved([change]);
      expect([Object.fromEntries(amounts), isComplete]).to.deep.equal([expected, true]);
    });
  }
});

describe("limits", () => {
  const mixed = [changing([add(terms(JAN, "100.01")), add(terms(JAN, "15000", "JPY"))])];

  it("passes at the limit and fails a cent above it, in each currency", () => {
    expect(breachesOf(mixed, { maxChange: { "*": "100.01", JPY: 15000 } })).to.deep.equal([]);
    expect(breachesOf(mixed, { maxChange: 100 })).to.deep.equal([
      "It moves 15,000 JPY, and --max-change is 100 JPY.",
      "It moves 100.01 USD, and --max-change is 100.00 USD.",
    ]);
  });

  it("lets no money move in a currency that the limit leaves out", () => {
    expect(breachesOf(mixed, { maxChange: { USD: 500 } })).to.deep.equal([
      "It moves 15,000 JPY, and --max-change names no amount for JPY.",
    ]);
  });

  const UNMEASURABLE = {
    "a secret amount": changing([add(terms(JAN, "[secret]"))]),
    "a secret currency": changing([add(terms(JAN, "1.00", "[secret]"))]),
    "a percentage of an unknown total": changing([add({ date: JAN, percentage: "50", currency: "USD" })]),
    "new orders behind percentages": changing([], { fields: [field("orders", "[1]", "[1,2]")] }),
  };
  for (const [name, change] of Object.entries(UNMEASURABLE)) {
    it(`does not let ${name} slip under a limit`, () => {
      expect(breachesOf([change], { maxChange: "1000000" }).join()).to.match(
        /cannot be held to --max-change.* acme/,
      );
      expect(breachesOf([change], { maxRemovals: 0 })).to.deep.equal([]);
      expect(uncounted([change])).to.deep.equal([change]);
    });
  }

  it("counts removals and replacements, and not schedules that stay in Zuora", () => {
    const changes = [report("a", "remove"), report("b", "replace"), report("c", "forget")];
    expect(breachesOf(changes, { maxRemovals: 2 })).to.deep.equal([]);
    expect(breachesOf(changes, { maxRemovals: 0 })).to.deep.equal([
      "It removes or replaces 2 schedules (a, b), and --max-removals is 0.",
    ]);
  });

  it("refuses a limit that could never trip", () => {
    for (const limits of [
      { maxRemovals: NaN },
      { maxRemovals: -1 },
      { maxChange: "1,000" },
      { maxChange: -1 },
      { maxChange: NaN },
      { maxChange: { usd: 1 } },
    ])
      expect(() => assertValidLimits(limits)).to.throw(/^max(Removals|Change) .* Use /);
  });
});

describe("totals", () => {
  it("keeps currencies apart, and money to collect apart from money to bill", () => {
    const rows = totalRows([
      changing([add(terms(JAN, "1000.10"))], { totals: [total("0.20", "1000.30")] }),
      changing([cancel("1", terms(JAN, "0.10"))], { totals: [total("0.10", "0.00")] }),
      changing([cancel("1", terms(JAN, "500", "JPY"))], { totals: [total("500", "0", "JPY")] }),
      changing([], { kind: "invoice", totals: [total("8.00", "8.00")] }),
    ]);
    expect(rows.map((row) => Object.values(row).join(" "))).to.deep.equal([
      "JPY collect 500 0 -500 500",
      "USD collect 0.30 1,000.30 +1,000.00 1,000.20",
      "USD bill 8.00 8.00 0.00 0.00",
    ]);
  });
});
