import { expect } from "chai";
import fc from "fast-check";
import { describe, it } from "mocha";
import { forecastCsv, forecastText } from "../../gitops/forecast/text";
import { forecastHtml } from "../../gitops/page/forecast-page";
import {
  APR,
  at,
  billing,
  custom,
  editInvoice,
  editItem,
  FEB,
  JAN,
  MAR,
  monthly,
  on,
} from "../provider/programs";
import { inWorld, invoice, payment } from "../support/world";
import { expectToComeTrue, forecastOf, linesOf } from "./support";

const paying = (...numbers) => ({
  standalone: false,
  billingDocuments: numbers.map((number) => ({ number })),
});
const INVOICE = "INV00000042";
const acme = (items, args = {}, options = {}) => custom(items, args, options).plan;

const failing = ({ zuora }, route, fault) =>
  zuora.injectFault({ when: ({ path }) => path.includes(route), times: Infinity, fault });

async function expectForecast(world, lines, months?) {
  const forecast = await forecastOf(world, months);
  expect(linesOf(forecast)).to.deep.equal(lines);
  expectToComeTrue(world, forecast);
  return forecast;
}

describe("a forecast equals what Zuora then collects and bills", () => {
  it(
    "with failed, overdue, paused, undated and later amounts apart",
    inWorld(async (world) => {
      const program = {
        acme: acme([
          at("2026-12-05", "70.07"),
          at("2026-12-20", "0.10"),
          at("2026-12-31", "0.20"),
          at(MAR, "9.99"),
        ]),
        euros: payment({
          accountNumber: "A00000031",
          startDate: "2026-12-31",
          period: "Monthly",
          occurrences: 3,
          totalAmount: 100,
        }),
        yen: payment({
          accountNumber: "A00000032",
          items: [at("2026-12-02", 500), at(JAN, 1500), at(FEB, 2500)],
        }),
        milestones: billing([on(JAN, 500), { key: "go-live", amount: 300 }]).plan,
        paused: billing([on(FEB, 800)], { orders: ["O-00001447"], paused: true }).plan,
      };
      await world.apply(program);
      world.zuora.declinePayments("A00000001", "Card expired");
      world.zuora.advanceTo("2026-12-10");
      world.zuora.declinePayments("A00000001", undefined);
      const { id } = world.zuora
        .paymentSchedules()
        .flatMap(({ items }) => items)
        .find(({ amount }) => amount === 1500);
      await world.inZuora("PUT", `/v1/payment-schedule-items/${id}`, { scheduledDate: "2026-11-30" });

      await expectForecast(
        world,
        [
          ...["2026-12 EUR collect 33.33", "2027-01 EUR collect 33.33", "2027-02 EUR collect 33.34"],
          ...["2027-02 JPY collect 2500", "overdue JPY collect 1500"],
          ...["2026-12 USD collect 0.30", "later USD collect 9.99", "failed USD collect 70.07"],
          ...["2027-01 USD bill 500.00", "paused USD bill 800.00", "undated USD bill 300.00"],
        ],
        3,
      );
    }),
  );

  it(
    "where two schedules draw on one invoice, which was partly paid since",
    inWorld(async (world) => {
      await world.apply({
        a: acme([at(JAN, 400), at(MAR, 400)], paying(INVOICE)),
        b: acme([at(FEB, 300), at(APR, "149.50")], paying(INVOICE)),
      });
      world.zuora.addPayment({ accountNumber: "A00000001", amount: "500.01", appliedTo: INVOICE });
      await expectForecast(world, [
        "2027-01 USD collect 400.00",
        "2027-02 USD collect 300.00",
        "2027-03 USD collect 49.49",
        "not-expected USD collect 500.01",
      ]);
    }),
  );

  it(
    "where an order shrank and the next run date was moved past a later item",
    inWorld(async (world) => {
      await world.apply(billing([on(JAN, 200), on(FEB, 200), on(APR, 200), on("2027-05-15", 200)]));
      await editInvoice(world, [], { nextRunDate: "2027-03-02" });
      world.zuora.shrinkOrder("O-00001446", "250.25");
      await expectForecast(world, [
        "2027-03 USD bill 400.00",
        "2027-04 USD bill 149.75",
        "not-expected USD bill 250.25",
      ]);
    }),
  );

  it(
    "where the next run date was brought forward",
    inWorld(async (world) => {
      await world.apply(
        billing([
          { runDate: FEB, percentage: "33.33" },
          { runDate: APR, percentage: "66.67" },
        ]),
      );
      await editInvoice(
        world,
        [
          { amount: undefined, percentage: 33.33 },
          { amount: undefined, percentage: 66.67 },
        ],
        { nextRunDate: "2026-12-20" },
      );
      await expectForecast(world, ["2026-12 USD bill 266.64", "2027-04 USD bill 533.36"]);
    }),
  );

  for (const [futureCancelDate, cancelDateSelects, months] of [
    ["on-the-date", "on-or-after", ["01", "02"]],
    ["on-the-date", "all", ["01", "02"]],
    ["at-once", "on-or-after", ["01", "02"]],
    ["at-once", "after", ["01", "02", "03"]],
    ["at-once", "all", []],
  ]) {
    it(
      `where a cancellation for March acts ${futureCancelDate}, on items ${cancelDateSelects}`,
      inWorld({ switches: { futureCancelDate, cancelDateSelects } }, async (world) => {
        await world.apply(monthly());
        await world.inZuora("PUT", `/v1/payment-schedules/${world.payment.id}/cancel`, { cancelDate: MAR });
        const dropped = futureCancelDate === "on-the-date" ? ["not-expected USD collect 200.00"] : [];
        await expectForecast(world, [
          ...months.map((month) => `2027-${month} USD collect 100.00`),
          ...dropped,
        ]);
      }),
    );
  }

  it("in random tenants", async () => {
    const cents = (count) => (count / 100).toFixed(2);
    const day = (n) => new Date(Date.UTC(2026, 11, 10 + n)).toISOString().slice(0, 10);
    const items = fc.uniqueArray(fc.tuple(fc.nat(200), fc.integer({ min: 1, max: 40_000 })), {
      minLength: 1,
      maxLength: 6,
      selector: ([n]) => n,
    });
    const tenants = fc.record({
      payments: fc.array(
        fc.record({ items, documents: fc.subarray(["D-0", "D-1", "D-2"], { maxLength: 2 }) }),
        { minLength: 1, maxLength: 5 },
      ),
      invoiced: items,
      paidElsewhere: fc.array(fc.integer({ min: 1, max: 199_999 }), { minLength: 3, maxLength: 3 }),
      shrinkPercent: fc.nat(100),
      waited: fc.nat(80),
      months: fc.integer({ min: 1, max: 8 }),
      objectQuery: fc.constantFrom("current", "missing"),
    });
    await fc.assert(
      fc.asyncProperty(
        tenants,
        ({ payments, invoiced, paidElsewhere, shrinkPercent, waited, months, objectQuery }) =>
          inWorld({ switches: { objectQuery } }, async (world) => {
            const accountNumber = "A00000005";
            const worth = invoiced.reduce((sum, [, amount]) => sum + amount, 0);
            for (const n of [0, 1, 2])
              world.zuora.addInvoice({ accountNumber, number: `D-${n}`, balance: 2000 });
            world.zuora.addOrder({ accountNumber, orderNumber: "O-5", amount: cents(worth) });
            const schedules = payments.map(({ items: own, documents }, runHour) =>
              payment({
                accountNumber,
                runHour,
                items: own.map(([n, amount]) => at(day(n), cents(amount))),
                ...(documents.length > 0 && paying(...documents)),
              }),
            );
            const scheduleItems = invoiced.map(([n, amount]) => on(day(n), cents(amount)));
            await world.apply({
              ...Object.fromEntries(schedules.map((one, n) => [`p${n}`, one])),
              billed: invoice({ accountKey: accountNumber, orders: ["O-5"], scheduleItems }),
            });
            paidElsewhere.forEach((amount, n) =>
              world.zuora.addPayment({ accountNumber, amount: cents(amount), appliedTo: `D-${n}` }),
            );
            world.zuora.shrinkOrder("O-5", cents(Math.floor((worth * shrinkPercent) / 100)));
            world.zuora.advanceTo(day(waited));
            expectToComeTrue(world, await forecastOf(world, months));
          })(),
      ),
      { numRuns: Number(process.env.FORECAST_RUNS ?? 15), seed: 13 },
    );
  });
});

