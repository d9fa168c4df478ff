import { expect } from "chai";
import { describe, it } from "mocha";
import {
  addItems,
  applyCleanly,
  APR,
  at,
  billing,
  cancelAndDelete,
  cheque,
  closeItem,
  custom,
  dieAfterWrite,
  each,
  editInvoice,
  editItem,
  editSchedule,
  expectCharges,
  FEB,
  inWorld,
  JAN,
  JUN,
  MAR,
  MAY,
  monthly,
  moveItems,
  noticesIn,
  on,
  openNotices,
  pendingOf,
  TWO_PAYMENTS,
} from "./support";

const FOUR = [JAN, FEB, MAR, APR];
const KINDS = { recurring: monthly(), custom: custom(FOUR.map((date) => at(date))) };
const MONTH_LATER = { [JAN]: FEB, [FEB]: MAR, [MAR]: APR, [APR]: MAY };
const withState = { "with state": () => {}, "with state lost": (world) => world.state.clear() };

/** The hold must outlast the apply that records it. */
async function expectHeld(world, program) {
  const [first, second] = [await world.apply(program), await world.apply(program)];
  expect([...first.writes, ...second.writes]).to.deep.equal([]);
  expect(
    noticesIn(second).filter((code) => code === "repair-held"),
    second.output,
  ).to.have.length(1);
}

describe("an edit in Zuora that can be undone only in part", () => {
  for (const [kind, program] of Object.entries(KINDS)) {
    for (const [state, treatState] of Object.entries(withState)) {
      it(
        `is held if a ${kind} schedule was postponed by a month, ${state}`,
        inWorld(async (world) => {
          await world.apply(program);
          if (kind === "recurring") await editSchedule(world, { periodStartDate: FEB });
          else await moveItems(world, MONTH_LATER);
          world.zuora.advanceTo("2027-01-20");
          treatState(world);
          await expectHeld(world, program);
          expectCharges(world, each(100, FEB, MAR, APR, MAY));
        }),
      );

      for (const [first, second] of [
        [150, 50],
        [50, 150],
      ]) {
        it(
          `is held if a ${kind} schedule began with ${first} and ${second}, ${state}`,
          inWorld(async (world) => {
            await world.apply(program);
            await editItem(world, JAN, { amount: first });
            await editItem(world, FEB, { amount: second });
            world.zuora.advanceTo("2027-01-20");
            treatState(world);
            await expectHeld(world, program);
            expectCharges(world, each(first, JAN), each(second, FEB), each(100, MAR, APR));
          }),
        );
      }
    }

    it(
      `is held if a ${kind} schedule was brought forward by a month`,
      inWorld(async (world) => {
        await world.apply(program);
        await moveItems(world, { [JAN]: "2026-12-15", [FEB]: JAN, [MAR]: FEB, [APR]: MAR });
        world.zuora.advanceTo("2027-01-20");
        await world.apply(program);
        expectCharges(world, each(100, "2026-12-15", JAN, MAR, APR));
      }),
    );
  }

  for (const [period, dates] of Object.entries({
    Weekly: ["2027-01-22", "2027-01-29", "2027-02-05", "2027-02-12"],
    BiWeekly: ["2027-01-29", "2027-02-12", "2027-02-26", "2027-03-12"],
  })) {
    it(
      `is held if a ${period} schedule was postponed by one period`,
      inWorld(async (world) => {
        await world.apply(monthly({ period }));
        await editSchedule(world, { periodStartDate: dates[0] });
        world.zuora.advanceTo("2027-01-18");
        await expectHeld(world, monthly({ period }));
        expectCharges(world, each(100, ...dates));
      }),
    );
  }

  it(
    "is held if a payment was cancelled and another added in its place",
    inWorld(async (world) => {
      await world.apply(TWO_PAYMENTS);
      await closeItem(world, FEB);
      await addItems(world, at("2027-02-25"));
      await expectHeld(world, TWO_PAYMENTS);
      expectCharges(world, each(100, JAN, "2027-02-25"));
    }),
  );

  it(
    "is held if a payment was cancelled and the occurrences raised",
    inWorld(async (world) => {
      await world.apply(monthly());
      await closeItem(world, FEB);
      await editSchedule(world, { occurrences: 5 });
      await expectHeld(world, monthly());
      expectCharges(world, each(100, JAN, MAR, APR, MAY));
    }),
  );

  it(
    "is held if a payment was cancelled and its amount put on the next",
    inWorld(async (world) => {
      await world.apply(monthly());
      await closeItem(world, FEB);
      await editItem(world, MAR, { amount: 200 });
      await expectHeld(world, monthly());
      expectCharges(world, each(100, JAN), each(200, MAR), each(100, APR));
    }),
  );

  it(
    "stays held while the program's own change is made",
    inWorld(async (world) => {
      await world.apply(monthly());
      await editSchedule(world, { periodStartDate: FEB });
      world.zuora.advanceTo("2027-01-20");
      await world.apply(monthly({ amount: 120 }));
      expectCharges(world, each(120, FEB, MAR, APR, MAY));
    }),
  );

  it(
    "stops a change that would then put two payments on a date",
    inWorld(async (world) => {
      await world.apply(monthly());
      await editSchedule(world, { periodStartDate: FEB });
      world.zuora.advanceTo("2027-01-20");
      expect(await world.refusal(monthly({ occurrences: 5 }))).to.include(`${MAY} would have 2 payments`);
      expectCharges(world, each(100, FEB, MAR, APR, MAY));
    }),
  );

  it(
    "stops a change that would then take the total above the program's",
    inWorld(async (world) => {
      await world.apply(TWO_PAYMENTS);
      await editItem(world, JAN, { amount: 150 });
      await editItem(world, FEB, { amount: 50 });
      world.zuora.advanceTo("2027-01-20");
      expect(await world.refusal(custom([at(JAN), at(FEB, 110)]))).to.include(
        "would collect 260.00 USD, and the program's total is 210.00 USD",
      );
      expectCharges(world, each(150, JAN), each(50, FEB));
    }),
  );
});

