import { expect } from "chai";
import fc from "fast-check";
import { describe, it } from "mocha";
import { splitTotal } from "../../sdk";

const TERMS = { total: 1000, count: 3, startDate: "2027-01-31", period: "Monthly" };
const amounts = (args) => splitTotal({ ...TERMS, ...args }).map(({ amount }) => amount);
const dates = (args) => splitTotal({ ...TERMS, ...args }).map(({ scheduledDate }) => scheduledDate);

describe("splitTotal", () => {
  it("rounds down and puts the remainder on the last instalment", () => {
    expect(amounts({})).to.deep.equal(["333.33", "333.33", "333.34"]);
    expect(amounts({ total: "0.05" })).to.deep.equal(["0.01", "0.01", "0.03"]);
  });

  it("uses the currency's decimals", () => {
    expect(amounts({ currency: "JPY" })).to.deep.equal(["333", "333", "334"]);
    expect(amounts({ currency: "KWD" })).to.deep.equal(["333.333", "333.333", "333.334"]);
  });

  for (const [period, startDate, ...later] of [
    ["Weekly", "2027-12-25", "2028-01-01", "2028-01-08"],
    ["BiWeekly", "2028-02-15", "2028-02-29", "2028-03-14"],
    ["Monthly", "2027-01-31", "2027-02-28", "2027-03-31"],
    ["Quarterly", "2027-11-30", "2028-02-29", "2028-05-30"],
    ["Yearly", "2028-02-29", "2029-02-28", "2030-02-28"],
  ]) {
    it(`counts ${period} dates from ${startDate}`, () => {
      expect(dates({ period, startDate })).to.deep.equal([startDate, ...later]);
    });
  }

  for (const [args, cause] of [
    [{ total: 0.1 + 0.2 }, "never rounded"],
    [{ total: "10.005" }, "more decimals than USD"],
    [{ total: "10.50", currency: "JPY" }, "more decimals than JPY"],
    [{ total: "0.02" }, "too little for 3 instalments"],
    [{ total: -1 }, "more than zero"],
    [{ count: 0 }, "count"],
    [{ count: 2.5 }, "count"],
    [{ count: 1000 }, "count"],
    [{ startDate: "2027-02-30" }, "startDate"],
    [{ period: "Daily" }, "Quarterly"],
    [{ curency: "EUR" }, "currency"],
  ]) {
    it(`refuses ${JSON.stringify(args)}`, () => {
      expect(() => amounts(args))
        .to.throw(/^splitTotal: /)
        .with.property("message")
        .that.includes(cause);
    });
  }

  it("always adds up exactly, in equal shares on rising dates", () => {
    const cases = fc.record({
      minorUnits: fc.bigInt(999n, 10n ** 15n - 1n),
      count: fc.integer({ min: 1, max: 120 }),
      money: fc.constantFrom(["JPY", 0], ["USD", 2], ["KWD", 3]),
      period: fc.constantFrom("Weekly", "BiWeekly", "Monthly", "Quarterly", "Yearly"),
      start: fc.date({ min: new Date("2020-01-01"), max: new Date("2040-01-01"), noInvalidDate: true }),
    });
    const holds = ({ minorUnits, count, money: [currency, decimals], period, start }) => {
      const digits = String(minorUnits).padStart(decimals + 1, "0");
      const total = decimals === 0 ? digits : `${digits.slice(0, -decimals)}.${digits.slice(-decimals)}`;
      const instalments = splitTotal({
        total,
        count,
        currency,
        period,
        startDate: start.toISOString().slice(0, 10),
      });

      const share = minorUnits / BigInt(count);
      expect(instalments.map(({ amount }) => BigInt(amount.replace(".", "")))).to.deep.equal([
        ...Array(count - 1).fill(share),
        share + (minorUnits % BigInt(count)),
      ]);
      const days = instalments.map(({ scheduledDate }) => scheduledDate);
      expect(days).to.deep.equal([...new Set(days)].sort());
    };
    fc.assert(fc.property(cases, holds), { seed: 20270131, numRuns: 200 });
  });
});