describe("a forecast", () => {
  const everyForm = (forecast) =>
    [JSON.stringify(forecast), forecastText(forecast), forecastCsv(forecast), forecastHtml(forecast)].join();

  it(
    "is a table, and CSV with a row for every month",
    inWorld(async (world) => {
      await world.apply({
        acme: acme([at(JAN, "1234.50"), at(APR, 5)]),
        billed: billing([{ key: "go-live", amount: 800 }]).plan,
      });
      const forecast = await forecastOf(world, 2);
      expect(forecastText(forecast).split("\n")).to.deep.equal([
        "2 schedules in billing / dev, as the tenant at localhost has them on 2026-12-01.",
        "",
        "Month         USD to collect   USD to bill",
        "-----------   --------------   -----------",
        "2026-12                 0.00          0.00",
        "2027-01             1,234.50          0.00",
        "-----------   --------------   -----------",
        "2 months            1,234.50          0.00",
        "-----------   --------------   -----------",
        "Later                   5.00             -",
        "No date yet                -        800.00",
      ]);
      expect(forecastCsv(forecast).split("\n")).to.deep.equal([
        "month,currency,kind,amount,secret_items",
        ...["2026-12,USD,collect,0.00,0", "2027-01,USD,collect,1234.50,0", "later,USD,collect,5.00,0"],
        ...["2026-12,USD,bill,0.00,0", "2027-01,USD,bill,0.00,0", "undated,USD,bill,800.00,0", ""],
      ]);
    }),
  );

  it(
    "shows no secret amount or date, alone or in a sum",
    inWorld(async (world) => {
      await world.apply({
        amount: acme([at(JAN, "731.19")], {}, { secrets: ["amount"] }),
        date: acme([at("2027-03-23", 40)], {}, { secrets: ["scheduledDate"] }),
        plain: acme([at(JAN, 100)]),
      });
      const forecast = await forecastOf(world);
      expect(linesOf(forecast)).to.deep.equal([
        "2027-01 USD collect 100.00 and 1 secret",
        "secret-date USD collect 40.00",
      ]);
      expect(everyForm(forecast)).not.to.match(/[78]31\.19|2027-03-23|23\sMar/);
      expect(forecastText(forecast)).to.match(
        /2027-01 +100.00 \+ \[secret\].*leave out secret amounts in 1 schedule/s,
      );
    }),
  );

  it(
    "does not show what a secret amount leaves of a shared balance",
    inWorld(async (world) => {
      await world.apply({
        secret: acme([at(JAN, "731.19")], paying(INVOICE), { secrets: ["amount"] }),
        plain: acme([at(FEB, 500)], paying(INVOICE)),
      });
      expect(linesOf(await forecastOf(world))).to.contain("2027-02 USD collect 500.00");
      world.zuora.addPayment({ accountNumber: "A00000001", amount: "249.50", appliedTo: INVOICE });
      const forecast = await forecastOf(world);
      expect(linesOf(forecast)).to.deep.equal([
        "2027-01 USD collect 0.00 and 1 secret",
        "2027-02 USD collect 0.00 and 1 secret",
      ]);
      expect(everyForm(forecast)).not.to.match(/268\.81|231\.19/);
    }),
  );

  it(
    "follows Zuora, not the program, and says what it had to assume",
    inWorld(async (world) => {
      await world.apply({ edited: acme([at(JAN, 100)], paying(INVOICE)) });
      await editItem(world, JAN, { amount: 60 });
      await world.inZuora("PUT", `/v1/invoices/${INVOICE}`, { autoPay: true });
      expect(forecastText(await forecastOf(world))).to.match(
        /2027-01 +60.00.*! edited \(Acme Corporation\): .* on auto-pay/s,
      );

      failing(world, "/invoices", { kind: "reply", status: 403, body: { message: "Forbidden" } });
      expect(forecastText(await forecastOf(world))).to.match(
        /2027-01 +60.00.*balance is assumed to suffice/s,
      );
    }),
  );

  it(
    "expects nothing of a schedule that was deleted in Zuora",
    inWorld(async (world) => {
      await world.apply(billing([on(JAN, 800)]));
      await world.inZuora("DELETE", `/v1/invoice-schedules/${world.invoice.id}`);
      expect(forecastText(await forecastOf(world))).to.match(/Nothing is left.*deleted in Zuora/s);
    }),
  );

  it(
    "counts a schedule once, though state has it under two names",
    inWorld(async (world) => {
      await world.apply(custom([at(JAN, 100)]));
      world.state.set("renamed", world.state.get("plan"));
      await expectForecast(world, ["2027-01 USD collect 100.00"]);
    }),
  );

  it(
    "fails whole if a schedule cannot be read",
    inWorld(async (world) => {
      await world.apply({ ...custom([at(JAN, 100)]), billed: billing([on(JAN, 800)]).plan });
      failing(world, "/invoice-schedules", { kind: "server-error" });
      expect(await forecastOf(world).catch(({ message }) => message)).to.match(/^billed: .*500/s);
    }),
  );

  it(
    "makes one call for each schedule, and none for its name or invoice",
    inWorld(async (world) => {
      const accounts = Array.from({ length: 150 }, (_, n) => `B${n}`);
      for (const accountNumber of accounts) {
        world.zuora.addAccount({ accountNumber, name: `Customer ${accountNumber}` });
        world.zuora.addInvoice({ accountNumber, number: `INV-${accountNumber}`, balance: 100 });
      }
      await world.apply(
        Object.fromEntries(
          accounts.map((accountNumber) => [
            accountNumber,
            acme([at(JAN, 100)], { accountNumber, ...paying(`INV-${accountNumber}`) }),
          ]),
        ),
      );
      world.zuora.switches.futureCancelDate = "on-the-date";
      await world.inZuora("PUT", `/v1/payment-schedules/${world.payment.id}/cancel`, {
        cancelDate: "2027-01-01",
      });
      const forecast = await expectForecast(world, [
        "2027-01 USD collect 14900.00",
        "not-expected USD collect 100.00",
      ]);
      expect(
        forecast.schedules.filter(({ name, customer }) => customer !== `Customer ${name}`),
      ).to.deep.equal([]);
      const others = world.zuora.requests.filter(({ path }) => !path.startsWith("/v1/payment-schedules/"));
      expect(others.length).to.be.at.most(10);
      expect(world.zuora.requests.length).to.be.below(200);
    }),
  );
});
