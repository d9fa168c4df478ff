import { expect } from "chai";
import { describe, it } from "mocha";
import { splitTotal } from "../../sdk";
import {
  applyCleanly,
  APR,
  at,
  billing,
  cheque,
  custom,
  each,
  editInvoice,
  editItem,
  editSchedule,
  expectCharges,
  FEB,
  inWorld,
  JAN,
  MAR,
  MAY,
  monthly,
  noticesIn,
} from "./support";

const methodsCharged = ({ zuora }) => zuora.collections().map(({ paymentMethodId }) => paymentMethodId);

describe("the payment that Zuora adds for a skipped one", () => {
  const special = { [FEB]: { paymentMethodId: "other-card", currency: "EUR" } };
  for (const [name, terms] of Object.entries({
    "the account's method": {},
    "a declared method": { paymentMethodId: "card" },
  })) {
    it(
      `is what the preview showed, with ${name}, and not a copy of an override`,
      inWorld(async (world) => {
        await world.apply(monthly({ ...terms, overrides: special }));
        const { output } = await applyCleanly(world, monthly({ ...terms, skip: [FEB] }));
        expect(output).to.match(/\+ 2027-05-15 +100.00 USD +add/);
        expectCharges(world, each(100, JAN, MAR, APR, MAY));
        expect(new Set(methodsCharged(world)).size).to.equal(1);
      }),
    );
  }

  it(
    "is shown with the method and currency that the schedule was given in Zuora",
    inWorld(async (world) => {
      await world.apply(monthly());
      await editSchedule(world, { paymentMethodId: "new-card", currency: "EUR" });
      const { output } = await world.apply(monthly({ skip: [FEB] }));
      expect(output).to.match(/\+ 2027-05-15 +100.00 EUR +add\n +paymentMethodId: "new-card"/);
      expectCharges(world, each("100 EUR", JAN, MAR, APR, MAY));
      expect(methodsCharged(world)).to.deep.equal(Array(4).fill("new-card"));
    }),
  );
});

describe("a change of payment day", () => {
  const cases = {
    "from the 1st to the 20th": [
      "2027-01-01",
      "2027-02-02",
      "2027-01-20",
      "19 days",
      "2027-03-20",
      ["01-01", "02-01", "03-20", "04-20"],
    ],
    "from the 30th to the 5th": [
      "2027-03-30",
      "2027-05-01",
      "2027-04-05",
      "36 days",
      "2027-05-05",
      ["03-30", "04-30", "05-05", "06-05"],
    ],
  };
  for (const [name, [before, today, startDate, gap, nextDueDate, dates]] of Object.entries(cases)) {
    it(
      `${name} is pointed out, and the program can name the next date`,
      inWorld(async (world) => {
        await world.apply(monthly({ startDate: before }));
        world.zuora.advanceTo(today);
        expect((await world.preview(monthly({ startDate }))).output)
          .to.include(gap)
          .and.include(`nextDueDate: "${nextDueDate}"`);
        const program = monthly({ startDate, nextDueDate });
        await applyCleanly(world, program);
        world.zuora.advanceTo(nextDueDate);
        await world.expectNoChanges(program);
        world.state.clear();
        expect((await applyCleanly(world, program)).writes).to.deep.equal([]);
        expectCharges(world, each(100, ...dates));
      }),
    );
  }

  it(
    "refuses a next date that is not one of the schedule's",
    inWorld(async (world) => {
      expect(await world.refusal(monthly({ nextDueDate: "2027-02-14" }))).to.include(
        `nextDueDate: 2027-02-14 is not one of the schedule's dates. The nearest is ${FEB}`,
      );
    }),
  );
});

