import { expect } from "chai";
import { describe, it } from "mocha";
import { INVOICES, ITEMS, MILESTONES, MONTHLY, PAYMENTS, pluck, useTenants, type Failure } from "./support";

interface Page {
  data: Record<string, unknown>[];
  nextPage?: string;
}

const QUERY = "/object-query";

describe("emulator: Object Query", () => {
  const start = useTenants();

  for (const [filter, numbers] of [
    ["number.EQ:acme-1", ["ACME-1"]],
    ["number.NE:ACME-1", ["ACME-2", "B-10"]],
    ["number.SW:acme", ["ACME-1", "ACME-2"]],
    ["number.IN:[B-10,ACME-1,B-10,none]", ["ACME-1", "B-10"]],
    ["occurrences.GT:2", ["B-10"]],
    ["occurrences.GE:2&filter[]=occurrences.LT:10", ["ACME-2"]],
    ["occurrences.LE:1", ["ACME-1"]],
    ["invoiceid.NE:null", []],
    ["updateddate.GT:2026-12-02T23:00:00Z", ["ACME-2", "B-10"]],
    ["Team__c.EQ:team 10", ["B-10"]],
  ] as const) {
    it(`filters by ${filter}`, async () => {
      const { zuora, ok } = await start();
      zuora.defineCustomField("PaymentSchedule", "Team__c", { indexed: true });
      for (const paymentScheduleNumber of ["ACME-1", "ACME-2", "B-10"]) {
        const occurrences = Number(paymentScheduleNumber.split("-")[1]);
        await ok("POST", PAYMENTS, {
          ...MONTHLY,
          paymentScheduleNumber,
          occurrences,
          Team__c: `Team ${occurrences}`,
        });
        zuora.advanceTo("2026-12-02");
      }
      const { data } = await ok<Page>(
        "GET",
        `${QUERY}/payment-schedules?sort[]=number.ASC&filter[]=${filter}`,
      );
      expect(pluck(data, "number")).to.deep.equal(numbers);
    });
  }

  for (const query of [
    "pageSize=100",
    "filter[]=currency.EQ:USD",
    "filter[]=accountnumber.LIKE:A",
    "filter[]=id.IN:a,b",
    "sort[]=id",
    "expand[]=items",
    "fields[]=nope",
    "cursor=nope",
  ]) {
    it(`refuses ${query} with category 27`, async () => {
      const { refused } = await start();
      expect(await refused("GET", `${QUERY}/accounts?${query}`)).to.equal(27);
    });
  }

  it("keeps a cursor's place when an earlier row is deleted", async () => {
    const { ok } = await start();
    const { id, items } = await ok("POST", PAYMENTS, { ...MONTHLY, occurrences: 12 });
    const path = `${QUERY}/payment-schedule-items?filter[]=paymentscheduleid.EQ:${id}&sort[]=scheduleddate.ASC`;
    const first = await ok<Page>("GET", path);
    await ok("PUT", `${ITEMS}/${items[0].id}/cancel`);
    await ok("DELETE", `${ITEMS}/${items[0].id}`);
    const second = await ok<Page>("GET", `${path}&cursor=${first.nextPage}`);
    expect(pluck([...first.data, ...second.data], "id")).to.deep.equal(pluck(items, "id"));
    expect(second).not.to.have.property("nextPage");
    expect((await ok<Page>("GET", path)).data[0].id).to.equal(items[1].id);
  });

  it("leaves out nulls and the fields that only v1 has", async () => {
    const { ok } = await start({}, { timeZone: "Europe/Paris" });
    await ok("POST", PAYMENTS, { ...MONTHLY, Owner__c: "Collections" });
    const path = `${QUERY}/payment-schedules/PS-00000001`;
    const record = await ok("GET", path);
    expect(record).to.include({ Owner__c: "Collections", createdDate: "2026-12-01T00:30:00+01:00" });
    expect(record).not.to.have.any.keys("items", "isCustom", "accountNumber", "description", "success");
    const selected = await ok("GET", `${path}?fields[]=status,description&includeNullFields=true`);
    expect(selected).to.deep.equal({ status: "Active", description: null });
  });

  it("cuts expanded lists at pageSize", async () => {
    const { ok } = await start();
    await ok("POST", INVOICES, MILESTONES);
    const expand = "expand[]=invoicescheduleitems&expand[]=invoiceschedulebookings";
    const [record] = (await ok<Page>("GET", `${QUERY}/invoice-schedules?${expand}&pageSize=2`)).data;
    expect(record.invoiceScheduleItems).to.have.length(2);
    expect(record).to.nested.include({ "invoiceScheduleBookings[0].orderNumber": "O-00001446", notes: "" });
    expect(record).not.to.have.any.keys("orders", "invoiceSeparately");
  });

  it("can lag until it is told to catch up", async () => {
    const { zuora, ok } = await start({ objectQuery: "lagging" }, { queryLagMs: Infinity });
    const amounts = async (): Promise<unknown[]> =>
      pluck((await ok<Page>("GET", `${QUERY}/payment-schedule-items`)).data, "amount");
    const { id } = await ok("POST", PAYMENTS, { ...MONTHLY, occurrences: 1 });
    expect(await amounts()).to.deep.equal([]);
    zuora.catchUp();
    await ok("PUT", `${PAYMENTS}/${id}`, { amount: 5 });
    expect(await amounts()).to.deep.equal([100]);
    zuora.queryLagMs = 0;
    expect(await amounts()).to.deep.equal([5]);
  });

  it("can be missing", async () => {
    const { zuora } = await start({ objectQuery: "missing" });
    const { status, body } = await zuora.call("GET", `${QUERY}/accounts`);
    expect(status).to.equal(404);
    expect((body as Failure).reasons).to.deep.equal([
      { code: "50000040", message: "The endpoint /object-query/accounts does not exist." },
    ]);
  });
});
