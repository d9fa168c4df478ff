import { expect } from "chai";
import { describe, it } from "mocha";
import { splitTotal } from "../../sdk";
import { ACME, bookOf, FOUR_SCHEDULES, lines, read } from "./support";

const ID = "8a90d7a892d82d920192dbcb314501c7";

describe("a sheet with one row for each payment", () => {
  it("joins the rows of a schedule, in any order", () => {
    const sheet = lines(
      "Schedule,Account,Invoice,Date,Amount",
      "acme,A00000001,,2027-02-15,249.5",
      `other,${ID},,2027-03-01,5`,
      "acme,A00000001,INV00000042,2027-01-15,1000",
    );
    expect(read(sheet)).to.deep.equal({
      acme: ACME,
      other: { accountId: ID, items: [{ scheduledDate: "2027-03-01", amount: "5.00" }] },
    });
  });

  it("has a column for every other argument", () => {
    const sheet = lines(
      "Schedule,Account,Date,Amount,Invoice,Debit memo,Currency,Key,Description,Schedule description,Adopt,Region__c," +
        "Item Ref__c,Payment method,Gateway,Run hour,Payment option,Linked payments,Total amount,Prepayment,Allow backdated",
      "a,A1,2027-01-15,10,INV1; INV2,DM1,eur,first,Deposit,The plan,PS-7,EMEA,TRUE,pm-1,gw-1,9,SecCode=WEB,p1; p2,30,no,yes",
      ",,2027-02-15,20,,,,,,,,,007,,,14,,,,,",
    );
    expect(read(sheet).a).to.deep.equal({
      ...{
        accountNumber: "A1",
        adopt: "PS-7",
        description: "The plan",
        currency: "EUR",
        totalAmount: "30.00",
      },
      ...{ paymentMethodId: "pm-1", paymentGatewayId: "gw-1", prepayment: false },
      billingDocuments: [
        { type: "Invoice", number: "INV1" },
        { type: "Invoice", number: "INV2" },
        { type: "DebitMemo", number: "DM1" },
      ],
      customFields: { Region__c: "EMEA" },
      paymentOption: [{ type: "GatewayOptions", detail: { SecCode: "WEB" } }],
      allowBackdated: ["2027-01-15"],
      items: [
        {
          ...{
            key: "first",
            scheduledDate: "2027-01-15",
            amount: "10.00",
            runHour: 9,
            description: "Deposit",
          },
          ...{ customFields: { Ref__c: true }, linkedPayments: ["p1", "p2"] },
        },
        { scheduledDate: "2027-02-15", amount: "20.00", runHour: 14, customFields: { Ref__c: "007" } },
      ],
    });
  });

  it("takes a payment method on one named row for that payment, and a currency for them all", () => {
    const { a } = read(
      lines(
        "Schedule,Account,Date,Amount,Payment method,Currency",
        "a,A1,2027-01-15,10,pm-1,EUR",
        "a,A1,2027-02-15,20,,",
      ),
    );
    expect(a).to.include({ currency: "EUR" }).and.not.have.property("paymentMethodId");
    expect(a.items.map((item) => item.paymentMethodId)).to.deep.equal(["pm-1", undefined]);
  });

  it("names a schedule by its number, or else its account and invoice, where no column does", () => {
    const sheet = lines(
      "Account,Invoice,Schedule number,Date,Amount",
      "A1,INV1,,2027-01-15,1",
      "A1,INV1,,2027-02-15,1",
      "A1,INV2,,2027-01-15,1",
      "A2,,,2027-01-15,1",
      "A2,,PLAN-7,2027-01-15,1",
    );
    const counts = Object.entries(read(sheet)).map(([name, { items }]) => `${name} ${items.length}`);
    expect(counts).to.deep.equal(["A1-INV1 2", "A1-INV2 1", "A2 1", "PLAN-7 1"]);
  });

  it("takes synonyms, mapped headings and a customer's name beside the account's number", () => {
    const sheet = lines(
      "plan_NAME,Account,Acct #,Rechnung,Due Date (DD/MM/YYYY),AMOUNT*,Data,(Curency)",
      "acme,Acme Inc,A00000001,INV00000042,15/01/2027,1000,x,y",
      ",,,,15/02/2027,249.50",
    );
    expect(read(sheet, { columns: { Rechnung: "Invoice" } })).to.deep.equal({ acme: ACME });
  });

  it("keeps a customer called Total, and names that are special in JavaScript", () => {
    const sheet = lines(
      "Schedule,Account,Date,Amount",
      "Total,A1,2027-01-15,1",
      "__proto__,A2,2027-01-15,1",
      "Total,,,2",
    );
    expect(Object.keys(read(sheet))).to.deep.equal(["Total", "__proto__"]);
  });
});