describe("month ends", () => {
  const [startDate, ENDS] = ["2027-02-28", ["02-28", "03-31", "04-30", "05-31"]];
  for (const monthEnds of ["recover", "drift", "last-day"]) {
    it(
      `can be declared from 28 February, where Zuora's ${monthEnds}`,
      inWorld({ switches: { monthEnds } }, async (world) => {
        await applyCleanly(world, monthly({ startDate, monthEnd: true, occurrences: 3 }));
        await applyCleanly(world, monthly({ startDate, monthEnd: true }));
        expectCharges(world, each(100, ...ENDS));
      }),
    );
  }

  it(
    "can be turned on after a payment",
    inWorld(async (world) => {
      await world.apply(monthly({ startDate }));
      world.zuora.advanceTo("2027-03-01");
      await applyCleanly(world, monthly({ startDate, monthEnd: true }));
      expectCharges(world, each(100, ...ENDS));
    }),
  );

  it(
    "can be had from splitTotal",
    inWorld(async (world) => {
      await world.apply(
        custom(splitTotal({ total: 400, count: 4, startDate, period: "Monthly", monthEnd: true })),
      );
      expectCharges(world, each(100, ...ENDS));
    }),
  );

  it(
    "need a monthly period and a start on one",
    inWorld(async (world) => {
      expect(await world.refusal(monthly({ monthEnd: true, period: "Weekly" })))
        .to.include("monthEnd: needs a period of whole months")
        .and.include("startDate: is not the last day of its month");
      expect(await world.refusal(custom([at(JAN)], { monthEnd: true }))).to.include(
        "is for a recurring schedule",
      );
      expect(() =>
        splitTotal({ total: 1, count: 1, startDate: JAN, period: "Yearly", monthEnd: true }),
      ).to.throw("not the last day");
    }),
  );
});

describe("undated milestones", () => {
  const [signed, pilot, goLive] = [
    { name: "Signed", percentage: 10 },
    { name: "Pilot", percentage: 20 },
    { name: "Go-live", percentage: 70 },
  ];
  const names = (world) => world.invoice.scheduleItems.map(({ name }) => name);

  it(
    "reach Zuora in the declared order, and are billed in it",
    inWorld(async (world) => {
      await applyCleanly(world, billing([signed, pilot, goLive]));
      expect(names(world)).to.deep.equal(["Signed", "Pilot", "Go-live"]);
      const dated = [signed, pilot, goLive].map((item, n) => ({ ...item, runDate: [JAN, FEB, MAR][n] }));
      await applyCleanly(world, billing(dated));
      expectCharges(world, each(80, JAN), each(160, FEB), each(560, MAR));
    }),
  );

  it(
    "take a new one where it is declared",
    inWorld(async (world) => {
      await world.apply(billing([signed, { ...goLive, percentage: 90 }]));
      await applyCleanly(world, billing([signed, pilot, goLive]));
      expect(names(world)).to.deep.equal(["Signed", "Pilot", "Go-live"]);
    }),
  );

  it(
    "are told apart by name in a remedy",
    inWorld(async (world) => {
      const halves = [
        { name: "Pilot", amount: 300 },
        { name: "Go-live", amount: 300 },
      ];
      const program = billing([{ runDate: JAN, amount: 200 }, ...halves]);
      await world.apply(program);
      await editInvoice(world, [{ amount: 100 }, { name: "Pilot" }, { name: "Go-live", amount: 400 }]);
      world.zuora.advanceTo(JAN);
      expect((await world.expectNoChanges(program)).output).to.include(
        'change { name: "Go-live", amount: "300.00" } to { name: "Go-live", amount: "400.00" }.',
      );
      await applyCleanly(
        world,
        billing([{ runDate: JAN, amount: 100 }, halves[0], { name: "Go-live", amount: 400 }]),
      );
      expectCharges(world, each(100, JAN));
    }),
  );

  for (const [undatedItemOrder, order, notices] of [
    ["as-sent", ["Pilot", "Signed", "Go-live"], []],
    ["kept", ["Signed", "Pilot", "Go-live"], ["order-differs"]],
  ]) {
    it(
      `are reordered, or the preview says that they are not, where an update's order is ${undatedItemOrder}`,
      inWorld({ switches: { undatedItemOrder } }, async (world) => {
        await world.apply(billing([signed, pilot, goLive]));
        const reordered = billing([pilot, signed, goLive]);
        expect((await world.apply(reordered)).writes).to.have.length(1);
        expect([names(world), noticesIn(await world.preview(reordered))]).to.deep.equal([order, notices]);
      }),
    );
  }

  it(
    "are left in the order that an earlier release gave them",
    inWorld(async (world) => {
      await world.apply(billing([goLive, pilot, signed]));
      const outputs = world.outputs("plan");
      const {
        record: { undatedOrder, ...record },
        ...state
      } = JSON.parse(outputs.__memory);
      outputs.__memory = JSON.stringify({ ...state, record });
      expect(noticesIn(await world.expectNoChanges(billing([signed, pilot, goLive])))).to.deep.equal([
        "order-differs",
      ]);
    }),
  );
});

