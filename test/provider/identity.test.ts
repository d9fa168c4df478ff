import { expect } from "chai";
import { describe, it } from "mocha";
import { SWITCHES } from "../../emulator";
import { inWorld, itemsOf, routesOf } from "../support/world";
import {
  APR,
  at,
  billing,
  closeItem,
  custom,
  editItem,
  FEB,
  JAN,
  monthly,
  noticesIn,
  on,
  pendingOf,
} from "./programs";

const ITEMS = [at(JAN), at(FEB)];
const PLAN = custom(ITEMS);
const BILLING = billing([on(JAN, 500), on(FEB, 300)]);
const INVOICE = { billingDocument: { number: "INV00000042" } };
const renamed = ({ plan }, options) => ({ renamed: { ...plan, ...options } });
const byHand = (world, more) =>
  world.inZuora("POST", "/v1/payment-schedules", { accountNumber: "A00000001", items: ITEMS, ...more });
const numbersIn = (world) =>
  world.zuora.paymentSchedules().map(({ paymentScheduleNumber }) => paymentScheduleNumber);

describe("a derived number", () => {
  it(
    "has the stack's prefix, fits 24 characters, and is the one that the preview showed",
    inWorld(async (world) => {
      const program = { ...PLAN, other: custom([at(APR)]).plan };
      const { reports } = await world.preview(program);
      await world.apply(program);
      expect(numbersIn(world)).to.have.members([reports.plan.number, reports.other.number]);
      expect(reports.plan.number).to.match(/^PS[\dA-Z]{6}-[\dA-Z]{9}1$/);
      expect(reports.other.number.slice(0, 9)).to.equal(reports.plan.number.slice(0, 9));
    }),
  );

  it(
    "moves on a generation past a schedule with nothing pending or settled",
    inWorld(async (world) => {
      await world.apply(PLAN);
      await world.apply({});
      await world.apply(PLAN);
      const [first, second] = numbersIn(world);
      expect(second).to.equal(`${first.slice(0, -1)}2`);
    }),
  );

  it(
    "does not move on past a settled payment",
    inWorld(async (world) => {
      await world.apply(PLAN);
      world.zuora.advanceTo(JAN);
      await world.apply({});
      const again = await world.apply(PLAN);
      expect([again.writes, noticesIn(again)]).to.deep.equal([[], ["schedule-cancelled"]]);
    }),
  );

  it(
    "finds its schedule after the state is lost, and updates it",
    inWorld(async (world) => {
      await world.apply(PLAN);
      world.state.clear();
      const { writes } = await world.apply(custom([at(JAN), at(FEB, 90)]));
      expect(routesOf(writes)).to.deep.equal(["PUT /v1/payment-schedule-items/{id}"]);
    }),
  );

  it(
    "holds a repair that a guard refuses after the state is lost, and does not fail",
    inWorld(async (world) => {
      await world.apply(PLAN);
      await editItem(world, JAN, { scheduledDate: "2027-01-31" });
      world.zuora.advanceTo("2027-01-20");
      world.state.clear();
      expect(noticesIn(await world.apply(PLAN))).to.deep.equal(["repair-held"]);
    }),
  );

  it(
    "is found beyond the end of a capped list, with no Object Query",
    inWorld(
      { switches: { scheduleListCapped: true, objectQuery: "missing", duplicateNumber: "accepted" } },
      async (world) => {
        for (let n = 0; n < 300; n++) await byHand(world, { items: [at(APR, n + 1)] });
        await world.apply(PLAN);
        world.state.clear();
        expect((await world.apply(PLAN)).writes).to.deep.equal([]);
      },
    ),
  );
});