describe("what Zuora already holds", () => {
  const later = {
    recurring: monthly({ startDate: FEB }),
    custom: custom([FEB, MAR, APR, MAY].map((date) => at(date))),
  };
  for (const [kind, program] of Object.entries(later)) {
    for (const today of ["2027-02-20", "2027-03-20"]) {
      it(
        `needs no write once a ${kind} program is changed to match, on ${today}`,
        inWorld(async (world) => {
          await world.apply(KINDS[kind]);
          await moveItems(world, MONTH_LATER);
          world.zuora.advanceTo(today);
          expect((await applyCleanly(world, program)).writes).to.deep.equal([]);
          expectCharges(world, each(100, FEB, MAR, APR, MAY));
        }),
      );
    }

    it(
      `is finished, not repeated, when a ${kind} change died and a month has passed`,
      inWorld(async (world) => {
        await world.apply(KINDS[kind]);
        await dieAfterWrite(world, program);
        world.zuora.advanceTo("2027-02-20");
        await applyCleanly(world, program);
        expectCharges(world, each(100, FEB, MAR, APR, MAY));
      }),
    );

    it(
      `needs no write when a ${kind} schedule's state is an older copy`,
      inWorld(async (world) => {
        await world.apply(KINDS[kind]);
        const old = structuredClone(world.state);
        await world.apply(program);
        world.zuora.advanceTo("2027-03-20");
        world.state = old;
        expect((await applyCleanly(world, program)).writes).to.deep.equal([]);
        expectCharges(world, each(100, FEB, MAR, APR, MAY));
      }),
    );

    it(
      `is left alone when a ${kind} payment was collected early and the state is lost`,
      inWorld(async (world) => {
        await world.apply(KINDS[kind]);
        await editItem(world, FEB, { scheduledDate: "2027-01-25" });
        world.zuora.advanceTo("2027-01-26");
        world.state.clear();
        expect([
          ...(await world.apply(KINDS[kind])).writes,
          ...(await world.apply(KINDS[kind])).writes,
        ]).to.deep.equal([]);
        expectCharges(world, each(100, JAN, "2027-01-25", MAR, APR));
      }),
    );
  }

  it(
    "is built on, when the program matches it and adds a payment",
    inWorld(async (world) => {
      await world.apply(KINDS.custom);
      await moveItems(world, MONTH_LATER);
      world.zuora.advanceTo("2027-02-20");
      const { writes } = await applyCleanly(world, custom([FEB, MAR, APR, MAY, JUN].map((date) => at(date))));
      expect(writes).to.have.length(1);
      expectCharges(world, each(100, FEB, MAR, APR, MAY, JUN));
    }),
  );

  it(
    "is finished when new terms landed and their override did not",
    inWorld(async (world) => {
      const program = monthly({ startDate: FEB, overrides: { [MAY]: { scheduledDate: JUN } } });
      await world.apply(monthly());
      await dieAfterWrite(world, program);
      world.zuora.advanceTo("2027-02-20");
      await applyCleanly(world, program);
      expectCharges(world, each(100, FEB, MAR, APR, JUN));
    }),
  );

  it(
    "raises no notice for a payment collected on terms that old state does not know",
    inWorld(async (world) => {
      await world.apply(monthly());
      const old = structuredClone(world.state);
      await world.apply(monthly({ amount: 120 }));
      world.zuora.advanceTo("2027-01-20");
      world.state = old;
      expect(openNotices(await world.apply(monthly({ amount: 120 })))).to.deep.equal([]);
      expectCharges(world, each(120, ...FOUR));
    }),
  );

  it(
    "needs no write once an invoice schedule's program is changed to match",
    inWorld(async (world) => {
      await world.apply(billing([on(JAN, 400), on(FEB, 400)]));
      await editInvoice(world, [{ runDate: FEB }, { runDate: MAR }]);
      world.zuora.advanceTo("2027-02-20");
      expect((await applyCleanly(world, billing([on(FEB, 400), on(MAR, 400)]))).writes).to.deep.equal([]);
      expectCharges(world, each(400, FEB, MAR));
    }),
  );

  it(
    "needs no write once the start is moved past a cancelled and a skipped payment",
    inWorld(async (world) => {
      await world.apply(monthly({ occurrences: 5 }));
      await closeItem(world, JAN);
      await closeItem(world, FEB, "skip");
      expect((await applyCleanly(world, monthly({ startDate: MAR }))).writes).to.deep.equal([]);
      expectCharges(world, each(100, MAR, APR, MAY, JUN));
    }),
  );

  it(
    "is kept when the key names a cancelled copy of the pending payment",
    inWorld(async (world) => {
      const keyed = at(JAN, 100, { key: "k" });
      await world.apply(custom([keyed, at(FEB)]));
      await closeItem(world, JAN);
      await world.apply(custom([keyed, at(JAN), at(FEB)]));
      expect((await applyCleanly(world, custom([keyed, at(FEB)]))).writes).to.deep.equal([]);
      expectCharges(world, each(100, JAN, FEB));
    }),
  );

  it(
    "keeps an override on the payment that a skip in Zuora moved to the end",
    inWorld(async (world) => {
      const overrides = { [FEB]: { amount: 50 } };
      await world.apply(monthly({ overrides }));
      await closeItem(world, FEB, "skip");
      expect((await world.expectNoChanges(monthly({ overrides }))).output).to.include(
        `move its override to "${MAY}"`,
      );
      await applyCleanly(world, monthly({ skip: [FEB], overrides: { [MAY]: { amount: 50 } } }));
      expectCharges(world, each(100, JAN, MAR, APR), each(50, MAY));
    }),
  );
});

