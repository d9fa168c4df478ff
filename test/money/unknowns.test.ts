import { expect } from "chai";
import { describe, it } from "mocha";
import { manySchedules } from "../faults/support";
import { payment, routesOf } from "../support/world";
import {
  applyCleanly,
  at,
  billing,
  cheque,
  custom,
  each,
  expectCharges,
  FEB,
  INVOICE,
  inWorld,
  JAN,
  MAR,
  APR,
  monthly,
  noticesIn,
  on,
  openNotices,
  TWO,
} from "./support";

const isDocumentRead = ({ path }) => /invoices|debit-memos/.test(path);
const refusing = (status, code) => ({
  kind: "reply",
  status,
  body: { success: false, reasons: [{ code, message: "No." }] },
});

describe("where Zuora's documents disagree", () => {
  it(
    "links and unlinks payments given as objects",
    inWorld({ switches: { linkPaymentsForm: "objects" } }, async (world) => {
      const linkedPayments = [cheque(world, 100)];
      await world.apply(custom([at(JAN, 100, { linkedPayments }), at(FEB)]));
      await world.apply(custom([at(JAN), at(FEB)]));
      await applyCleanly(world, custom([at(JAN), at(FEB, 100, { linkedPayments })]));
      expectCharges(world, each(100, JAN));
    }),
  );

  for (const addItemsFailure of ["atomic", "partial"]) {
    it(
      `sends runHour as an integer, and adds no item twice where a failure is ${addItemsFailure}`,
      inWorld({ switches: { newItemRunHour: "integer", addItemsFailure } }, async (world) => {
        await world.apply(custom([at(JAN, 100, { runHour: 9 })]));
        await applyCleanly(
          world,
          custom([at(JAN, 100, { runHour: 9 }), at(FEB), at(MAR, 100, { runHour: 9 })]),
        );
        expectCharges(world, each(100, JAN, FEB, MAR));
      }),
    );
  }

  for (const [kind, declare] of Object.entries({
    custom: (args) =>
      custom(
        [JAN, FEB, MAR, APR].map((date) => at(date)),
        args,
      ),
    recurring: monthly,
  })) {
    it(
      `sends a ${kind} schedule's paymentOption as keys and values`,
      inWorld({ switches: { paymentOptionDetail: "key-value" } }, async (world) => {
        const option = (detail) => ({ paymentOption: [{ type: "GatewayOptions", detail }] });
        await world.apply(declare(option({ a: "1", b: "2" })));
        await applyCleanly(world, declare(option({ a: "3" })));
        expect(JSON.stringify(world.payment)).to.include('{"key":"a","value":"3"}');
        expectCharges(world, each(100, JAN, FEB, MAR, APR));
      }),
    );
  }

  it(
    "converges on text that Zuora trims",
    inWorld({ switches: { textTrimming: "trimmed" } }, async (world) => {
      const description = "Agreed by phone\n";
      await applyCleanly(world, {
        plan: custom([at(JAN, 100, { description, customFields: { Reference__c: " x " } })], { description })
          .plan,
        bills: billing([on(FEB, 800, { name: "Go-live " })], { notes: description }).plan,
      });
      expectCharges(world, each(100, JAN), each(800, FEB));
    }),
  );

  it(
    "leaves invoiceSeparately as it is when it is removed, and says so",
    inWorld({ switches: { invoiceSeparatelyDefault: true } }, async (world) => {
      await world.apply(billing([on(JAN, 800)], { invoiceSeparately: true }));
      const result = await world.apply(billing([on(JAN, 800)]));
      expect([result.writes, noticesIn(result), world.invoice.invoiceSeparately]).to.deep.equal([
        [],
        ["no-effect"],
        true,
      ]);
      expectCharges(world, each(800, JAN));
    }),
  );

  it(
    "turns standalone off if Zuora refuses a billing document without that",
    inWorld(
      { switches: { standaloneDefault: true, documentWithoutStandalone: "refused" } },
      async (world) => {
        await applyCleanly(world, custom(TWO, INVOICE));
        expect(world.payment.standalone).to.equal(false);
        expectCharges(world, each(100, JAN, FEB));
      },
    ),
  );

  for (const [status, code] of [
    [400, 50000027],
    [500, 50000060],
  ]) {
    it(
      `creates an invoice schedule while Object Query answers ${status}`,
      inWorld(async (world) => {
        world.zuora.injectFault({
          when: ({ path }) => path.startsWith("/object-query"),
          times: Infinity,
          fault: refusing(status, code),
        });
        await world.apply(billing([on(JAN, 800)]));
        world.state.clear();
        await world.apply(billing([on(JAN, 800)]));
        expectCharges(world, each(800, JAN));
      }),
    );
  }
});