describe("looking before creating", () => {
  it(
    "stops at two schedules that are collecting under our number",
    inWorld({ switches: { duplicateNumber: "accepted" } }, async (world) => {
      const [{ path, body }] = (await world.apply(PLAN)).writes;
      await world.inZuora("POST", path, body);
      world.state.clear();
      expect(await world.refusal(PLAN))
        .to.include("more than one schedule for this resource")
        .and.include(world.payment.id);
      await world.inZuora("PUT", `/v1/payment-schedules/${world.payment.id}/cancel`, { cancelDate: JAN });
      expect((await world.apply(PLAN)).writes).to.deep.equal([]);
    }),
  );

  it(
    "takes over a declared number only if that needs no write",
    inWorld(async (world) => {
      await byHand(world, { paymentScheduleNumber: "PLAN-7" });
      expect(
        await world.refusal(custom([at(JAN), at(FEB, 90)], { paymentScheduleNumber: "PLAN-7" })),
      ).to.include('add adopt: "PLAN-7"');
      expect((await world.apply(custom(ITEMS, { paymentScheduleNumber: "PLAN-7" }))).writes).to.deep.equal(
        [],
      );
    }),
  );

  for (const [name, prepare] of Object.entries({
    pending: () => {},
    settled: (world) => world.zuora.advanceTo(JAN),
  })) {
    it(
      `stops at another schedule with a ${name} payment of a declared date and amount`,
      inWorld(async (world) => {
        await byHand(world);
        prepare(world);
        const items = [at(JAN), at(APR)];
        const message = await world.refusal(custom(items, { allowBackdated: [JAN] }));
        expect(message)
          .to.include("aliases")
          .and.include('adopt: "PS-00000001"')
          .and.include("paymentScheduleNumber");
        await world.apply(custom(items, { allowBackdated: [JAN], paymentScheduleNumber: "SECOND-1" }));
        expect(numbersIn(world)).to.deep.equal(["PS-00000001", "SECOND-1"]);
      }),
    );
  }

  it(
    "stops at one on the same billing document, and not at one on another",
    inWorld(async (world) => {
      await byHand(world, { billingDocument: { type: "Invoice", number: "INV00000042" } });
      expect(await world.refusal(custom(ITEMS, INVOICE))).to.include("could charge the customer twice");
      world.zuora.addInvoice({ accountNumber: "A00000001", number: "INV-2", balance: 200 });
      await world.apply(custom(ITEMS, { billingDocument: { number: "INV-2" } }));
      expect(numbersIn(world)).to.have.length(2);
    }),
  );

  it(
    "stops at a copy of a resource in the same program",
    inWorld(async (world) => {
      for (const program of [PLAN, BILLING]) {
        const { errors } = await world.preview({ ...program, copy: structuredClone(program.plan) });
        expect(errors).to.have.length(1);
        expect(errors[0]).to.match(/^copy: the resource "plan" /);
      }
    }),
  );

  it(
    "stops at a declared number that two new resources share",
    inWorld(async (world) => {
      const numbered = (date) => custom([at(date)], { paymentScheduleNumber: "PLAN-7" }).plan;
      expect((await world.preview({ a: numbered(JAN), b: numbered(FEB) })).errors[0]).to.include(
        'also belongs to the resource "a"',
      );
    }),
  );

  for (const objectQuery of SWITCHES.objectQuery.values) {
    it(
      `finds an invoice schedule by its orders, with Object Query ${objectQuery}`,
      inWorld({ switches: { objectQuery } }, async (world) => {
        await world.apply(BILLING);
        world.state.clear();
        expect(await world.refusal(billing([on(JAN, 400), on(FEB, 400)]))).to.include(
          'add adopt: "IS-00000001"',
        );
        expect(
          await world.refusal(billing([on(JAN, 1600)], { orders: ["O-00001446", "O-00001447"] })),
        ).to.include("already bills some of these charges");
        expect((await world.apply(BILLING)).writes).to.deep.equal([]);
      }),
    );
  }

  it(
    "tells apart invoice schedules on different subscriptions of one order",
    inWorld(async (world) => {
      const subscriptions = ["S-1", "S-2"].map((subscriptionNumber) => ({
        subscriptionNumber,
        charges: [{ chargeNumber: `C${subscriptionNumber}`, amount: 10 }],
      }));
      world.zuora.addOrder({ accountNumber: "A00000003", orderNumber: "O-2", subscriptions });
      const part = (subscriptionKey) =>
        billing([on(JAN, 10)], {
          orders: ["O-2"],
          specificSubscriptions: [{ orderKey: "O-2", subscriptionKey }],
        }).plan;
      const program = { a: part("S-1"), b: part("S-2") };
      await world.apply(program);
      world.state.clear();
      expect((await world.apply(program)).writes).to.deep.equal([]);
      expect(world.zuora.invoiceSchedules()).to.have.length(2);
    }),
  );
});