describe("a sheet with one row for each agreement", () => {
  const HEADINGS =
    "Schedule,Account,Start date,Period,Instalments,Amount,Total amount,Skip,Original date,New date";

  it("gives recurring terms, and items for the periods that Zuora lacks", () => {
    const { globex, hooli } = FOUR_SCHEDULES;
    const sheet = lines(
      HEADINGS,
      "globex,A00000002,2027-01-31,monthly,12,100,,2027-04-30",
      "hooli,A00000004,2027-01-31,Quarterly,3,,1000",
    );
    expect(read(sheet)).to.deep.equal({ globex, hooli });
  });

  it("splits a total as splitTotal does", () => {
    const terms = {
      total: 100000,
      count: 7,
      startDate: "2028-02-29",
      period: "Yearly",
      currency: "JPY",
    } as const;
    const sheet = lines(
      "Schedule,Account,Start date,Period,Occurrences,Total,Currency",
      "a,A1,2028-02-29,annually,7,100000,JPY",
    );
    expect(read(sheet).a.items).to.deep.equal(splitTotal(terms));
  });

  it("takes rows with an original date as overrides, above or below the terms", () => {
    const sheet = lines(
      HEADINGS,
      "a,,,,,50,,,2027-03-15,",
      'a,A1,2027-01-15,Bi-weekly,6,100,,"Jan 29, 2027, Feb 12, 2027"',
      ",,,,,,,,2027-02-26,2027-03-01",
      ",,,,,,,yes,2027-03-26",
    );
    expect(read(sheet).a).to.deep.equal({
      ...{
        accountNumber: "A1",
        startDate: "2027-01-15",
        period: "BiWeekly",
        occurrences: 6,
        amount: "100.00",
      },
      skip: ["2027-01-29", "2027-02-12", "2027-03-26"],
      overrides: { "2027-02-26": { scheduledDate: "2027-03-01" }, "2027-03-15": { amount: "50.00" } },
    });
  });

  it("skips and overrides quarters as it does months", () => {
    const sheet = lines(
      HEADINGS,
      "a,A1,2027-01-31,Quarterly,3,,1000,2027-04-30",
      "a,,,,,400,,,2027-07-31,2027-08-02",
    );
    expect(read(sheet).a.items).to.deep.equal([
      { scheduledDate: "2027-01-31", amount: "300.00" },
      { scheduledDate: "2027-08-02", amount: "400.00" },
      { scheduledDate: "2027-10-31", amount: "300.00" },
    ]);
  });
});

describe("a sheet with one row for each invoice", () => {
  it("keeps the order of the rows, and leaves out their total", () => {
    const sheet = lines(
      "Schedule,Account,Orders,Name,Run date,%",
      "initech,A00000003,O-00001446,Signed,2027-01-11,10%",
      ",,,Pilot,,20 %",
      ",,,Go-live,,70",
      ",,,,,100%",
    );
    expect(read(sheet)).to.deep.equal({ initech: FOUR_SCHEDULES.initech });
  });

  it("has a column for every other argument, and keeps a milestone whose name begins with Total", () => {
    const sheet = lines(
      "Schedule,Account,Orders,Name,Run date,Amount,Notes,Paused,Invoice separately,Specific subscriptions,Additional subscriptions,Target date for additional subscriptions,Key",
      'a,A1,O-1; O-2,,2027-01-11,500,Phase 1,yes,TRUE,"O-1: S-1 (C-1, C-2); O-2: S-2",S-9,2027-02-01,k',
      ",,,Total acceptance,,300",
    );
    expect(read(sheet).a).to.deep.equal({
      ...{
        accountKey: "A1",
        orders: ["O-1", "O-2"],
        notes: "Phase 1",
        paused: true,
        invoiceSeparately: true,
      },
      specificSubscriptions: [
        { orderKey: "O-1", subscriptionKey: "S-1", chargeNumbers: ["C-1", "C-2"] },
        { orderKey: "O-2", subscriptionKey: "S-2" },
      ],
      additionalSubscriptionsToBill: ["S-9"],
      scheduleItems: [
        {
          key: "k",
          runDate: "2027-01-11",
          amount: "500.00",
          targetDateForAdditionalSubscriptions: "2027-02-01",
        },
        { name: "Total acceptance", amount: "300.00" },
      ],
    });
  });
});

