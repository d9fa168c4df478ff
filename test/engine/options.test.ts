import * as pulumi from "@pulumi/pulumi";
import { expect } from "chai";
import { after, before, describe, it } from "mocha";
import { InvoiceSchedule, PaymentSchedule } from "pulumi-zuora-schedules";
import { itemsOf } from "../support/world";
import { EngineStack, expectClean, expectEmpty, payments, urnOf } from "./engine-stack";

const ACCOUNTS = [
  ...[
    "protected",
    "retained",
    "ignores-field",
    "ignores-items",
    "ignores-amount",
    "ignores-drift",
    "ignores-all",
  ],
  ...["aliased", "first", "second", "child", "moved-in", "inherited", "renamed", "renamed-invoice"],
  ...["adopted", "adopted-as-is", "forced"],
];
const ITEMS = payments({ "2027-02-15": 100, "2027-03-15": 200 });
const RAISED = payments({ "2027-02-15": 111, "2027-03-15": 222 });

const declare = (account, opts, args, name = account) =>
  new PaymentSchedule(name, { accountNumber: account, items: ITEMS, ...args }, opts);
const declareInvoice = (name) =>
  new InvoiceSchedule(name, {
    accountKey: "renamed-invoice",
    orders: ["O-1"],
    scheduleItems: [{ runDate: "2027-03-01", amount: 800 }],
  });
const component = (name, opts) => new pulumi.ComponentResource("billing:index:Customer", name, {}, opts);

function inBothPrograms(owner, items) {
  declare("protected", { protect: true });
  declare("ignores-field", { ignoreChanges: ["customFields"] }, { customFields: { Owner__c: owner } });
  declare("ignores-items", { ignoreChanges: ["items"] }, { items });
  declare("ignores-amount", { ignoreChanges: ["items[0].amount"] }, { items });
  declare("ignores-drift", { ignoreChanges: ["items[*].amount"] });
  declare("ignores-all", items === RAISED ? { ignoreChanges: ["*"] } : {}, { items });
  declare("second", { dependsOn: declare("first") });
  declare("forced");
  const parent = component("customer");
  declare("child", { parent });
  return parent;
}

function firstProgram() {
  inBothPrograms("Sales", ITEMS);
  declare("retained", { retainOnDelete: true });
  declare("aliased", {}, {}, "before-alias");
  declare("moved-in");
  declare("inherited", { parent: component("old-group") });
  declare("renamed", {}, {}, "before-rename");
  declareInvoice("invoice-before-rename");
}

const secondProgram = (numbers) => () => {
  const parent = inBothPrograms("Collections", RAISED);
  declare("aliased", { aliases: [{ name: "before-alias" }] });
  declare("moved-in", { parent, aliases: [{ parent: pulumi.rootStackResource }] });
  const group = new pulumi.ComponentResource(
    "billing:index:Group",
    "group",
    {},
    {
      aliases: [{ name: "old-group", type: "billing:index:Customer" }],
    },
  );
  declare("inherited", { parent: group });
  declare("renamed", {}, { adopt: numbers.renamed });
  declareInvoice("renamed-invoice");
  declare("adopted", {}, { adopt: numbers.adopted, items: [ITEMS[0], RAISED[1]] });
  declare("adopted-as-is", {}, { adopt: numbers["adopted-as-is"] });
};

