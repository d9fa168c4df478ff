import { expect } from "chai";
import { describe, it } from "mocha";
import {
  addItems,
  applyCleanly,
  APR,
  at,
  cheque,
  custom,
  dieAfterWrite,
  each,
  editItem,
  expectCharges,
  FEB,
  inWorld,
  JAN,
  MAR,
  monthly,
  remediesFor,
  TWO_PAYMENTS,
} from "./support";

describe("a payment that the program moves to another item", () => {
  it(
    "is refused before any write, and goes through in two steps",
    inWorld(async (world) => {
      const linked = { linkedPayments: [cheque(world, 100)] };
      await world.apply(custom([at(JAN, 100, linked), at(FEB)]));
      const moved = custom([at(JAN), at(FEB, 100, linked)]);
      expect(await world.refusal(moved)).to.include("First apply its removal from linkedPayments alone");
      await world.apply(TWO_PAYMENTS);
      await applyCleanly(world, moved);
      expectCharges(world, each(100, JAN));
    }),
  );
});

describe("a link that Zuora rejects in every spelling", () => {
  it(
    "is reported with the real cause, and not only the wrong spelling",
    inWorld({ switches: { linkPaymentsForm: "objects" } }, async (world) => {
      await world.apply(TWO_PAYMENTS);
      const foreign = cheque(world, 100, { accountNumber: "A00000002" });
      const { errors } = await world.up(custom([at(JAN, 100, { linkedPayments: [foreign] }), at(FEB)]));
      expect(errors[0]).to.include("belongs to another account");
      await applyCleanly(world, TWO_PAYMENTS);
      expectCharges(world, each(100, JAN, FEB));
    }),
  );
});

describe("a link that raises its item's amount", () => {
  it(
    "waits until the payment that it takes in is cancelled",
    inWorld(async (world) => {
      await world.apply(custom([at(JAN), at(FEB), at(MAR)]));
      const merged = custom([at(JAN, 200, { linkedPayments: [cheque(world, 200)] }), at(MAR)]);
      await dieAfterWrite(world, merged);
      expect(world.itemOn(FEB).status).to.equal("Canceled");
      await applyCleanly(world, merged);
      expectCharges(world, each(100, MAR));
    }),
  );
});

describe("a link that was removed in Zuora", () => {
  it(
    "is not offered again once the item has failed",
    inWorld(async (world) => {
      const linkedPayments = [cheque(world, 100)];
      const program = custom([at(JAN, 100, { linkedPayments }), at(FEB)]);
      await world.apply(program);
      await editItem(world, JAN, { unlinkPayments: linkedPayments });
      expect((await remediesFor(world, program, "link-removed"))[0]).to.include("To link it again");
      world.zuora.setItemStatus(world.itemOn(JAN).id, "Error");
      expect(await remediesFor(world, program, "link-removed")).to.deep.equal([
        "To accept that, remove it from linkedPayments.",
      ]);
      await applyCleanly(world, custom([at(JAN, 100, { acceptUnpaid: true }), at(FEB)]));
      expectCharges(world, each(100, FEB));
    }),
  );
});

describe("an edit of an item whose payment is unlinked with it", () => {
  const charges = { Pending: ["01-15 100 EUR", "02-15 100"], Processed: ["02-15 100"] };
  for (const statusAfterUnlink of ["Pending", "Processed"]) {
    it(
      `is said to depend on the item's status, which becomes ${statusAfterUnlink}`,
      inWorld({ switches: { statusAfterUnlink } }, async (world) => {
        await world.apply(custom([at(JAN, 100, { linkedPayments: [cheque(world, 100)] }), at(FEB)]));
        const { output } = await world.apply(custom([at(JAN, 100, { currency: "EUR" }), at(FEB)]));
        expect(output).to.include("its currency will change only if unlinking makes it pending again");
        expectCharges(world, charges[statusAfterUnlink]);
      }),
    );
  }
});

describe("an unlink beside new terms that give the item's date to another original date", () => {
  it(
    "is refused before any write",
    inWorld(async (world) => {
      const overrides = { [FEB]: { scheduledDate: APR, linkedPayments: [cheque(world, 100)] } };
      await world.apply(monthly({ occurrences: 2 }));
      await world.apply(monthly({ occurrences: 2, overrides }));
      world.zuora.advanceTo("2027-01-20");
      const weekly = monthly({ occurrences: 2, startDate: APR, period: "Weekly" });
      expect(await world.refusal(weekly)).to.include("First apply the change to linkedPayments alone");
      expect(world.itemOn(APR).psiPayments).to.have.length(1);
    }),
  );
});

describe("a new linked item beside an equal payment that was collected and is not declared", () => {
  it(
    "is refused until that payment is declared",
    inWorld(async (world) => {
      await world.apply(custom([at(MAR)]));
      await addItems(world, at(JAN));
      world.zuora.advanceTo("2027-01-20");
      const linked = at(FEB, 100, { linkedPayments: [cheque(world, 100)] });
      expect(await world.refusal(custom([linked, at(MAR)]))).to.include(
        "has been collected but is not declared",
      );
      await applyCleanly(world, custom([at(JAN), linked, at(MAR)]));
      expectCharges(world, each(100, JAN, MAR));
    }),
  );
});

describe("a link to the last pending payment of a schedule that has a cancel date", () => {
  it(
    "is refused before any write if the same change adds a payment",
    inWorld(async (world) => {
      await world.apply(custom([at(JAN), at(APR)]));
      await world.inZuora("PUT", `/v1/payment-schedules/${world.payment.id}/cancel`, { cancelDate: MAR });
      const linked = at(JAN, 100, { linkedPayments: [cheque(world, 100)] });
      expect(await world.refusal(custom([linked, at(FEB, 50), at(APR)]))).to.include("takes no new payments");
      await applyCleanly(world, custom([linked]));
      expectCharges(world);
    }),
  );
});