describe("a schedule that was cancelled in Zuora", () => {
  it(
    "still refuses a change to what it has collected",
    inWorld(async (world) => {
      await world.apply(custom([at(JAN), at(FEB)]));
      world.zuora.advanceTo(JAN);
      await world.inZuora("PUT", `/v1/payment-schedules/${world.payment.id}/cancel`, { cancelDate: JAN });
      expect(await world.refusal(custom([at(JAN, 120)]))).to.include(
        "has been collected, so it cannot be changed",
      );
      await applyCleanly(world, custom([at(JAN)]));
      expectCharges(world, each(100, JAN));
    }),
  );
});

describe("a repair that names something which Zuora no longer has", () => {
  it(
    "is held, and does not fail the run",
    inWorld(async (world) => {
      const program = custom([at(JAN, 100, { linkedPayments: [cheque(world, 100)] })]);
      await world.apply(program);
      const { id } = world.itemOn(JAN);
      world.zuora.setItemStatus(id, "Pending");
      await addItems(world, at(JAN));
      await world.inZuora("PUT", `/v1/payment-schedule-items/${id}/cancel`, {});
      expect((await world.apply(program)).output).to.include("Cannot find entity");
      expect(noticesIn(await world.preview(program))).to.include("link-removed");
      expectCharges(world, each(100, JAN));
    }),
  );
});

