import { expect } from "chai";
import { after, before, describe, it } from "mocha";
import { InvoiceSchedule } from "pulumi-zuora-schedules";
import { itemsOf } from "../support/world";
import { EngineStack, expectClean, expectEmpty } from "./engine-stack";

const PUT = "PUT /v1/invoice-schedules/{id}";
const DELETE = "DELETE /v1/invoice-schedules/{id}";

const DATES = ["2027-01-10", "2027-03-10", "2027-05-10"];
const billing = (...amounts) => ({
  scheduleItems: amounts.map((amount, n) => ({ runDate: DATES[n], amount })),
});
const keyed = (amountsByKey) => ({
  scheduleItems: Object.entries(amountsByKey).map(([key, amount], n) => ({ key, runDate: DATES[n], amount })),
});
const later = { scheduleItems: [{ runDate: "2027-03-10", amount: 800 }] };
const shares = (first, last) => ({
  scheduleItems: [
    { runDate: "2027-03-10", percentage: first },
    { name: "Go-live", percentage: last },
  ],
});
const fifty = {
  scheduleItems: Array.from({ length: 50 }, (_, n) => ({ runDate: `${2028 + n}-01-01`, amount: 16 })),
};
const afterJanuary = ({ scheduleItems }) => ({
  scheduleItems: scheduleItems.map((item) => ({ ...item, runDate: item.runDate.replace("2027", "2028") })),
});

/** Each resource's arguments in the first program and in the second, which lacks it if there are none. */
const VERSIONS = {
  rebalanced: [billing(500, 200, 100), { ...billing(500, 180, 120), notes: "Revised in January" }],
  extended: [
    afterJanuary(billing(500, 200, 100)),
    { ...afterJanuary(billing(1000, 300, 300)), orders: ["O-extended", "O-extra"] },
  ],
  rekeyed: [keyed({ a: 1000, b: 300, c: 300 }), keyed({ a: 1000, d: 400, e: 200 })],
  long: [fifty, { ...fifty, notes: "Fifty years" }],
  shared: [shares(40, 60), shares(25, 75)],
  paused: [later, { ...later, paused: true }],
  resumed: [
    { ...later, paused: true },
    { ...later, paused: false },
  ],
  unbilled: [later],
  "unbilled-paused": [{ ...later, paused: true }],
  "partly-billed": [billing(500, 300)],
  "fully-billed": [billing(800)],
};

const program = (version) => () => {
  for (const [name, { [version]: args }] of Object.entries(VERSIONS)) {
    if (args) new InvoiceSchedule(name, { accountKey: name, orders: [`O-${name}`], ...args });
  }
};

