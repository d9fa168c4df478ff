import { expect } from "chai";
import { describe, it } from "mocha";
import {
  applyCleanly,
  APR,
  at,
  billing,
  cheque,
  closeItem,
  custom,
  each,
  expectCharges,
  FEB,
  INVOICE,
  inWorld,
  JAN,
  MAR,
  MAY,
  monthly,
  on,
  openNotices,
  remediesFor,
  TWO,
} from "./support";

const MADE_STANDALONE = { switches: { standaloneDefault: true, documentWithoutStandalone: "standalone" } };

describe("an invoice schedule that is given another account and keeps its order", () => {
  it(
    "is refused before the old one is deleted",
    inWorld(async (world) => {
      const items = [on(JAN, 400), on(FEB, 400)];
      await world.apply(billing(items));
      expect(await world.refusal(billing(items, { accountKey: "A00000001" }))).to.include(
        "Check accountKey and orders",
      );
      await applyCleanly(world, billing(items));
      expectCharges(world, each(400, JAN, FEB));
    }),
  );
});

describe("a schedule whose last payment was cancelled and accepted", () => {
  it(
    "can be replaced, with that date still in skip",
    inWorld(async (world) => {
      await world.apply(monthly());
      await closeItem(world, APR);
      const accepted = { occurrences: 3, skip: [APR] };
      await applyCleanly(world, monthly(accepted));
      await applyCleanly(world, monthly({ ...accepted, ...INVOICE }));
      expectCharges(world, each(100, JAN, FEB, MAR));
    }),
  );
});

describe("the remedy for a schedule that the tenant made standalone", () => {
  it(
    "is no replacement while that would undo a skip in Zuora",
    inWorld(MADE_STANDALONE, async (world) => {
      await world.apply(monthly(INVOICE));
      await closeItem(world, JAN, "skip");
      expect((await remediesFor(world, monthly(INVOICE), "document-not-applied"))[0]).to.match(
        /^Remove the resource, apply/,
      );
      await world.apply({});
      await applyCleanly(world, { rest: monthly({ ...INVOICE, startDate: FEB, standalone: false }).plan });
      expectCharges(world, each(100, FEB, MAR, APR, MAY));
    }),
  );

  it(
    "is not given once the invoice is paid",
    inWorld(MADE_STANDALONE, async (world) => {
      await world.apply(custom(TWO, INVOICE));
      cheque(world, "1249.50", { appliedTo: "INV00000042" });
      expect(openNotices(await world.preview(custom(TWO, INVOICE)))).to.deep.equal(["document-short"]);
      await world.apply({});
      expectCharges(world);
    }),
  );

  it(
    "leaves out the one of two invoices that is paid",
    inWorld(MADE_STANDALONE, async (world) => {
      const open = {
        number: world.zuora.addInvoice({ accountNumber: "A00000001", number: "INV-2", balance: 500 }).number,
      };
      const both = custom(TWO, { billingDocuments: [INVOICE.billingDocument, open] });
      await world.apply(both);
      cheque(world, "1249.50", { appliedTo: "INV00000042" });
      expect(await remediesFor(world, both, "document-not-applied")).to.deep.equal([
        "Declare standalone: false, which replaces the schedule. Leave what is paid in full out of billingDocuments: INV00000042.",
      ]);
      await applyCleanly(world, custom(TWO, { billingDocuments: [open], standalone: false }));
      expectCharges(world, each(100, JAN, FEB));
    }),
  );

  it(
    "first takes retainOnDelete off",
    inWorld(MADE_STANDALONE, async (world) => {
      const retained = custom(TWO, INVOICE, { isRetained: true });
      await world.apply(retained);
      expect((await remediesFor(world, retained, "document-not-applied"))[0]).to.match(
        /^Remove retainOnDelete, apply, and then declare standalone: false/,
      );
      await world.apply(custom(TWO, INVOICE));
      await applyCleanly(world, custom(TWO, { ...INVOICE, standalone: false }));
      expectCharges(world, each(100, JAN, FEB));
    }),
  );
});

describe("a resource that only its state says is replaced with another", () => {
  it(
    "keeps a schedule when Pulumi deletes it and creates it at the same time",
    inWorld(async (world) => {
      const follower = (options) => custom([at(MAR, 70)], { accountNumber: "A00000002" }, options).plan;
      await world.apply({ ...custom(TWO), other: follower({ replaceWith: ["plan"] }) });
      // The fourth call is the delete. It is kept back until the sixth, the create, starts.
      let [calls, startDelete] = [0, undefined];
      world.pace = () => {
        if (++calls === 6) startDelete();
        return calls === 4 ? new Promise((resolve) => (startDelete = resolve)) : undefined;
      };
      const program = { ...monthly({ occurrences: 2 }), other: follower() };
      const { calls: made } = await world.up(program);
      expect(made.slice(3, 6).map(({ name, method }) => `${method} ${name}`)).to.have.members([
        "check other",
        "create other",
        "delete other",
      ]);
      const running = world.zuora.paymentSchedules().filter(({ status }) => status !== "Canceled");
      expect(running).to.have.length(2);
      await world.apply(program);
      expectCharges(world, each(100, JAN, FEB), ["03-15 70"]);
    }),
  );
});
