import { expect } from "chai";
import { describe, it } from "mocha";
import { CUSTOM, ITEMS, PAYMENTS, pluck, useTenants } from "./support";

const ACME = "A00000001";
const ON_INVOICE = { ...CUSTOM, billingDocument: { number: "INV00000042" } };

describe("the emulator's billing documents", () => {
  const start = useTenants();

  it("names accounts in v1 and in Object Query", async () => {
    const { zuora, ok } = await start();
    zuora.addAccount({ accountNumber: "B1" });
    expect((await ok("GET", `/v1/accounts/${ACME}`)).basicInfo.name).to.equal("Acme Corporation");
    expect((await ok("GET", "/object-query/accounts/A00000003")).name).to.equal("Initech");
    expect((await ok("GET", "/object-query/accounts/B1")).name).to.equal("B1");
  });

  it("serves each type on its own routes, by id or number", async () => {
    const { zuora, ok, refused } = await start();
    const memo = zuora.addInvoice({
      accountNumber: ACME,
      number: "DM1",
      balance: 20,
      type: "DebitMemo",
      autoPay: true,
    });
    const shared = { status: "Posted", currency: "USD" };
    const invoice = { ...shared, invoiceNumber: "INV00000042", balance: 1249.5, autoPay: false };
    expect(await ok("GET", "/v1/invoices/INV00000042")).to.include(invoice);
    expect(await ok("GET", "/object-query/invoices/INV00000042")).to.include(invoice);
    expect(await ok("GET", `/v1/debit-memos/${memo.id}`)).to.include({
      ...shared,
      number: "DM1",
      autoPay: true,
    });
    expect(await ok("GET", "/object-query/debit-memos/DM1")).to.include({ memoNumber: "DM1", balance: 20 });
    expect(await refused("GET", "/v1/invoices/DM1")).to.equal(40);
    expect(await ok("PUT", "/v1/debit-memos/DM1", { autoPay: false })).to.include({ autoPay: false });
  });

  it("follows the balance through a payment by hand, a collection and a refund", async () => {
    const { zuora, ok, payment } = await start();
    const { accountId } = await ok("POST", PAYMENTS, ON_INVOICE);
    const open = async () => {
      const filters = `filter[]=balance.GT:0&filter[]=accountid.IN:[${accountId},other]`;
      return pluck((await ok("GET", `/object-query/invoices?${filters}`)).data, "balance");
    };
    expect(await open()).to.deep.equal([1249.5]);
    zuora.addPayment({ accountNumber: ACME, amount: "349.50", appliedTo: "INV00000042" });
    expect(await open()).to.deep.equal([900]);
    zuora.advanceTo("2027-01-15");
    expect(pluck(zuora.collections(), "amount")).to.deep.equal(["900.00"]);
    expect(await open()).to.deep.equal([]);
    zuora.setItemStatus(payment().items[0].id, "Pending");
    expect(await open()).to.deep.equal([900]);
  });

  it("refuses a payment that the document cannot take", async () => {
    const { zuora, ok, refused } = await start();
    const pay = (accountNumber, amount) => () =>
      zuora.addPayment({ accountNumber, amount, appliedTo: "INV00000042" });
    expect(pay(ACME, 2000)).to.throw("has a balance of 1249.5");
    expect(pay("A00000002", 1)).to.throw("has no billing document");
    zuora.addInvoice({ accountNumber: ACME, number: "INV2", balance: 5 });
    const { id } = zuora.addPayment({ accountNumber: ACME, amount: 5, appliedTo: "INV2" });
    const { items } = await ok("POST", PAYMENTS, ON_INVOICE);
    expect(await refused("PUT", `${ITEMS}/${items[0].id}`, { linkPayments: [id] })).to.equal(30);
  });

  it("schedules payments on posted documents only", async () => {
    const { zuora, refused } = await start();
    zuora.addInvoice({ accountNumber: ACME, number: "INV2", balance: 5, status: "Draft" });
    expect(await refused("POST", PAYMENTS, { ...CUSTOM, billingDocument: { number: "INV2" } })).to.equal(30);
  });

  it("can name the document on the items alone", async () => {
    const { ok } = await start({ scheduleDocument: "items-only" });
    for (const schedule of [await ok("POST", PAYMENTS, ON_INVOICE), ...(await ok("GET", PAYMENTS))]) {
      expect(schedule).to.include({ billingDocument: null }).and.not.have.property("billingDocuments");
      expect(schedule.items[1].billingDocument.number).to.equal("INV00000042");
    }
  });

  for (const [documentWithoutStandalone, balance] of [
    ["applied", 0],
    ["standalone", 1249.5],
  ] as const) {
    it(`leaves a balance of ${balance} where a document with no flag is ${documentWithoutStandalone}`, async () => {
      const { zuora, ok } = await start({ standaloneDefault: true, documentWithoutStandalone });
      await ok("POST", PAYMENTS, ON_INVOICE);
      zuora.advanceTo("2027-03-01");
      expect(zuora.collections()).to.have.length(2);
      expect(await ok("GET", "/v1/invoices/INV00000042")).to.include({ balance });
    });
  }

  it("can insist on the flag beside a document", async () => {
    const { ok, refused } = await start({ standaloneDefault: true, documentWithoutStandalone: "refused" });
    expect(await refused("POST", PAYMENTS, ON_INVOICE)).to.equal(30);
    expect(await ok("POST", PAYMENTS, { ...ON_INVOICE, standalone: false })).to.include({
      standalone: false,
    });
  });
});