describe("invoice schedules on the real engine", () => {
  let engine, created, original, preview, applied, settled;

  before(async () => {
    engine = await EngineStack.start({ switches: { invoiceItemsPaged: true } });
    const names = Object.keys(VERSIONS);
    engine.addAccounts(...names);
    for (const name of names) {
      engine.zuora.addOrder({
        accountNumber: name,
        orderNumber: `O-${name}`,
        amount: name === "rekeyed" ? 1600 : 800,
      });
    }
    engine.zuora.addOrder({ accountNumber: "extended", orderNumber: "O-extra", amount: 800 });

    created = await engine.up(program(0));
    engine.zuora.advanceTo("2027-01-20");
    original = Object.fromEntries(names.map((name) => [name, engine.schedule(name)]));
    preview = await engine.preview(program(1));
    applied = await engine.up(program(1));
    settled = await engine.preview(program(1));
  });
  after(() => engine.close());

  const idsOf = ({ scheduleItems }) => scheduleItems.map(({ id }) => id);
  const amountsOf = ({ scheduleItems }) => scheduleItems.map(({ amount }) => amount);
  const onlyPutFor = (name) => {
    expect(applied.routesFor(name)).to.deep.equal([PUT]);
    const [{ body }] = applied.writesFor(name);
    expect(body).not.to.have.property("nextRunDate");
    return body;
  };

  it("creates a schedule in one call", () => {
    expect(created.routesFor("rebalanced")).to.deep.equal(["POST /v1/invoice-schedules"]);
    expect(amountsOf(created.writesFor("rebalanced")[0].body)).to.deep.equal([500, 200, 100]);
  });

  it("writes nothing in a preview, which shows the steps that the update takes", () => {
    expect(preview.writes).to.deep.equal([]);
    expect(preview.changes).to.deep.equal(applied.changes);
  });

  it("changes two amounts and the notes in one PUT that carries the processed item's id too", () => {
    const body = onlyPutFor("rebalanced");
    expect(idsOf(body)).to.deep.equal(idsOf(original.rebalanced));
    expect(amountsOf(body)).to.deep.equal([500, 180, 120]);
    expect(engine.schedule("rebalanced").notes).to.equal("Revised in January");
    expect(itemsOf(engine.schedule("rebalanced"))).to.deep.equal([
      "2027-01-10 500 Processed",
      "2027-03-10 180 Pending",
      "2027-05-10 120 Pending",
    ]);
  });

  it("lists both orders when a second is added", () => {
    const body = onlyPutFor("extended");
    expect(body.orders).to.have.members(["O-extended", "O-extra"]);
    expect(amountsOf(body)).to.deep.equal([1000, 300, 300]);
    expect(engine.schedule("extended").totalAmount).to.equal(1600);
  });

  it("keeps only the first item's id when the others get new keys", () => {
    const [kept, ...dropped] = idsOf(original.rekeyed);
    expect(idsOf(onlyPutFor("rekeyed"))).to.deep.equal([kept, undefined, undefined]);
    expect(amountsOf(engine.schedule("rekeyed"))).to.deep.equal([1000, 400, 200]);
    expect(idsOf(engine.schedule("rekeyed")).filter((id) => dropped.includes(id))).to.deep.equal([]);
  });

  it("loses none of 50 items when reads are paged", () => {
    expect(idsOf(onlyPutFor("long")))
      .to.have.length(50)
      .and.deep.equal(idsOf(original.long));
    expect(engine.schedule("long").scheduleItems).to.deep.equal(original.long.scheduleItems);
  });

  it("sends percentages without amounts, and leaves a milestone undated", () => {
    const { scheduleItems } = onlyPutFor("shared");
    expect(scheduleItems.map(({ percentage, amount }) => [percentage, amount])).to.deep.equal([
      [25, undefined],
      [75, undefined],
    ]);
    expect(itemsOf(engine.schedule("shared"))).to.deep.equal([
      "2027-03-10 200 Pending",
      "undated 600 Pending",
    ]);
  });

  it("pauses", () => {
    expect(applied.routesFor("paused")).to.deep.equal([`${PUT}/pause`]);
    expect(engine.schedule("paused").status).to.equal("Paused");
  });

  it("resumes", () => {
    expect(applied.routesFor("resumed")).to.deep.equal([`${PUT}/resume`]);
    expect([original.resumed.status, engine.schedule("resumed").status]).to.deep.equal(["Paused", "Pending"]);
  });

  it("deletes a removed schedule that has billed nothing, with a warning", () => {
    expect(applied.routesFor("unbilled")).to.deep.equal([DELETE]);
    expect(engine.schedules("unbilled")).to.deep.equal([]);
    expect(applied.block("unbilled")).to.include("return to ordinary billing");
  });

  it("resumes such a schedule first if it is paused", () => {
    expect(applied.routesFor("unbilled-paused")).to.deep.equal([`${PUT}/resume`, DELETE]);
    expect(engine.schedules("unbilled-paused")).to.deep.equal([]);
  });

  it("pauses a removed schedule that has billed a part, with a warning", () => {
    expect(applied.routesFor("partly-billed")).to.deep.equal([`${PUT}/pause`]);
    expect(engine.schedule("partly-billed").status).to.equal("Paused");
    expect(applied.block("partly-billed")).to.include("bill run");
  });

  it("forgets a removed schedule that is fully billed", () => {
    expect(applied.changes["fully-billed"]).to.deep.equal(["delete"]);
    expect(applied.writesFor("fully-billed")).to.deep.equal([]);
  });

  it("prints nothing internal", () => expectClean(created, preview, applied));

  it("ends with an empty preview", () => expectEmpty(settled));
});