describe("Pulumi's resource options on the real engine", () => {
  let engine, created, original, carelessRename, preview, applied, settled, removal;

  before(async () => {
    engine = await EngineStack.start();
    engine.addAccounts(...ACCOUNTS);
    engine.zuora.addOrder({ accountNumber: "renamed-invoice", orderNumber: "O-1", amount: 800 });
    for (const accountNumber of ["adopted", "adopted-as-is"]) {
      await engine.inZuora("POST", "/v1/payment-schedules", { accountNumber, items: ITEMS });
    }
    created = await engine.up(firstProgram);
    for (const account of ["ignores-drift", "ignores-all"]) {
      const { id } = engine.item(account, "2027-02-15");
      await engine.inZuora("PUT", `/v1/payment-schedule-items/${id}`, { amount: 75 });
    }
    original = Object.fromEntries(ACCOUNTS.map((account) => [account, engine.schedule(account)]));
    const numbers = Object.fromEntries(
      ACCOUNTS.map((account) => [account, original[account].paymentScheduleNumber]),
    );

    carelessRename = await engine.failing("up", () => void declare("renamed"));
    preview = await engine.preview(secondProgram(numbers), { replace: [urnOf("forced")] });
    applied = await engine.up(secondProgram(numbers), { replace: [urnOf("forced")] });
    settled = await engine.preview(secondProgram(numbers));
    removal = await engine.failing("destroy", undefined, { target: [urnOf("protected")] });
  });
  after(() => engine.close());

  const expectUntouched = (account) => {
    expect(applied.writesFor(account)).to.deep.equal([]);
    expect(engine.schedule(account)).to.deep.equal(original[account]);
  };

  it("protect stops a removal", () => {
    expect(removal.output).to.include("because it is protected");
    expect(removal.writes).to.deep.equal([]);
  });

  it("retainOnDelete leaves the schedule collecting", () => {
    expect(applied.changes.retained).to.deep.equal(["delete"]);
    expectUntouched("retained");
  });

  for (const [account, what] of [
    ["ignores-field", "an argument"],
    ["ignores-items", "the whole item list"],
    ["ignores-drift", "an amount edited in Zuora"],
    ["ignores-all", "everything, with *"],
  ]) {
    it(`ignoreChanges covers ${what}`, () => {
      expect(preview.changes).not.to.have.property(account);
      expectUntouched(account);
    });
  }

  it("ignoreChanges covers one item's amount and not its neighbour's", () => {
    expect(applied.routesFor("ignores-amount")).to.deep.equal(["PUT /v1/payment-schedule-items/{id}"]);
    expect(itemsOf(engine.schedule("ignores-amount"))).to.deep.equal([
      "2027-02-15 100 Pending",
      "2027-03-15 222 Pending",
    ]);
  });

  it("dependsOn creates a schedule in a later call than the one it depends on", () => {
    const [first, second] = ["first", "second"].map((name) =>
      created.writes.indexOf(created.writesFor(name)[0]),
    );
    expect(second).to.be.above(first);
  });

  it("a component can be the parent", () => {
    expect(itemsOf(original.child)).to.deep.equal(["2027-02-15 100 Pending", "2027-03-15 200 Pending"]);
    expectUntouched("child");
  });

  for (const [account, what] of [
    ["aliased", "a new name"],
    ["moved-in", "a move into a component"],
    ["inherited", "a parent's new type"],
  ]) {
    it(`an alias for ${what} changes nothing in Zuora`, () => {
      expect(applied.changes[account] ?? []).not.to.include("create");
      expectUntouched(account);
    });
  }

  it("a payment schedule renamed without an alias is stopped, with the ways out", () => {
    expect(carelessRename.errors[0])
      .to.include("alias")
      .and.include(`adopt: "${original.renamed.paymentScheduleNumber}"`);
    expect(carelessRename.writes).to.deep.equal([]);
  });

  it("a payment schedule renamed with adopt is not cancelled when its old name is deleted", () => {
    expect(applied.changes).to.deep.include({ renamed: ["create"], "before-rename": ["delete"] });
    expectUntouched("renamed");
  });

  it("an invoice schedule renamed without an alias is taken over and not deleted", () => {
    expect(applied.changes).to.deep.include({
      "renamed-invoice": ["create"],
      "invoice-before-rename": ["delete"],
    });
    expectUntouched("renamed-invoice");
  });

  it("adopt takes over a matching schedule with no write", () => {
    expect(preview.block("adopted-as-is")).to.include("taken over");
    expectUntouched("adopted-as-is");
  });

  it("adopt previews what differs, and changes only that", () => {
    expect(preview.block("adopted")).to.include("200.00 -> 222.00 USD");
    expect(applied.writesFor("adopted").map(({ body }) => body)).to.deep.equal([{ amount: 222 }]);
    expect(engine.schedule("adopted").id).to.equal(original.adopted.id);
  });

  it("--replace cancels the old schedule before it creates the new one", () => {
    expect(applied.routesFor("forced")).to.deep.equal([
      "PUT /v1/payment-schedules/{id}/cancel",
      "POST /v1/payment-schedules/batch",
    ]);
    expect(engine.schedules("forced").map(({ status }) => status)).to.deep.equal(["Canceled", "Active"]);
  });

  it("prints nothing internal", () => expectClean(created, carelessRename, preview, applied, removal));

  it("ends with an empty preview", () => expectEmpty(settled));
});