describe("the payment that a skip in Zuora puts on the date of a removed one", () => {
  it(
    "stays on that date",
    inWorld(async (world) => {
      await world.apply(monthly());
      await editSchedule(world, { occurrences: 3 });
      await closeItem(world, MAR, "skip");
      expect((await world.apply(monthly())).writes).to.deep.equal([]);
      await applyCleanly(world, monthly({ skip: [MAR], occurrences: 3 }));
      expectCharges(world, each(100, JAN, FEB, APR));
    }),
  );
});

describe("a recurring payment that was collected on the next one's date", () => {
  it(
    "keeps the next one off that date when the overrides are taken back",
    inWorld(async (world) => {
      await world.apply(
        monthly({
          occurrences: 2,
          overrides: { [JAN]: { scheduledDate: FEB }, [FEB]: { scheduledDate: MAR } },
        }),
      );
      world.zuora.advanceTo(FEB);
      expect(await world.refusal(monthly({ occurrences: 2 }))).to.include(`${FEB} would have 2 payments`);
      expectCharges(world, each(100, FEB, MAR));
    }),
  );
});

describe("a takeover of a recurring schedule that needs several calls", () => {
  it(
    "ends on the dates that its preview showed",
    inWorld(async (world) => {
      await world.apply(monthly());
      await closeItem(world, JAN);
      world.zuora.advanceTo("2027-02-20");
      await editSchedule(world, { occurrences: 3 });
      await editSchedule(world, { period: "Weekly", periodStartDate: "2027-03-10" });
      world.state.clear();
      const { reports } = await world.preview(monthly());
      const previewed = reports.plan.ledger.after.map(({ date }) => date);
      await world.apply(monthly());
      expectCharges(world, each(100, ...previewed));
    }),
  );
});

describe("a payment that was cancelled in a schedule that Zuora will cancel", () => {
  it(
    "is not to be declared again in that schedule",
    inWorld({ switches: { futureCancelDate: "on-the-date" } }, async (world) => {
      const program = custom([at(JAN), at(MAR), at(APR)]);
      await world.apply(program);
      await closeItem(world, MAR);
      await world.inZuora("PUT", `/v1/payment-schedules/${world.payment.id}/cancel`, { cancelDate: FEB });
      expect((await world.expectNoChanges(program)).output).to.include(
        "do that and declare it under a new resource name",
      );
      await applyCleanly(world, { ...custom([at(JAN)]), rest: custom([at(MAR)]).plan });
      expectCharges(world, each(100, JAN, MAR));
    }),
  );
});

describe("a payment that was linked in Zuora to one of two equal items", () => {
  for (const index of [0, 1]) {
    it(
      `can be declared on either, if it is on item ${index + 1}`,
      inWorld(async (world) => {
        await world.apply(custom([at(JAN), at(JAN)]));
        const linkPayments = [cheque(world, 100)];
        await world.inZuora("PUT", `/v1/payment-schedule-items/${world.payment.items[index].id}`, {
          linkPayments,
        });
        const { writes } = await applyCleanly(
          world,
          custom([at(JAN), at(JAN, 100, { linkedPayments: linkPayments })]),
        );
        expect(writes).to.deep.equal([]);
        expectCharges(world, each(100, JAN));
      }),
    );
  }
});

