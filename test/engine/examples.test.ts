import { expect } from "chai";
import { after, before, describe, it } from "mocha";
import { runExamples } from "../../tools/demo/examples";
import { itemsOf } from "../support/world";
import { EngineStack, expectEmpty } from "./engine-stack";

describe("the examples on the real engine", () => {
  let engine, outputs, settled;

  before(async () => {
    engine = await EngineStack.start();
    ({ outputs } = await engine.up(runExamples));
    engine.zuora.advanceTo("2029-01-01");
    settled = await engine.preview(runExamples);
  });
  after(() => engine.close());

  const collectedFrom = (account) =>
    engine.zuora
      .collections()
      .filter(({ accountNumber }) => accountNumber === account)
      .map(({ date, amount, currency }) => `${date} ${amount} ${currency}`);

  it("arrears-plan clears the invoice", () => {
    expect(collectedFrom("A00000001")).to.deep.equal(["2027-01-15 1000.00 USD", "2027-02-15 249.50 USD"]);
    expect(outputs["arrears-plan"].nextPaymentDate).to.equal("2027-01-15");
  });

  it("monthly-instalments collects twelve payments around the holiday", () => {
    const collected = collectedFrom("A00000002");
    expect(collected.slice(2, 5)).to.deep.equal([
      "2027-03-31 100.00 USD",
      "2027-05-31 100.00 USD",
      "2027-06-30 50.00 USD",
    ]);
    expect(collected.slice(11)).to.deep.equal(["2028-01-31 100.00 USD"]);
    expect(outputs["monthly-instalments"].totalAmount).to.equal("1150.00");
  });

  it("milestone-invoicing bills the dated milestones and waits for go-live", () => {
    expect(itemsOf(engine.zuora.invoiceSchedules()[0])).to.deep.equal([
      "2027-01-11 200 Processed",
      "2027-03-01 300 Processed",
      "undated 300 Pending",
    ]);
  });

  it("from-data splits each total in its own currency", () => {
    expect(new Set(outputs["from-data"].scheduleNumbers)).to.have.length(5);
    expect(collectedFrom("A00000004")).to.deep.equal([
      "2027-01-31 333.33 USD",
      "2027-04-30 333.33 USD",
      "2027-07-31 333.34 USD",
    ]);
    expect(collectedFrom("A00000032")).to.deep.equal([
      "2027-02-05 33333 JPY",
      "2027-02-19 33333 JPY",
      "2027-03-05 33334 JPY",
    ]);
  });

  it("from-sheet collects its rows", () => {
    expect(collectedFrom("A00000007")).to.deep.equal(["2027-02-15 1500.00 USD", "2027-03-15 750.00 USD"]);
    expect(outputs["from-sheet"].nextPaymentDates).to.deep.equal({
      "dunmore-arrears": "2027-02-15",
      "eastgate-deposit": "2027-03-01",
    });
  });

  it("previews empty once everything is collected", () => expectEmpty(settled));
});
