import { expect } from "chai";
import { after, before, describe, it } from "mocha";
import { PaymentSchedule } from "pulumi-zuora-schedules";
import { itemsOf } from "../support/world";
import { EngineStack, expectClean, expectEmpty, payments } from "./engine-stack";

const BATCH = "POST /v1/payment-schedules/batch";
const PUT_SCHEDULE = "PUT /v1/payment-schedules/{id}";
const PUT_ITEM = "PUT /v1/payment-schedule-items/{id}";
const CANCEL_SCHEDULE = "PUT /v1/payment-schedules/{id}/cancel";

const two = { items: payments({ "2027-02-15": 100, "2027-03-15": 200 }) };
const started = { items: payments({ "2027-01-15": 100, "2027-03-15": 200 }) };
const monthly = { startDate: "2027-02-10", period: "Monthly", occurrences: 3, amount: 100 };
const linking = (linkedPayments) => ({ items: [{ ...two.items[0], linkedPayments }, two.items[1]] });

/** Each resource's arguments in the first program and in the second, which lacks it if there are none. */
const versions = (payment) => ({
  untouched: [started, started],
  reordered: [two, { items: payments({ "2027-03-15": "200.00", "2027-02-15": "100.0" }) }],
  added: [two, { items: [...payments({ "2027-02-01": "10.10", "2027-04-15": 30 }), ...two.items] }],
  edited: [started, { items: [started.items[0], { ...started.items[1], amount: "149.50", runHour: 9 }] }],
  moved: [two, { items: payments({ "2027-02-15": 100, "2027-04-01": 200 }) }],
  shortened: [two, { items: [two.items[0]] }],
  skipping: [monthly, { ...monthly, skip: ["2027-03-10"] }],
  raised: [monthly, { ...monthly, amount: 120, occurrences: 4, overrides: { "2027-03-10": { amount: 50 } } }],
  described: [monthly, { ...monthly, description: "Agreed by phone" }],
  tagged: [two, { ...two, customFields: { Owner__c: "Collections" } }],
  linked: [two, linking([payment.linked])],
  unlinked: [linking([payment.unlinked]), linking([])],
  rehomed: [two, { ...two, accountNumber: "new-home" }],
  converted: [two, monthly],
  removed: [started],
  finished: [{ items: [started.items[0]] }],
});

