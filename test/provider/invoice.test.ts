import { expect } from "chai";
import { describe, it } from "mocha";
import { SWITCHES } from "../../emulator";
import { inWorld, itemsOf, routesOf } from "../support/world";
import { APR, billing, editInvoice, FEB, JAN, MAR, noticesIn, on } from "./programs";

const ITEMS = [on(JAN, 500), on(FEB, 200), on(MAR, 100)];
const PLAN = billing(ITEMS);
const [PUT, PAUSE, RESUME] = ["", "/pause", "/resume"].map(
  (action) => `PUT /v1/invoice-schedules/{id}${action}`,
);
const shares = (...percentages) =>
  percentages.map((percentage, n) => ({ runDate: [JAN, FEB, MAR][n], percentage }));
const switchInZuora = (world, action) =>
  world.inZuora("PUT", `/v1/invoice-schedules/${world.invoice.id}/${action}`, {});

describe("an invoice schedule", () => {
  const forgetful = { switches: { omittedInvoiceField: "cleared", omittedInvoiceItemField: "cleared" } };

  it(
    "is sent whole, with billed items and undeclared fields as they are",
    inWorld(forgetful, async (world) => {
      await world.apply(PLAN);
      await editInvoice(world, [{ name: "Kick-off" }, { Reference__c: "PO-9" }], {
        notes: "by finance",
        Owner__c: "ops",
        invoiceSeparately: true,
      });
      world.zuora.advanceTo(JAN);
      const ids = world.invoice.scheduleItems.map(({ id }) => id);
      const { writes } = await world.apply(billing([on(JAN, 500), on(FEB, 180), on(MAR, 120)]));
      expect(writes.map(({ body }) => body)).to.deep.equal([
        {
          ...{
            orders: ["O-00001446"],
            specificSubscriptions: [],
            notes: "by finance",
            Owner__c: "ops",
            invoiceSeparately: true,
          },
          scheduleItems: [
            on(JAN, 500, { id: ids[0], name: "Kick-off" }),
            on(FEB, 180, { id: ids[1], Reference__c: "PO-9" }),
            on(MAR, 120, { id: ids[2] }),
          ],
        },
      ]);
    }),
  );

  it(
    "sends percentages alone, and shows what they come to",
    inWorld(async (world) => {
      await world.apply(billing(shares(50, 25, 25)));
      world.zuora.advanceTo(JAN);
      const { writes, output } = await world.apply(billing(shares(50, "12.5", 37.5)));
      expect(writes[0].body.scheduleItems.map(({ id, ...item }) => item)).to.deep.equal(
        shares(50, 12.5, 37.5),
      );
      expect(output).to.include("25% (200.00 USD) -> 12.5% (100.00 USD)");
      expect(itemsOf(world.invoice)).to.deep.equal([
        `${JAN} 400 Processed`,
        `${FEB} 100 Pending`,
        `${MAR} 300 Pending`,
      ]);
    }),
  );

  for (const clearedBy of SWITCHES.clearedBy.values) {
    it(
      `dates and undates a milestone, keeping its id, where blanks clear by ${clearedBy}`,
      inWorld({ switches: { clearedBy } }, async (world) => {
        const milestones = (runDate) =>
          billing([
            { name: "Sign-off", amount: 100 },
            { name: "Go-live", amount: 200, runDate },
            on(JAN, 500),
          ]);
        const goLive = () => world.invoice.scheduleItems.find(({ name }) => name === "Go-live");
        await world.apply(milestones());
        const { id } = goLive();
        await world.apply(milestones(MAR));
        expect(goLive()).to.include({ id, runDate: MAR });
        await world.apply(milestones());
        expect(goLive()).to.include({ id, runDate: null });
      }),
    );
  }

  for (const orderKeys of SWITCHES.orderKeys.values) {
    it(
      `narrows and widens its scope, by order id or number, where orders come back ${orderKeys}`,
      inWorld({ switches: { orderKeys } }, async (world) => {
        const charges = [
          { chargeNumber: "C-1", amount: 10 },
          { chargeNumber: "C-2", amount: 20 },
        ];
        const subscriptions = [
          { subscriptionNumber: "S-1", charges },
          { subscriptionNumber: "S-2", charges: [{ chargeNumber: "C-3", amount: 40 }] },
        ];
        const { id } = world.zuora.addOrder({
          accountNumber: "A00000003",
          orderNumber: "O-2",
          subscriptions,
        });
        const scoped = (order, amount, entry) =>
          billing([on(JAN, amount)], {
            orders: [order],
            specificSubscriptions: entry && [{ orderKey: order, subscriptionKey: "S-1", ...entry }],
          });
        await world.apply(scoped(id, 10, { chargeNumbers: ["C-1"] }));
        expect((await world.apply(scoped("O-2", 10, { chargeNumbers: ["C-1"] }))).writes).to.deep.equal([]);
        await world.apply(scoped("O-2", 30, {}));
        expect(world.invoice.totalAmount).to.equal(30);
        await world.apply(scoped("O-2", 70));
        expect(world.invoice).to.deep.include({ totalAmount: 70, specificSubscriptions: [] });
      }),
    );
  }

  describe("refuses", () => {
    const changes = {
      "a billed item postponed": [
        [on("2027-01-31", 500), ITEMS[1], ITEMS[2]],
        {},
        `Restore { runDate: "${JAN}", amount: "500.00" }`,
      ],
      "a billed item removed": [[on(FEB, 700), ITEMS[2]], {}, "so it cannot be removed"],
      "items that do not add up": [
        [ITEMS[0], on(FEB, 201), ITEMS[2]],
        {},
        "would add up to 801.00 USD, but the schedule's charges come to 800.00 USD",
      ],
      "an item before a billed one": [
        [ITEMS[0], on("2027-01-10", 200), ITEMS[2]],
        { allowBackdated: ["2027-01-10"] },
        "keeps items in date order",
      ],
      "a new order after billing began": [
        ITEMS,
        { orders: ["O-00001446", "O-00001447"] },
        "no longer changes orders",
      ],
      "a switch to percentages": [
        shares(62.5, 25, 12.5),
        {},
        "does not switch between amounts and percentages",
      ],
      "a third decimal": [[ITEMS[0], on(FEB, "199.995"), on(MAR, "100.005")], {}, "more decimals than USD"],
    };
    for (const [name, [items, args, message]] of Object.entries(changes)) {
      it(
        name,
        inWorld(async (world) => {
          await world.apply(PLAN);
          world.zuora.advanceTo(JAN);
          expect(await world.refusal(billing(items, args))).to.include(message);
        }),
      );
    }

    it(
      "a date that Zuora has given to an item which the program ignores",
      inWorld(async (world) => {
        const ignoring = (items) => billing(items, {}, { ignored: [["scheduleItems", "late", "runDate"]] });
        const late = on(FEB, 300, { key: "late" });
        await world.apply(ignoring([on(JAN, 500), late]));
        await editInvoice(world, [{}, { runDate: MAR }]);
        expect(await world.refusal(ignoring([on(MAR, 500), late]))).to.include("allows one a date");
      }),
    );

    it(
      "percentages that miss 100 beside one billed on other terms",
      inWorld(async (world) => {
        await world.apply(billing(shares(50, 25, 25)));
        await editInvoice(
          world,
          [40, 35, 25].map((percentage) => ({ amount: undefined, percentage })),
        );
        world.zuora.advanceTo(JAN);
        expect(await world.refusal(billing(shares(50, 30, 20)))).to.include("the percentages add up to 90");
      }),
    );

    it(
      "fifty items beside a billed one that is not declared",
      inWorld(async (world) => {
        await world.apply(billing([on(FEB, 800)]));
        await editInvoice(world, [
          { id: undefined, runDate: JAN, amount: 300 },
          on(FEB, 500, { id: world.invoice.scheduleItems[0].id }),
        ]);
        world.zuora.advanceTo(JAN);
        const fifty = Array.from({ length: 50 }, (_, n) => on(`${2028 + n}-01-15`, 10));
        expect(await world.refusal(billing(fifty))).to.include("would have 51");
      }),
    );

    it(
      "any change once it is fully billed",
      inWorld(async (world) => {
        await world.apply(PLAN);
        world.zuora.advanceTo(APR);
        expect((await world.expectNoChanges(PLAN)).output).to.equal("");
        expect(await world.refusal(billing(ITEMS, { notes: "late" }))).to.include("fully billed");
      }),
    );

    it(
      "an add beside an undeclared billed item, with no record",
      inWorld(async (world) => {
        await world.apply(PLAN);
        world.zuora.advanceTo(JAN);
        world.state.clear();
        expect(
          await world.refusal(billing([ITEMS[1], ITEMS[2], on(APR, 500)], { adopt: "IS-00000001" })),
        ).to.include("but is not declared");
      }),
    );

    it(
      "new percentages that an order change has frozen",
      inWorld(async (world) => {
        await world.apply(billing(shares(50, 25, 25)));
        world.zuora.advanceTo(JAN);
        world.zuora.shrinkOrder("O-00001446", 100);
        await world.expectNoChanges(billing(shares(50, 25, 25)));
        expect(await world.refusal(billing(shares(50, 30, 20)))).to.include("frozen the percentages");
      }),
    );
  });

  describe("is paused", () => {
    it(
      "and resumed by the program, also when the argument is removed",
      inWorld(async (world) => {
        expect(routesOf((await world.apply(billing(ITEMS, { paused: true }))).writes)).to.deep.equal([
          "POST /v1/invoice-schedules",
          PAUSE,
        ]);
        world.zuora.advanceTo(JAN);
        const { writes, output } = await world.apply(PLAN);
        expect(routesOf(writes)).to.deep.equal([RESUME]);
        expect(output).to.include("Zuora will bill it within an hour of resuming");
      }),
    );

    it(
      "in Zuora, which is a notice unless the program manages the pause",
      inWorld(async (world) => {
        await world.apply(PLAN);
        await editInvoice(world, [{ amount: 400 }, { amount: 300 }]);
        await switchInZuora(world, "pause");
        expect(noticesIn(await world.expectNoChanges(PLAN))).to.deep.equal([
          "repair-held",
          "paused-in-zuora",
        ]);
        expect(routesOf((await world.apply(billing(ITEMS, { paused: false }))).writes)).to.deep.equal([
          PUT,
          RESUME,
        ]);
      }),
    );

    const strict = { switches: { invoiceUpdateWhilePaused: "refused", clearedBy: "empty-string" } };

    it(
      "again after an update that Zuora takes only when it is running",
      inWorld(strict, async (world) => {
        await world.apply(billing(ITEMS, { paused: true, notes: "old" }));
        const { writes } = await world.apply(billing(ITEMS, { paused: true }));
        expect(routesOf(writes)).to.deep.equal([PUT, RESUME, PUT, PUT, PAUSE]);
        expect(world.invoice).to.include({ status: "Paused", notes: null });
      }),
    );

    it(
      "again even if that update fails",
      inWorld(strict, async (world) => {
        await world.apply(billing(ITEMS, { paused: true }));
        const { errors } = await world.up(
          billing(ITEMS, { paused: true, customFields: { Undefined__c: 1 } }),
        );
        expect(errors[0]).to.include("Undefined__c");
        expect(world.invoice.status).to.equal("Paused");
      }),
    );

    it(
      "throughout, if an item is due",
      inWorld(strict, async (world) => {
        await world.apply(billing(ITEMS, { paused: true }));
        world.zuora.advanceTo(JAN);
        const { errors, writes } = await world.up(billing(ITEMS, { paused: true, notes: "new" }));
        expect([errors.length, routesOf(writes)]).to.deep.equal([1, [PUT]]);
      }),
    );
  });

  describe("changed in Zuora", () => {
    it(
      "is repaired",
      inWorld(async (world) => {
        await world.apply(PLAN);
        await editInvoice(world, [{}, { amount: 150 }, {}, on(APR, 50)]);
        const { output } = await world.apply(PLAN);
        expect(output)
          .to.include("150.00 -> 200.00 USD  update (changed in Zuora)")
          .and.include("remove (changed in Zuora)");
        expect(itemsOf(world.invoice)).to.deep.equal([
          `${JAN} 500 Pending`,
          `${FEB} 200 Pending`,
          `${MAR} 100 Pending`,
        ]);
      }),
    );

    it(
      "is left, where the repair would not add up, while the program's own changes still apply",
      inWorld(async (world) => {
        await world.apply(PLAN);
        await editInvoice(world, [{ amount: 400 }, { amount: 300 }]);
        world.zuora.advanceTo(JAN);
        expect(noticesIn(await world.expectNoChanges(PLAN))).to.deep.equal([
          "settled-on-other-terms",
          "repair-held",
        ]);
        await world.apply(billing(ITEMS, { notes: "new" }));
        expect(world.invoice.notes).to.equal("new");
        expect(itemsOf(world.invoice)).to.include(`${FEB} 300 Pending`);
      }),
    );

    it(
      "keeps an order that was added there",
      inWorld(async (world) => {
        await world.apply(PLAN);
        await editInvoice(world, [{ amount: 1300 }], { orders: ["O-00001446", "O-00001447"] });
        expect((await world.expectNoChanges(PLAN)).output).to.include(
          "its orders or subscriptions were changed there",
        );
      }),
    );

    it(
      "waits with a repair while an item is being billed",
      inWorld(async (world) => {
        await world.apply(PLAN);
        await editInvoice(world, [{}, { amount: 150 }, { amount: 150 }]);
        world.zuora.setItemStatus(world.invoice.scheduleItems[0].id, "Executing");
        expect((await world.expectNoChanges(PLAN)).output).to.include("an item is being billed right now");
      }),
    );

    it(
      "is a notice when it is deleted",
      inWorld(async (world) => {
        await world.apply(PLAN);
        await world.inZuora("DELETE", `/v1/invoice-schedules/${world.invoice.id}`);
        expect(noticesIn(await world.expectNoChanges(PLAN))).to.deep.equal(["schedule-deleted"]);
      }),
    );

    it(
      "is no change when an order shrinks, and a refresh shows the actual amounts",
      inWorld(async (world) => {
        await world.apply(PLAN);
        world.zuora.advanceTo(JAN);
        world.zuora.shrinkOrder("O-00001446", 50);
        await world.refresh();
        expect(world.outputs("plan")).to.include({
          totalAmount: "800.00",
          actualAmount: "750.00",
          billedAmount: "500.00",
          nextRunDate: FEB,
        });
        await world.expectNoChanges(PLAN);
      }),
    );
  });
});