describe("a billing document", () => {
  const refusals = {
    "that is unknown": [undefined, "is not in this tenant"],
    "of another account": [{ accountNumber: "A00000002" }, "belongs to another account"],
    "that is a draft": [{ status: "Draft" }, "is Draft"],
  };
  for (const type of ["Invoice", "DebitMemo"]) {
    for (const [name, [seed, message]] of Object.entries(refusals)) {
      it(
        `${name} is refused at preview, as ${type}`,
        inWorld(async (world) => {
          if (seed)
            world.zuora.addInvoice({
              accountNumber: "A00000001",
              number: "DOC-1",
              balance: 200,
              type,
              ...seed,
            });
          expect(await world.refusal(custom(TWO, { billingDocument: { type, number: "DOC-1" } }))).to.include(
            message,
          );
          expectCharges(world);
        }),
      );
    }
  }

  it(
    "that the user may not read is one notice, and no failure",
    inWorld(async (world) => {
      world.zuora.injectFault({ when: isDocumentRead, times: Infinity, fault: refusing(403, 50000010) });
      const program = { a: custom([at(JAN)], INVOICE).plan, b: custom([at(FEB)], INVOICE).plan };
      await world.apply(program);
      const { output } = await world.preview(program);
      expect(output.match(/may not read invoices/g)).to.have.length(1);
      expectCharges(world, each(100, JAN, FEB));
    }),
  );

  it("is read in bulk on a large stack, and not at all once nothing is left to collect", async () => {
    const { seed, program: plain } = manySchedules(60);
    await inWorld({ seed }, async (world) => {
      const program = {};
      for (const [name, { args }] of Object.entries(plain)) {
        world.zuora.addInvoice({
          accountNumber: args.accountNumber,
          number: name,
          balance: 100,
          autoPay: name === "s7",
        });
        program[name] = payment({ ...args, billingDocument: { number: name } });
      }
      for (const run of [
        () => world.preview(program),
        () => world.up(program),
        () => world.preview(program),
      ]) {
        const result = await run();
        expect(routesOf(result.requests.filter(isDocumentRead))).to.deep.equal([
          "GET /object-query/invoices",
        ]);
        expect(openNotices(result)).to.deep.equal(["document-auto-pay"]);
      }
      expectCharges(world, each(100, ...Array(60).fill(JAN)));
      expect((await world.expectNoChanges(program)).requests.filter(isDocumentRead)).to.deep.equal([]);
    })();
  });
});

describe("a cancel date that Object Query does not show", () => {
  const { seed, program } = manySchedules(30, 3);
  it(
    "is noticed on a large stack, for one more read",
    inWorld({ seed, switches: { futureCancelDate: "on-the-date" } }, async (world) => {
      await world.apply(program);
      await world.inZuora("PUT", `/v1/payment-schedules/${world.payment.id}/cancel`, {
        cancelDate: "2027-03-01",
      });
      const preview = await world.expectNoChanges(program);
      expect(openNotices(preview)).to.deep.equal(["cancel-date-set"]);
      expect(routesOf(preview.requests).filter((route) => route.includes("/v1/"))).to.have.length(1);
      expectCharges(world, each(100, ...Array(30).fill(JAN), ...Array(30).fill(FEB), ...Array(29).fill(MAR)));
    }),
  );
});