describe("adopt", () => {
  it(
    "previews what would change, by id or number, and then changes it",
    inWorld(async (world) => {
      const { id } = await byHand(world);
      const items = [at(JAN), at(FEB, 90)];
      expect((await world.preview(custom(items, { adopt: "PS-00000001" }))).output)
        .to.include("100.00 -> 90.00 USD")
        .and.include("taken over");
      expect((await world.apply(custom(items, { adopt: id }))).writes).to.have.length(1);
      expect((await world.apply(custom(items))).writes, "removing it changes nothing").to.deep.equal([]);
    }),
  );

  it(
    "refuses another account's schedule, a missing one, and one of another kind or document",
    inWorld(async (world) => {
      await byHand(world);
      const adopt = "PS-00000001";
      expect(await world.refusal(custom(ITEMS, { adopt, accountNumber: "A00000002" }))).to.include(
        "belongs to another account",
      );
      expect(await world.refusal(custom(ITEMS, { adopt: "PS-404" }))).to.include(
        'no payment schedule "PS-404"',
      );
      expect(await world.refusal(monthly({ adopt }))).to.include("another kind");
      expect(await world.refusal(custom(ITEMS, { adopt, ...INVOICE }))).to.include(
        "another billing document",
      );
    }),
  );

  it(
    "refuses to point an existing resource at another schedule",
    inWorld(async (world) => {
      await world.apply(PLAN);
      await byHand(world, { items: [at(APR)] });
      expect(await world.refusal(custom(ITEMS, { adopt: world.payment.paymentScheduleNumber }))).to.include(
        "under a new resource name",
      );
    }),
  );

  it(
    "refuses a schedule that another resource has claimed",
    inWorld(async (world) => {
      await world.apply(PLAN);
      const second = custom(ITEMS, { adopt: world.payment.id }).plan;
      expect(await world.refusal({ ...PLAN, second })).to.include('also belongs to the resource "plan"');
    }),
  );
});

describe("a rename", () => {
  it(
    "with an alias changes nothing, and the alias finds the schedule when the state is lost",
    inWorld(async (world) => {
      await world.apply(PLAN);
      const program = renamed(PLAN, { aliases: ["plan"] });
      expect((await world.apply(program)).ops).to.deep.equal({ renamed: "same" });
      world.state.clear();
      expect((await world.apply(program)).writes).to.deep.equal([]);
    }),
  );

  it(
    "is recorded once the alias goes, so that a later --replace is still guarded",
    inWorld(async (world) => {
      await world.apply(PLAN);
      await world.apply(renamed(PLAN, { aliases: ["plan"] }));
      expect((await world.apply(renamed(PLAN))).writes).to.deep.equal([]);
      world.zuora.advanceTo(JAN);
      const { errors, writes } = await world.up(renamed(PLAN), { replace: ["renamed"] });
      expect([errors.length, writes]).to.deep.equal([1, []]);
    }),
  );

  it(
    "with no alias is refused under a derived number",
    inWorld(async (world) => {
      await world.apply(PLAN);
      expect(await world.refusal(renamed(PLAN))).to.include("If this resource was renamed");
    }),
  );

  for (const [name, program] of Object.entries({
    "a declared number": custom(ITEMS, { paymentScheduleNumber: "PLAN-7" }),
    "an invoice schedule": BILLING,
  })) {
    it(
      `with no alias hands ${name} over, and does not then cancel it`,
      inWorld(async (world) => {
        await world.apply(program);
        const { ops, writes } = await world.apply(renamed(program));
        expect([ops, writes]).to.deep.equal([{ renamed: "create", plan: "delete" }, []]);
      }),
    );
  }
});

