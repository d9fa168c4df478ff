import { expect } from "chai";
import { describe, it } from "mocha";
import { inWorld, itemsOf, payment, routesOf } from "../support/world";
import { at, custom, FEB, JAN, MAR } from "./programs";

const idsOf = (world) => world.payment.items.map(({ id }) => id);

describe("a custom payment schedule", () => {
  it(
    "is created with exact amounts, and its defaults on the items",
    inWorld(async (world) => {
      const paymentOption = [{ type: "GatewayOptions", detail: { mandate: "M-1" } }];
      const { writes } = await world.apply(
        custom([at(FEB, "249.50", { runHour: 0 }), at(JAN, 1000)], { runHour: 9, paymentOption }),
      );
      expect(routesOf(writes)).to.deep.equal(["POST /v1/payment-schedules/batch"]);
      expect(writes[0].body.paymentSchedules).to.deep.equal([
        {
          paymentScheduleNumber: world.payment.paymentScheduleNumber,
          accountNumber: "A00000001",
          items: [
            { scheduledDate: JAN, amount: 1000, runHour: "9", paymentOption },
            { scheduledDate: FEB, amount: 249.5, runHour: "0", paymentOption },
          ],
        },
      ]);
    }),
  );

  it(
    "adds several items in one call, and keeps the others' ids",
    inWorld(async (world) => {
      await world.apply(custom([at(FEB)]));
      const before = idsOf(world);
      const { writes } = await world.apply(custom([at(JAN, 10), at(FEB), at(MAR, 30)]));
      expect(routesOf(writes)).to.deep.equal(["POST /v1/payment-schedules/{id}/items"]);
      expect(writes[0].body.items).to.deep.equal([at(JAN, 10), at(MAR, 30)]);
      expect(idsOf(world)).to.include.members(before);
    }),
  );

  it(
    "orders its writes so that a run cut short leaves too little owed",
    inWorld(async (world) => {
      const keyed = (key, date, amount) => at(date, amount, { key });
      await world.apply(custom([keyed("raise", JAN, 10), keyed("lower", FEB, 20), keyed("drop", MAR, 30)]));
      const { writes } = await world.apply(
        custom([keyed("new", "2027-04-15", 5), keyed("raise", JAN, 11), keyed("lower", FEB, 19)]),
      );
      expect(writes.map(({ body }) => body)).to.deep.equal([
        {},
        { amount: 19 },
        { amount: 11 },
        { items: [at("2027-04-15", 5)] },
      ]);
      expect(writes[0].path).to.match(/cancel$/);
    }),
  );

  it(
    "reuses its last pending item rather than closing the schedule",
    inWorld(async (world) => {
      await world.apply(custom([at(JAN, 10, { key: "a" }), at(FEB, 20, { key: "b" })]));
      await world.apply(custom([at(MAR, 30, { key: "c" })]));
      expect(itemsOf(world.payment)).to.deep.equal([`${JAN} 10 Canceled`, `${MAR} 30 Pending`]);
    }),
  );

  it(
    "refuses more items than Zuora holds, counting cancelled ones",
    inWorld({ switches: { paymentItemsCapped: true } }, async (world) => {
      const items = Array.from({ length: 999 }, (_, n) => at(JAN, n + 1, { key: `k${n}` }));
      await world.apply(custom(items));
      expect(JSON.parse(world.outputs("plan").items)).to.have.length(999);
      expect(await world.refusal(custom(items.with(0, at(FEB, 7, { key: "other" }))))).to.include(
        "1000 items, cancelled ones included",
      );
    }),
  );

  describe("matches items", () => {
    const moves = {
      "by key, when date and amount are swapped": [
        [at(JAN, 10, { key: "a" }), at(FEB, 20, { key: "b" })],
        [at(FEB, 21, { key: "a" }), at(JAN, 11, { key: "b" })],
      ],
      "by date, when amounts are swapped": [
        [at(JAN, 10), at(FEB, 20)],
        [at(JAN, 20), at(FEB, 10)],
      ],
      "by amount before nearness": [
        [at(JAN, 10), at(FEB, 20)],
        [at("2027-02-16", 10), at("2027-01-16", 20)],
      ],
      "by nearest date among equal amounts": [
        [at(JAN), at(MAR)],
        [at("2027-01-20"), at("2027-03-10")],
      ],
    };
    for (const [name, [before, after]] of Object.entries(moves)) {
      it(
        name,
        inWorld(async (world) => {
          await world.apply(custom(before));
          const ids = before.map(({ scheduledDate }) => world.itemOn(scheduledDate).id);
          await world.apply(custom(after.toReversed()));
          expect(after.map(({ scheduledDate }) => world.itemOn(scheduledDate).id)).to.deep.equal(ids);
          expect(world.payment.items).to.have.length(2);
        }),
      );
    }

    it(
      "by nearest date when one of several goes",
      inWorld(async (world) => {
        await world.apply(custom([at(JAN), at(FEB), at(MAR)]));
        const { id } = world.itemOn(FEB);
        await world.apply(custom([at("2027-02-20")]));
        expect(world.itemOn("2027-02-20").id).to.equal(id);
      }),
    );

    it(
      "by remembered id, when Zuora has another item on the declared date",
      inWorld(async (world) => {
        const program = custom([at(JAN, 10), at(FEB, 10)]);
        await world.apply(program);
        const [first, second] = idsOf(world);
        await world.inZuora("PUT", `/v1/payment-schedule-items/${first}`, { scheduledDate: FEB });
        await world.inZuora("PUT", `/v1/payment-schedule-items/${second}`, { scheduledDate: MAR });
        await world.apply(program);
        expect([world.itemOn(JAN).id, world.itemOn(FEB).id]).to.deep.equal([first, second]);
      }),
    );

    it(
      "in any order and any spelling of an amount",
      inWorld(async (world) => {
        await world.apply(custom([at(JAN, 10), at(FEB, "20.5")]));
        await world.expectNoChanges(custom([at(FEB, 20.5), at(JAN, "10.00")]));
      }),
    );

    it(
      "keeping two equal items two",
      inWorld(async (world) => {
        await world.apply(custom([at(JAN), at(JAN)]));
        await world.apply(custom([at(JAN), at(JAN), at(JAN)]));
        expect(itemsOf(world.payment)).to.deep.equal(Array(3).fill(`${JAN} 100 Pending`));
        const { writes } = await world.apply(custom([at(JAN), at(JAN)]));
        expect(routesOf(writes)).to.deep.equal(["PUT /v1/payment-schedule-items/{id}/cancel"]);
      }),
    );

    it(
      "without Zuora seeing a key, or a renamed key costing a call",
      inWorld(async (world) => {
        await world.apply(custom([at(JAN, 10, { key: "hidden-name" })]));
        const { writes } = await world.apply(custom([at(JAN, 10, { key: "other-name" })]));
        expect(writes).to.deep.equal([]);
        expect(JSON.stringify(world.zuora.requests)).not.to.match(/hidden-name|other-name/);
        expect(JSON.parse(world.outputs("plan").items)[0].key).to.equal("other-name");
      }),
    );
  });

  describe("links payments", () => {
    const cheque = (world) => world.zuora.addPayment({ accountNumber: "A00000001", amount: 100 }).id;

    it(
      "and unlinks only its own",
      inWorld(async (world) => {
        const [ours, theirs] = [cheque(world), cheque(world)];
        await world.apply(custom([at(JAN), at(FEB)]));
        const linked = await world.apply(custom([at(JAN, 100, { linkedPayments: [ours] }), at(FEB)]));
        expect(linked.writes.map(({ body }) => body)).to.deep.equal([{ linkPayments: [ours] }]);
        expect(linked.output).to.include("200.00 -> 100.00 USD");
        await world.inZuora("PUT", `/v1/payment-schedule-items/${world.itemOn(JAN).id}`, {
          linkPayments: [theirs],
        });
        const { writes } = await world.apply(custom([at(JAN), at(FEB)]));
        expect(writes.map(({ body }) => body)).to.deep.equal([{ unlinkPayments: [ours] }]);
        expect(world.itemOn(JAN).psiPayments).to.deep.equal([{ paymentId: theirs }]);
      }),
    );

    for (const [when, before] of Object.entries({
      "a new schedule": undefined,
      "an existing one": [at(FEB)],
    })) {
      it(
        `to a past item of ${when}, which is never pending and due`,
        inWorld(async (world) => {
          if (before) await world.apply(custom(before));
          const due = [];
          world.zuora.onRequest(
            () =>
              void due.push(
                ...(world.payment?.items ?? []).filter(
                  (item) => item.status === "Pending" && item.scheduledDate < FEB,
                ),
              ),
          );
          await world.apply(custom([at("2026-11-01", 100, { linkedPayments: [cheque(world)] }), at(FEB)]));
          expect(due).to.deep.equal([]);
          expect(itemsOf(world.payment)).to.deep.equal(["2026-11-01 100 Processed", `${FEB} 100 Pending`]);
        }),
      );
    }

    it(
      "but unlinks a past item only if backdating is allowed",
      inWorld(async (world) => {
        await world.apply(custom([at(JAN, 100, { linkedPayments: [cheque(world)] }), at(MAR)]));
        world.zuora.advanceTo(FEB);
        expect(await world.refusal(custom([at(JAN), at(MAR)]))).to.match(
          /may make .* due again.*allowBackdated/,
        );
        await world.apply(custom([at(JAN), at(MAR)], { allowBackdated: [JAN] }));
        expect(world.itemOn(JAN).status).to.equal("Pending");
      }),
    );

    it(
      "but not again once Zuora has dropped the link",
      inWorld(async (world) => {
        const id = cheque(world);
        const program = custom([at(JAN, 100, { linkedPayments: [id] }), at(FEB)]);
        await world.apply(program);
        await world.inZuora("PUT", `/v1/payment-schedule-items/${world.itemOn(JAN).id}`, {
          unlinkPayments: [id],
        });
        expect((await world.expectNoChanges(program)).output).to.include(
          "was unlinked in Zuora, so the item will be collected",
        );
      }),
    );

    it(
      "and does not take the removal of a linked item for unlinking its twin",
      inWorld(async (world) => {
        await world.apply(custom([at(JAN, 100, { linkedPayments: [cheque(world)] }), at(JAN)]));
        expect(await world.refusal(custom([at(JAN)]))).to.include("so it cannot be removed");
      }),
    );

    it(
      "but not to a failed item",
      inWorld(async (world) => {
        await world.apply(custom([at(JAN), at(MAR)]));
        world.zuora.declinePayments("A00000001", "declined");
        world.zuora.advanceTo(FEB);
        expect(
          await world.refusal(custom([at(JAN, 100, { linkedPayments: [cheque(world)] }), at(MAR)])),
        ).to.include("only to pending and collected items");
      }),
    );

    it(
      "but not beyond Zuora's ten",
      inWorld(async (world) => {
        await world.apply(custom([at(JAN), at(MAR)]));
        world.zuora.advanceTo(FEB);
        const linkedPayments = Array.from({ length: 10 }, () => cheque(world));
        expect(await world.refusal(custom([at(JAN, 100, { linkedPayments }), at(MAR)]))).to.include(
          "would have 11 payments",
        );
      }),
    );
  });

  it(
    "uses the account's currency for decimals",
    inWorld(async (world) => {
      const yen = (amount) => ({ plan: payment({ accountNumber: "A00000032", items: [at(JAN, amount)] }) });
      expect(await world.refusal(yen("10.5"))).to.include("10.50 has more decimals than JPY");
      await world.apply(yen(1000));
      expect(world.outputs("plan")).to.include({ totalAmount: "1000" });
      expect(await world.refusal(yen("10.5"))).to.include("more decimals than JPY");
    }),
  );
});