describe("a settled item that the program gives another currency", () => {
  it(
    "still counts towards the total",
    inWorld(async (world) => {
      await world.apply(custom([at(JAN), at(FEB)]));
      await editItem(world, JAN, { amount: 125 });
      await editItem(world, FEB, { amount: 75 });
      world.zuora.advanceTo("2027-01-20");
      await world.up(custom([at(JAN, 100, { currency: "EUR" }), at(FEB)]));
      expectCharges(world, each(125, JAN), each(75, FEB));
    }),
  );
});

describe("new terms, where Zuora's update resets what was set on single items", () => {
  it(
    "leave a currency and method that the program does not name as the preview showed them",
    inWorld({ switches: { scheduleUpdateOverwritesItems: true } }, async (world) => {
      await world.apply(monthly());
      await editItem(world, MAR, { currency: "EUR", paymentMethodId: "other-card" });
      expect((await world.apply(monthly({ amount: 120 }))).output).to.include("120.00 EUR");
      expectCharges(world, each(120, JAN, FEB), each("120 EUR", MAR), each(120, APR));
      expect(methodsCharged(world)[2]).to.equal("other-card");
    }),
  );
});

describe("a payment that an unlink makes due again", () => {
  it(
    "is shown with the method that it will be charged to",
    inWorld(async (world) => {
      await world.apply(custom([at(JAN, 100, { linkedPayments: [cheque(world, 100)] }), at(FEB)]));
      const { reports } = await applyCleanly(world, custom([at(JAN), at(FEB)], { paymentMethodId: "card" }));
      expect(reports.plan.items[0].fields.map(({ field }) => field)).to.have.members([
        "paymentMethodId",
        "linkedPayments",
      ]);
      expectCharges(world, each(100, JAN, FEB));
      expect(methodsCharged(world)).to.deep.equal(["card", "card"]);
    }),
  );
});

describe("a new recurring schedule whose dates have all passed", () => {
  it(
    "gets its overrides, though the dates that it waits on give too little notice",
    inWorld({ env: { ZUORA_NOTICE_DAYS: "10" } }, async (world) => {
      const dates = ["2026-11-04", "2026-11-11"];
      const overrides = { [dates[0]]: { currency: "EUR" } };
      await world.apply(
        monthly({ startDate: dates[0], period: "Weekly", occurrences: 2, overrides, allowBackdated: dates }),
      );
      expectCharges(world, ["2026-12-02 100 EUR", "2026-12-02 100"]);
    }),
  );
});

describe("a new payment day", () => {
  const gapsIn = ({ reports }) => reports.plan.notices.filter(({ code }) => code === "uneven-gap");

  it(
    "is warned of when it follows the last payment closely",
    inWorld(async (world) => {
      await world.apply(monthly({ occurrences: 2 }));
      world.zuora.advanceTo("2027-01-16");
      const [gap] = gapsIn(await world.apply(monthly({ occurrences: 2, startDate: "2027-01-05" })));
      expect(gap.message).to.include("comes 21 days after the one of 2027-01-15");
      expectCharges(world, each(100, JAN, "02-05"));
    }),
  );

  it(
    "is not said to follow a later payment that was settled early",
    inWorld(async (world) => {
      await world.apply(monthly({ occurrences: 2 }));
      await editItem(world, FEB, { linkPayments: [cheque(world, 100)] });
      expect(gapsIn(await world.apply(monthly({ occurrences: 2, startDate: "2027-01-20" })))).to.deep.equal(
        [],
      );
      expectCharges(world, each(100, "01-20"));
    }),
  );
});