describe("the payment that a skip in Zuora adds, where an override has taken the next date", () => {
  it(
    "stays where Zuora put it",
    inWorld(async (world) => {
      const program = monthly({ occurrences: 3, overrides: { [MAR]: { scheduledDate: APR } } });
      await world.apply(program);
      await closeItem(world, FEB, "skip");
      expect((await world.apply(program)).writes).to.deep.equal([]);
      expectCharges(world, each(100, JAN, APR, MAY));
    }),
  );

  it(
    "is not moved to the date that was skipped",
    inWorld(async (world) => {
      const overrides = { [FEB]: { scheduledDate: APR }, [MAR]: { scheduledDate: MAY } };
      const program = monthly({ occurrences: 3, overrides });
      await world.apply(program);
      await closeItem(world, APR, "skip");
      expect((await world.apply(program)).writes).to.deep.equal([]);
      expectCharges(world, each(100, JAN, MAY, JUN));
    }),
  );
});

describe("a repair that Zuora rejects, in a run whose own change needs no write", () => {
  it(
    "is held, and does not fail the run",
    inWorld({ switches: { invoiceUpdateWhilePaused: "refused" } }, async (world) => {
      const items = [on(JAN, 400), on(FEB, 400)];
      await world.apply(billing(items));
      await editInvoice(world, [{ amount: 300 }, { amount: 500 }]);
      await world.inZuora("PUT", `/v1/invoice-schedules/${world.invoice.id}/pause`);
      world.zuora.advanceTo("2027-01-14");
      expect(noticesIn(await world.apply(billing(items, { paused: true })))).to.include("repair-held");
      await applyCleanly(world, billing([on(JAN, 300), on(FEB, 500)], { paused: false }));
      expectCharges(world, each(300, JAN), each(500, FEB));
    }),
  );
});

describe("an item that was added in Zuora, and stands for an unchanged one", () => {
  it(
    "makes the settled item that it displaced an undeclared one, and not a removed one",
    inWorld(async (world) => {
      await world.apply(custom([at(JAN), at(FEB), at(APR, 120)]));
      await moveItems(world, { [FEB]: MAR });
      await addItems(world, at(FEB));
      world.zuora.advanceTo("2027-03-20");
      const described = custom([at(JAN), at(FEB), at(APR, 120, { description: "Last" })]);
      expect(noticesIn(await world.apply(described))).to.deep.equal(["settled-undeclared"]);
      await applyCleanly(world, custom([at(JAN), at(FEB), at(MAR), at(APR, 120)]));
      expectCharges(world, each(100, JAN, FEB, MAR), each(120, APR));
    }),
  );

  it(
    "is held like any other edit, so that a pause can be accepted",
    inWorld(async (world) => {
      const items = [on(JAN, 400), on(MAR, 400)];
      await world.apply(billing(items));
      await editInvoice(world, [{}, { id: undefined, runDate: FEB }]);
      await world.inZuora("PUT", `/v1/invoice-schedules/${world.invoice.id}/pause`);
      world.zuora.advanceTo("2027-04-01");
      const accepted = await world.apply(billing(items, { paused: true }));
      expect([accepted.writes, noticesIn(accepted)]).to.deep.equal([[], ["repair-held"]]);
      expectCharges(world);
    }),
  );
});

describe("a period that was changed in Zuora, while the program links a payment", () => {
  it(
    "is restored before the dates are corrected",
    inWorld(async (world) => {
      await world.apply(monthly());
      await editSchedule(world, { period: "Weekly", periodStartDate: "2026-12-29" });
      const { writes } = await world.apply(
        monthly({ overrides: { [FEB]: { linkedPayments: [cheque(world, 100)] } } }),
      );
      expect(writes[1].body).to.include({ period: "Monthly" });
      expectCharges(world, each(100, JAN, MAR, APR));
    }),
  );
});

