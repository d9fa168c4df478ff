import * as pulumi from "@pulumi/pulumi";
import { expect } from "chai";
import { after, before, describe, it } from "mocha";
import { InvoiceSchedule, PaymentSchedule } from "pulumi-zuora-schedules";
import { itemsOf } from "../support/world";
import { EngineStack, expectClean, expectEmpty, payments } from "./engine-stack";

const PAYMENT_OUTPUTS = ["id", "status", "paymentScheduleNumber", "nextPaymentDate", "totalAmount", "items"];
const INVOICE_AMOUNTS = ["totalAmount", "actualAmount", "billedAmount", "unbilledAmount"];
const INVOICE_OUTPUTS = ["id", "status", "number", "nextRunDate", ...INVOICE_AMOUNTS, "scheduleItems"];
const DEPENDANTS = ["in-a-field", "as-the-items", "as-the-account", "as-invoice-items"];

const pick = (resource, names) => Object.fromEntries(names.map((name) => [name, resource[name]]));

describe("outputs and unknown values on the real engine", () => {
  let engine, declared, firstPreview, created, secondPreview, updated, settled;

  /** The source's outputs are unknown in a preview that creates or changes it. */
  const program = (deposit) => () => {
    const source = new PaymentSchedule("source", {
      accountNumber: "source",
      totalAmount: deposit + 200,
      items: [
        { key: "deposit", scheduledDate: "2027-01-15", amount: deposit },
        ...payments({ "2027-02-15": 200 }),
      ],
    });
    const invoice = new InvoiceSchedule("invoice", {
      accountKey: "A00000003",
      orders: ["O-00001446"],
      scheduleItems: [
        { key: "live", name: "Go-live", amount: 300 },
        { runDate: "2027-03-01", amount: 500 },
      ],
    });
    new PaymentSchedule("in-a-field", {
      accountNumber: "in-a-field",
      items: payments({ "2027-06-01": source.totalAmount }),
    });
    new PaymentSchedule("as-the-items", {
      accountNumber: "as-the-items",
      items: source.items.apply((items) =>
        items.map(({ scheduledDate, amount }) => ({ scheduledDate, amount })),
      ),
    });
    new PaymentSchedule("as-the-account", {
      accountNumber: source.status.apply(() => "as-the-account"),
      items: payments({ "2027-06-01": 5 }),
    });
    new InvoiceSchedule("as-invoice-items", {
      accountKey: "A00000003",
      orders: ["O-00001447"],
      scheduleItems: invoice.scheduleItems.apply((items) =>
        items.map(({ runDate, amount }) => ({ runDate, amount })),
      ),
    });
    return (declared = { payment: pick(source, PAYMENT_OUTPUTS), invoice: pick(invoice, INVOICE_OUTPUTS) });
  };

  let originalSource;

  before(async () => {
    engine = await EngineStack.start();
    engine.addAccounts("source", ...DEPENDANTS);
    firstPreview = await engine.preview(program(100));
    created = await engine.up(program(100));
    originalSource = engine.schedule("source");
    secondPreview = await engine.preview(program(150));
    updated = await engine.up(program(150));
    settled = await engine.preview(program(150));
  });
  after(() => engine.close());

  it("makes every output an Output", () => {
    for (const [name, value] of Object.values(declared).flatMap(Object.entries)) {
      expect(pulumi.Output.isInstance(value), name).to.equal(true);
    }
  });

  it("gives a payment schedule's outputs Zuora's values, with money as decimal strings", () => {
    const { id, paymentScheduleNumber, items } = originalSource;
    const pending = { status: "Pending", currency: "USD", paymentIds: [] };
    expect(created.outputs.payment).to.deep.equal({
      ...{
        id,
        paymentScheduleNumber,
        status: "Active",
        nextPaymentDate: "2027-01-15",
        totalAmount: "300.00",
      },
      items: [
        {
          ...pending,
          id: items[0].id,
          key: "deposit",
          scheduledDate: "2027-01-15",
          amount: "100.00",
          balance: "100.00",
        },
        { ...pending, id: items[1].id, scheduledDate: "2027-02-15", amount: "200.00", balance: "200.00" },
      ],
    });
    expect(updated.outputs.payment.totalAmount).to.equal("350.00");
  });

  it("does the same for an invoice schedule, with undated items last", () => {
    const { id, number, scheduleItems } = engine.zuora.invoiceSchedules()[0];
    expect(created.outputs.invoice).to.deep.equal({
      ...{ id, number, status: "Pending", nextRunDate: "2027-03-01" },
      ...{ totalAmount: "800.00", actualAmount: "800.00", billedAmount: "0.00", unbilledAmount: "800.00" },
      scheduleItems: [
        {
          id: scheduleItems[0].id,
          status: "Pending",
          runDate: "2027-03-01",
          amount: "500.00",
          actualAmount: "500.00",
        },
        {
          id: scheduleItems[1].id,
          status: "Pending",
          key: "live",
          name: "Go-live",
          amount: "300.00",
          actualAmount: "300.00",
        },
      ],
    });
  });

  for (const name of DEPENDANTS) {
    it(`previews a new schedule with an unknown value ${name.replaceAll("-", " ")}`, () => {
      expect(firstPreview.changes[name]).to.deep.equal(["create"]);
      expect(firstPreview.block(name)).to.include("not known");
    });
  }

  it("previews an update, and never a replacement, when an existing schedule's value is unknown", () => {
    expect(secondPreview.changes).to.deep.equal({
      source: ["update"],
      "in-a-field": ["update"],
      "as-the-items": ["update"],
      "as-the-account": ["update"],
    });
  });

  it("neither prints the stand-in for an unknown value nor sends it to Zuora", () => {
    expectClean(firstPreview, secondPreview);
    expect(JSON.stringify(engine.zuora.requests)).not.to.include("04da6b54");
  });

  it("applies the values once they are known", () => {
    expect(itemsOf(engine.schedule("in-a-field"))).to.deep.equal(["2027-06-01 350 Pending"]);
    expect(itemsOf(engine.schedule("as-the-items"))).to.deep.equal(itemsOf(engine.schedule("source")));
    expect(updated.writesFor("as-the-account")).to.deep.equal([]);
  });

  it("ends with an empty preview", () => expectEmpty(settled));
});