describe("payment schedules on the real engine", () => {
  let engine, payment, created, original, preview, applied, settled, repeated;

  before(async () => {
    engine = await EngineStack.start();
    const names = Object.keys(versions({}));
    engine.addAccounts(...names, "new-home", "by-id");
    const paid = (accountNumber) => engine.zuora.addPayment({ accountNumber, amount: 100 }).id;
    payment = { linked: paid("linked"), unlinked: paid("unlinked") };
    const program = (version) => () => {
      for (const [name, { [version]: args }] of Object.entries(versions(payment))) {
        if (args) new PaymentSchedule(name, { accountNumber: name, ...args });
      }
      const account = [{ accountNumber: "by-id" }, { accountId: engine.accountIds.get("by-id") }][version];
      new PaymentSchedule("by-id", { ...account, ...two });
    };

    created = await engine.up(program(0));
    engine.zuora.advanceTo("2027-01-20");
    original = Object.fromEntries(names.map((name) => [name, engine.schedule(name)]));
    preview = await engine.preview(program(1));
    applied = await engine.up(program(1));
    repeated = await engine.up(program(1), { refresh: true });
    settled = await engine.preview(program(1));
  });
  after(() => engine.close());

  const bodiesFor = (name) => applied.writesFor(name).map(({ body }) => body);
  const idsOf = ({ items }) => items.map(({ id }) => id);

  it("creates through the batch route, with exact amounts", () => {
    expect(created.routesFor("added")).to.deep.equal([BATCH]);
    const { paymentScheduleNumber } = original.added;
    const sent = created
      .writesFor("added")[0]
      .body.paymentSchedules.find((one) => one.paymentScheduleNumber === paymentScheduleNumber);
    expect(sent.items.map(({ scheduledDate, amount }) => ({ scheduledDate, amount }))).to.deep.equal(
      two.items,
    );
  });

  it("pins the API version, names the run, and gives an idempotency key to every POST and no PUT", () => {
    expect(new Set(applied.writes.map(({ headers }) => headers["zuora-version"]))).to.have.keys("2025-08-12");
    expect(new Set(applied.writes.map(({ headers }) => headers["zuora-track-id"]))).to.have.length(1);
    for (const { method, headers } of applied.writes)
      expect("idempotency-key" in headers).to.equal(method === "POST");
  });

  it("writes nothing in a preview, which shows the steps that the update takes", () => {
    expect(preview.writes).to.deep.equal([]);
    expect(preview.changes).to.deep.equal(applied.changes);
  });

  for (const name of ["untouched", "reordered"]) {
    it(`prints and sends nothing for a schedule that is ${name}`, () => {
      expect(preview.changes).not.to.have.property(name);
      expect(preview.block(name)).to.equal(undefined);
      expect(engine.schedule(name)).to.deep.equal(original[name]);
    });
  }

  it("adds several items in one call", () => {
    expect(applied.routesFor("added")).to.deep.equal(["POST /v1/payment-schedules/{id}/items"]);
    expect(bodiesFor("added")[0].items.map(({ amount }) => amount)).to.deep.equal([10.1, 30]);
    expect(idsOf(engine.schedule("added")))
      .to.have.length(4)
      .and.include.members(idsOf(original.added));
  });

  it("edits a pending item and leaves the collected one alone", () => {
    expect(applied.routesFor("edited")).to.deep.equal([PUT_ITEM]);
    expect(bodiesFor("edited")[0]).to.include({ amount: 149.5, runHour: 9 });
    expect(itemsOf(engine.schedule("edited"))).to.deep.equal([
      "2027-01-15 100 Processed",
      "2027-03-15 149.5 Pending",
    ]);
  });

  it("previews that edit with the money before and after", () => {
    expect(preview.block("edited").split("\n")).to.deep.equal([
      `edited  ${original.edited.paymentScheduleNumber}  account edited`,
      "  ~ 2027-03-15  200.00 -> 149.50 USD  update",
      "      runHour: 0 -> 9",
      "  still to collect: 200.00 -> 149.50 USD, in 1 call",
    ]);
  });

  it("moves an item, which keeps its id", () => {
    expect(applied.routesFor("moved")).to.deep.equal([PUT_ITEM]);
    expect(bodiesFor("moved")[0]).to.include({ scheduledDate: "2027-04-01" });
    expect(engine.item("moved", "2027-04-01").id).to.equal(original.moved.items[1].id);
  });

  it("cancels an item that left the program", () => {
    expect(applied.routesFor("shortened")).to.deep.equal([`${PUT_ITEM}/cancel`]);
    expect(itemsOf(engine.schedule("shortened"))).to.deep.equal([
      "2027-02-15 100 Pending",
      "2027-03-15 200 Canceled",
    ]);
  });

  it("skips a date once, however often the program is applied", () => {
    expect(applied.routesFor("skipping")).to.deep.equal([`${PUT_ITEM}/skip`]);
    expect(repeated.writes).to.deep.equal([]);
    expect(itemsOf(engine.schedule("skipping"))).to.deep.equal([
      "2027-02-10 100 Pending",
      "2027-03-10 100 Canceled",
      "2027-04-10 100 Pending",
      "2027-05-10 100 Pending",
    ]);
  });

  it("changes recurring terms in one call, then updates the item that still differs", () => {
    expect(applied.routesFor("raised")).to.deep.equal([PUT_SCHEDULE, PUT_ITEM]);
    expect(bodiesFor("raised")[0]).to.include({ amount: 120, occurrences: 4 });
    expect(itemsOf(engine.schedule("raised"))).to.deep.equal([
      "2027-02-10 120 Pending",
      "2027-03-10 50 Pending",
      "2027-04-10 120 Pending",
      "2027-05-10 120 Pending",
    ]);
  });

  it("changes a recurring schedule's description", () => {
    expect(applied.routesFor("described")).to.deep.equal([PUT_SCHEDULE]);
    expect(engine.schedule("described").description).to.equal("Agreed by phone");
  });

  it("sends a custom schedule its custom fields and nothing else", () => {
    expect(applied.routesFor("tagged")).to.deep.equal([PUT_SCHEDULE]);
    expect(bodiesFor("tagged")).to.deep.equal([{ Owner__c: "Collections" }]);
    expect(engine.schedule("tagged").Owner__c).to.equal("Collections");
  });

  it("links a payment, which settles the item", () => {
    expect(applied.routesFor("linked")).to.deep.equal([PUT_ITEM]);
    expect(bodiesFor("linked")[0].linkPayments).to.deep.equal([payment.linked]);
    expect(engine.item("linked", "2027-02-15")).to.deep.include({
      status: "Processed",
      psiPayments: [{ paymentId: payment.linked }],
    });
  });

  it("unlinks a payment that the program linked", () => {
    expect(applied.routesFor("unlinked")).to.deep.equal([PUT_ITEM]);
    expect(bodiesFor("unlinked")[0].unlinkPayments).to.deep.equal([payment.unlinked]);
    expect(engine.item("unlinked", "2027-02-15")).to.deep.include({ status: "Pending", psiPayments: [] });
  });

  it("replaces a schedule that moves to another account, cancelling first", () => {
    const [[cancel], [create]] = [applied.writesFor("rehomed"), applied.writesFor("new-home")];
    expect(applied.writes.indexOf(cancel)).to.be.within(0, applied.writes.indexOf(create));
    expect(engine.schedule("rehomed").status).to.equal("Canceled");
    expect(itemsOf(engine.schedule("new-home"))).to.deep.equal(itemsOf(original.rehomed));
  });

  it("replaces a schedule that changes kind, under the next number", () => {
    expect(applied.routesFor("converted")).to.deep.equal([CANCEL_SCHEDULE, BATCH]);
    const [old, next] = engine.schedules("converted");
    expect(old.status).to.equal("Canceled");
    expect(next).to.include({
      isCustom: false,
      paymentScheduleNumber: old.paymentScheduleNumber.replace(/1$/, "2"),
    });
  });

  it("takes the account's id for its number", () => {
    expect(applied.changes["by-id"]).to.deep.equal(["update"]);
    expect(applied.writesFor("by-id")).to.deep.equal([]);
  });

  it("cancels what is pending of a removed schedule, and keeps the record", () => {
    expect(applied.routesFor("removed")).to.deep.equal([CANCEL_SCHEDULE]);
    expect(itemsOf(engine.schedule("removed"))).to.deep.equal([
      "2027-01-15 100 Processed",
      "2027-03-15 200 Canceled",
    ]);
  });

  it("forgets a removed schedule that is fully collected", () => {
    expect(applied.changes.finished).to.deep.equal(["delete"]);
    expect(applied.writesFor("finished")).to.deep.equal([]);
  });

  it("prints nothing internal", () => expectClean(created, preview, applied, repeated));

  it("ends with an empty and silent preview", () => {
    expectEmpty(settled);
    expect(settled.printed).to.equal("");
  });
});