describe("a replacement", () => {
  const changes = {
    account: custom(ITEMS, { accountNumber: "A00000002" }),
    billingDocument: custom(ITEMS, INVOICE),
    billingDocuments: custom(ITEMS, { billingDocuments: [INVOICE.billingDocument] }),
    paymentScheduleNumber: custom(ITEMS, { paymentScheduleNumber: "PLAN-7" }),
    kind: monthly({ occurrences: 2 }),
    standalone: custom(ITEMS, { standalone: true }),
    prepayment: custom(ITEMS, { prepayment: true }),
  };
  for (const [name, program] of Object.entries(changes)) {
    it(
      `for a new ${name} cancels first and then creates`,
      inWorld(async (world) => {
        await world.apply(PLAN);
        expect((await world.preview(program)).output)
          .to.include("(replaced by a new schedule)")
          .and.include("still to collect: 200.00 USD, in 2 calls");
        const { ops, writes } = await world.apply(program);
        expect(ops.plan).to.equal("replace");
        expect(routesOf(writes)).to.deep.equal([
          "PUT /v1/payment-schedules/{id}/cancel",
          "POST /v1/payment-schedules/batch",
        ]);
        expect(world.zuora.paymentSchedules().map(({ status }) => status)).to.deep.equal([
          "Canceled",
          "Active",
        ]);
      }),
    );

    it(
      `for a new ${name} is refused once a payment is settled`,
      inWorld(async (world) => {
        await world.apply(PLAN);
        world.zuora.advanceTo(JAN);
        expect(await world.refusal(program)).to.include("it has 1 settled payment");
      }),
    );
  }

  for (const [name, args] of Object.entries({
    billingDocument: INVOICE,
    paymentScheduleNumber: { paymentScheduleNumber: "PLAN-7" },
    prepayment: { prepayment: true },
  })) {
    it(
      `follows from removing ${name}`,
      inWorld(async (world) => {
        await world.apply(custom(ITEMS, args));
        expect((await world.apply(PLAN)).ops.plan).to.equal("replace");
      }),
    );
  }

  it(
    "is not guessed at when standalone: false is removed",
    inWorld({ switches: { standaloneDefault: true } }, async (world) => {
      await world.apply(custom(ITEMS, { standalone: false }));
      expect(await world.refusal(PLAN)).to.include("Restore standalone: false");
    }),
  );

  it(
    "is not caused by an id in place of its number",
    inWorld(async (world) => {
      await world.apply(custom(ITEMS, INVOICE));
      const { accountId, billingDocument, paymentScheduleNumber } = world.payment;
      const byId = custom(ITEMS, {
        accountNumber: undefined,
        accountId,
        billingDocuments: [{ id: billingDocument.id }],
        paymentScheduleNumber,
      });
      const { ops, writes } = await world.apply(byId);
      expect([ops.plan, writes]).to.deep.equal(["update", []]);
    }),
  );

  it(
    "is refused while a declared number or adopt would stay",
    inWorld(async (world) => {
      await world.apply(custom(ITEMS, { paymentScheduleNumber: "PLAN-7" }));
      expect(await world.refusal(custom(ITEMS, { paymentScheduleNumber: "PLAN-7", ...INVOICE }))).to.include(
        "would keep its paymentScheduleNumber",
      );
      expect(await world.refusal(custom(ITEMS, { adopt: "PLAN-7", ...INVOICE }))).to.include(
        "adopt would still name the old schedule",
      );
    }),
  );

  it(
    "is refused before the delete if the new schedule would be",
    inWorld(async (world) => {
      await world.apply(PLAN);
      expect(await world.refusal(custom([at("2026-11-01")], INVOICE))).to.include("is before today");
      expect(await world.refusal(custom(ITEMS, { accountNumber: "A404" }))).to.include(
        'account "A404" is not in this tenant',
      );
    }),
  );

  it(
    "is refused under retainOnDelete, at preview if the options show it and else before the create",
    inWorld(async (world) => {
      await world.apply(PLAN);
      const moved = (options) => custom(ITEMS, { accountNumber: "A00000002" }, options);
      expect(await world.refusal(moved({ isRetained: true }))).to.include(
        "retainOnDelete would leave it running",
      );
      // This is how Pulumi marks a resource whose delete it has skipped.
      world.state.get("plan").isPendingReplacement = true;
      const { errors, writes } = await world.up(moved());
      expect(errors[0]).to.include("instead of removing it");
      expect([writes, (await world.apply(PLAN)).writes]).to.deep.equal([[], []]);
    }),
  );

  describe("forced with --replace", () => {
    const force = { replace: ["plan"] };

    it(
      "is foretold by a preview, which cannot tell it from lost state",
      inWorld(async (world) => {
        await world.apply(PLAN);
        expect((await world.preview(PLAN, force)).output).to.include("removed and created afresh");
        world.zuora.advanceTo(JAN);
        expect((await world.preview(PLAN, force)).output).to.include("the update will refuse that");
      }),
    );

    it(
      "cancels first, and takes the next generation",
      inWorld(async (world) => {
        await world.apply(PLAN);
        await world.apply(PLAN, force);
        expect(numbersIn(world).map((number) => number.at(-1))).to.deep.equal(["1", "2"]);
        expect(itemsOf(world.zuora.paymentSchedules()[0])).to.deep.equal([
          `${JAN} 100 Canceled`,
          `${FEB} 100 Canceled`,
        ]);
      }),
    );

    const obstacles = {
      "settled payment": [PLAN, (world) => world.zuora.advanceTo(JAN)],
      "payment cancelled in Zuora": [PLAN, (world) => closeItem(world, JAN)],
      "billed item": [BILLING, (world) => world.zuora.advanceTo(JAN)],
    };
    for (const [name, [program, happen]] of Object.entries(obstacles)) {
      it(
        `is refused, before the delete, for a ${name}`,
        inWorld(async (world) => {
          await world.apply(program);
          await happen(world);
          const { errors, writes } = await world.up(program, force);
          expect(errors[0]).to.include("Pulumi was asked to replace").and.include(`1 ${name}`);
          expect(writes).to.deep.equal([]);
          await world.expectNoChanges(program);
        }),
      );
    }

    it(
      "is refused for a schedule that had settled payments before it was deleted in Zuora",
      inWorld(async (world) => {
        const program = custom(ITEMS, { allowBackdated: [JAN] });
        await world.apply(program);
        world.zuora.advanceTo(JAN);
        await world.refresh();
        await world.inZuora("PUT", `/v1/payment-schedules/${world.payment.id}/cancel`, { cancelDate: JAN });
        await world.inZuora("DELETE", `/v1/payment-schedules/${world.payment.id}`);
        await world.refresh();
        expect((await world.up(program, force)).errors[0]).to.include(
          "it had settled items before it was deleted",
        );
      }),
    );

    it(
      "brings back a schedule that was cancelled in Zuora",
      inWorld(async (world) => {
        await world.apply(PLAN);
        await world.inZuora("PUT", `/v1/payment-schedules/${world.payment.id}/cancel`, {
          cancelDate: "2026-12-01",
        });
        await world.apply(PLAN, force);
        expect(pendingOf(world)).to.have.length(2);
      }),
    );
  });

  it(
    "of an invoice schedule, for a new account, deletes first",
    inWorld(async (world) => {
      world.zuora.addOrder({ accountNumber: "A00000004", orderNumber: "O-4", amount: 800 });
      await world.apply(BILLING);
      const { writes } = await world.apply(
        billing([on(JAN, 800)], { accountKey: "A00000004", orders: ["O-4"] }),
      );
      expect(routesOf(writes)).to.deep.equal([
        "DELETE /v1/invoice-schedules/{id}",
        "POST /v1/invoice-schedules",
      ]);
    }),
  );
});

