import { expect } from "chai";
import { after, before, describe, it } from "mocha";
import { InvoiceSchedule, PaymentSchedule } from "pulumi-zuora-schedules";
import { itemsOf } from "../support/world";
import { EngineStack, expectClean, expectEmpty, payments } from "./engine-stack";

const NAMES = ["edited", "collected", "declined", "cancelled", "inserted"];

const program = (inserted) => () => {
  for (const name of NAMES) {
    const isDue = name === "collected" || name === "declined";
    const items = payments({
      [isDue ? "2027-01-15" : "2027-02-15"]: 100,
      "2027-03-15": 200,
      "2027-04-15": 300,
    });
    new PaymentSchedule(name, {
      accountNumber: name,
      items: name === "inserted" ? [...inserted, ...items] : items,
    });
  }
  new InvoiceSchedule("annotated", {
    accountKey: "annotated",
    orders: ["O-1"],
    notes: "As agreed",
    scheduleItems: [{ runDate: "2027-03-01", amount: 800 }],
  });
};

/** The lines of `preview --diff` that Pulumi marks as changed in one resource. */
function markedLines({ output }, name) {
  const section = output.split(/^(?= {4}\S)|^Resources:/m).find((text) => text.includes(`::${name}]`));
  const properties = section.split("\n").filter((line) => /^ {6,}[-+~] /.test(line));
  return properties.map((line) => line.trim().replace(/ +/g, " ").replace(" :", ":"));
}

describe("drift on the real engine", () => {
  let engine, unrefreshed, refresh, diff, applied, settled;

  before(async () => {
    engine = await EngineStack.start();
    engine.addAccounts(...NAMES, "annotated");
    engine.zuora.addOrder({ accountNumber: "annotated", orderNumber: "O-1", amount: 800 });
    await engine.up(program([]));

    engine.zuora.declinePayments("declined", "Card declined");
    engine.zuora.advanceTo("2027-01-20");
    const item = (name) => `/v1/payment-schedule-items/${engine.item(name, "2027-03-15").id}`;
    await engine.inZuora("PUT", item("edited"), { amount: 250 });
    await engine.inZuora("PUT", `${item("cancelled")}/cancel`);
    const { id, orders, scheduleItems } = engine.schedule("annotated");
    await engine.inZuora("PUT", `/v1/invoice-schedules/${id}`, {
      ...{ orders, notes: "Overwritten" },
      scheduleItems: scheduleItems.map(({ id, runDate, amount }) => ({ id, runDate, amount })),
    });

    const withInsertion = program(payments({ "2027-02-01": 50 }));
    unrefreshed = await engine.preview(program([]));
    refresh = await engine.refresh();
    diff = await engine.preview(withInsertion, { diff: true });
    applied = await engine.up(withInsertion);
    settled = await engine.preview(withInsertion);
  });
  after(() => engine.close());

  it("sees edits with no refresh, and counts no collection, failure or cancellation as a change", () => {
    expect(unrefreshed.changes).to.deep.equal({ edited: ["update"], annotated: ["update"] });
    expect(unrefreshed.block("edited")).to.include("250.00 -> 200.00 USD  update (changed in Zuora)");
    expect(unrefreshed.block("annotated")).to.include('"Overwritten" -> "As agreed" (changed in Zuora)');
  });

  it("prints notices for a failed payment and a cancellation, and nothing for a collection", () => {
    expect(unrefreshed.block("declined")).to.match(/! 2027-01-15 .*Card declined/);
    expect(unrefreshed.block("cancelled")).to.match(/! 2027-03-15 .*cancelled/);
    expect(unrefreshed.block("collected")).to.equal(undefined);
  });

  it("refreshes with no plan printed and nothing written", () => {
    expect(refresh.printed).to.equal("");
    expect(refresh.writes).to.deep.equal([]);
  });

  it("shows the drifted field alone after a refresh", () => {
    expect(diff.changes).to.have.keys("edited", "annotated", "inserted");
    expect(markedLines(diff, "edited")).to.deep.equal([
      "~ items: {",
      "~ 2027-03-15: {",
      '~ amount: "250" => "200"',
    ]);
    expect(markedLines(diff, "annotated")).to.deep.equal(['~ notes: "Overwritten" => "As agreed"']);
  });

  it("shows an item inserted at the front as one addition", () => {
    expect(markedLines(diff, "inserted")).to.deep.equal([
      "~ items: {",
      "+ 2027-02-01: {",
      '+ amount: "50"',
      '+ scheduledDate: "2027-02-01"',
    ]);
  });

  it("repairs the edits", () => {
    expect(applied.writesFor("edited").map(({ body }) => body)).to.deep.equal([{ amount: 200 }]);
    expect(engine.item("edited", "2027-03-15").amount).to.equal(200);
    expect(engine.schedule("annotated").notes).to.equal("As agreed");
  });

  it("respects the cancellation, and does not retry the failed payment", () => {
    expect(applied.writes).to.have.length(3);
    expect(itemsOf(engine.schedule("cancelled")))
      .to.include("2027-03-15 200 Canceled")
      .and.have.length(3);
    expect(itemsOf(engine.schedule("declined")))
      .to.include("2027-01-15 100 Error")
      .and.have.length(3);
  });

  it("prints nothing internal", () => expectClean(unrefreshed, refresh, diff, applied));

  it("ends with an empty preview", () => expectEmpty(settled));
});