describe("a cancelled schedule whose collected payment becomes pending again", () => {
  it(
    "gets no payment that the program declared and Zuora never had",
    inWorld(async (world) => {
      await world.apply(monthly());
      world.zuora.advanceTo("2027-01-16");
      await world.inZuora("PUT", `/v1/payment-schedules/${world.payment.id}/cancel`, { cancelDate: FEB });
      world.state.clear();
      const program = monthly({ skip: [FEB] });
      await world.apply(program);
      world.zuora.setItemStatus(world.itemOn(JAN).id, "Pending");
      const { writes, output } = await world.apply(program);
      expect(writes).to.deep.equal([]);
      expect(output).to.include("a payment would be added after that");
      expect(pendingOf(world)).to.deep.equal([`${JAN} 100`]);
    }),
  );
});

describe("a payment that was cancelled in Zuora and added again", () => {
  it(
    "takes the program's change to the cancelled one",
    inWorld(async (world) => {
      const program = (amount) => custom([at(JAN), at(FEB, amount, { key: "second" })]);
      await world.apply(program(100));
      await closeItem(world, FEB);
      await addItems(world, { scheduledDate: FEB, amount: 100 });
      await applyCleanly(world, program(120));
      expectCharges(world, each(100, JAN), each(120, FEB));
    }),
  );
});

describe("an override of a payment that was deleted in Zuora", () => {
  it(
    "leaves the other shares of the total as they are",
    inWorld(async (world) => {
      const total = { amount: undefined, totalAmount: 400 };
      await world.apply(monthly(total));
      await cancelAndDelete(world, JAN);
      world.zuora.advanceTo("2027-01-20");
      await world.apply(monthly({ ...total, overrides: { [JAN]: { amount: 10 } } }));
      expectCharges(world, each(100, FEB, MAR, APR));
    }),
  );
});

describe("two equal payments that were collected, of which the program declares one", () => {
  it(
    "are each said to need an item",
    inWorld(async (world) => {
      await world.apply(custom([at(JAN), at(MAR, 30)]));
      await addItems(world, { scheduledDate: JAN, amount: 100 });
      world.zuora.advanceTo("2027-01-20");
      expect(await world.refusal(custom([at(JAN), at(FEB), at(MAR, 30)]))).to.include(
        "each needs its own item",
      );
      await applyCleanly(world, custom([at(JAN), at(JAN), at(MAR, 30)]));
      expectCharges(world, each(100, JAN, JAN), each(30, MAR));
    }),
  );
});

describe("two recurring payments that changed places in Zuora, beside one that was added", () => {
  it(
    "are repaired in one update, after the first of them was collected",
    inWorld(async (world) => {
      const program = monthly({ occurrences: 2, overrides: { [FEB]: { amount: 50 } } });
      await world.apply(program);
      await editSchedule(world, { occurrences: 3 });
      await editItem(world, FEB, { amount: 100 });
      await moveItems(world, { [JAN]: FEB, [FEB]: JAN });
      world.zuora.advanceTo("2027-01-20");
      await applyCleanly(world, program);
      expectCharges(world, each(100, JAN), each(50, FEB));
    }),
  );
});

describe("a recurring schedule that was cancelled in Zuora", () => {
  it(
    "cannot be given fewer occurrences than it has collected",
    inWorld(async (world) => {
      await world.apply(monthly());
      world.zuora.advanceTo("2027-02-20");
      await world.inZuora("PUT", `/v1/payment-schedules/${world.payment.id}/cancel`, { cancelDate: MAR });
      expect(await world.refusal(monthly({ occurrences: 1 }))).to.include("Restore occurrences: 2 or more");
      await applyCleanly(world, monthly({ occurrences: 2 }));
      expectCharges(world, each(100, JAN, FEB));
    }),
  );
});

describe("a payment that was cancelled in Zuora, when the program gives its date to another original date", () => {
  it(
    "stays cancelled",
    inWorld(async (world) => {
      await world.apply(monthly({ occurrences: 2, skip: [FEB] }));
      await closeItem(world, MAR);
      const program = monthly({ occurrences: 2, overrides: { [FEB]: { scheduledDate: MAR } } });
      expect((await world.apply(program)).writes).to.deep.equal([]);
      expect(openNotices(await world.preview(program))).to.have.length(1);
      expectCharges(world, each(100, JAN));
    }),
  );
});