describe("Zuora's own formats", () => {
  it("reads Data Loader's template, with both kinds of schedule", () => {
    const sheet = lines(
      "IsNewPaymentSchedule,Account Number,Account Id,Payment Schedule Number,Billing Document Type,Billing Document Number," +
        "Billing Document Id,Start Date,Period,Occurrences,Amount,Total Amount,Currency,Run Hour,Description,IsNewItems," +
        "Items Scheduled Date,Items Amount,Items Run Hour,Items Description",
      "TRUE,A00000001,,,Invoice,INV00000042,,,,,,,,,,TRUE,2027-01-15,1000,,",
      "FALSE,A00000001,,,,,,,,,,,,,,TRUE,2027-02-15,249.5,,",
      `TRUE,,${ID},PLAN-2,,,,2027-01-31,Monthly,12,100,,USD,6,Rent,,,,,`,
      "TRUE,A3,,,DebitMemo,DM1,,,,,,,,6,Old debt,,,,,",
      ",,,,,,,,,,,,,,,TRUE,2027-03-01,7,9,First",
    );
    expect(read(sheet)).to.deep.equal({
      "A00000001-INV00000042": ACME,
      "PLAN-2": {
        ...{
          accountId: ID,
          paymentScheduleNumber: "PLAN-2",
          description: "Rent",
          currency: "USD",
          runHour: 6,
        },
        ...{ startDate: "2027-01-31", period: "Monthly", occurrences: 12, amount: "100.00" },
      },
      "A3-DM1": {
        ...{
          accountNumber: "A3",
          billingDocument: { type: "DebitMemo", number: "DM1" },
          description: "Old debt",
          runHour: 6,
        },
        items: [{ scheduledDate: "2027-03-01", amount: "7.00", runHour: 9, description: "First" }],
      },
    });
  });

  it("adopts the schedules of a data source export, and counts its cancelled rows", () => {
    const book = bookOf(
      lines(
        "Account: Name,Account: Account Number,Account: Currency,Payment Schedule: Payment Schedule Number,Payment Schedule: Total Amount," +
          "Payment Schedule Item: Number,Payment Schedule Item: Scheduled Date,Payment Schedule Item: Amount,Payment Schedule Item: Status,Payment Schedule Item: Description",
        "Acme,A1,USD,PS-00000007,35,PSI-1,01/15/2027,10,Processed,'=first",
        "Acme,A1,USD,PS-00000007,35,PSI-2,02/01/2027,20,Canceled,",
        "Acme,A1,USD,PS-00000007,35,PSI-3,03/01/2027,5,Pending,",
        "Acme,A1,USD,PS-00000008,9,PSI-4,03/01/2027,9,Cancelled,",
      ),
    );
    expect(book.schedules.map(({ name, args }) => [name, args])).to.deep.equal([
      [
        "PS-00000007",
        {
          ...{ accountNumber: "A1", adopt: "PS-00000007" },
          items: [
            { scheduledDate: "2027-01-15", amount: "10.00", description: "=first" },
            { scheduledDate: "2027-03-01", amount: "5.00" },
          ],
        },
      ],
    ]);
    expect(book.files[0].sheets[0].cancelled).to.deep.equal([3, 5]);
  });
});