describe("state", () => {
  it(
    "refuses another tenant in every operation, and never reads it as deleted",
    inWorld(async (world) => {
      await world.apply(PLAN);
      await inWorld({ tenantId: 2 }, async (other) => {
        other.state = structuredClone(world.state);
        for (const { errors, writes } of [
          await other.preview(PLAN),
          await other.refresh(),
          await other.destroy(),
        ]) {
          expect(errors[0]).to.match(/is in tenant 10001 at localhost.* now points at tenant 2 /);
          expect(writes).to.deep.equal([]);
        }
        expect(other.state).to.deep.equal(world.state);
      })();
    }),
  );

  it(
    "does not read a schedule that new orgIds hide as deleted",
    inWorld(async (world) => {
      await world.apply(PLAN);
      world.env.ZUORA_ORG_IDS = "other-org";
      const body = { success: false, reasons: [{ code: 50000040, message: "Cannot find entity by key." }] };
      world.zuora.injectFault({
        when: ({ method }) => method === "GET",
        fault: { kind: "reply", status: 404, body },
      });
      expect((await world.destroy()).errors[0]).to.include("since zuora:orgIds changed");
    }),
  );

  it(
    "from a newer release, or damaged, is refused with the cause",
    inWorld(async (world) => {
      await world.apply(PLAN);
      const outputs = world.outputs("plan");
      outputs.__memory = JSON.stringify({ ...JSON.parse(outputs.__memory), format: 3 });
      expect(await world.refusal(PLAN))
        .to.include("format 3")
        .and.include("Upgrade");
      outputs.__memory = "{";
      expect(await world.refusal(PLAN)).to.include("pulumi state delete");
    }),
  );
});
