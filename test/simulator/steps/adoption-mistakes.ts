import { createByHand, link } from "./zuora-edits";

// Mistakes that need a schedule in a rare state. Each makes one by hand, on an account of its own, and adopts it.

const DATES = ["2040-01-15", "2040-02-15", "2040-03-15"];

async function madeByHand(sim, args) {
  const adopt = await createByHand(sim, args);
  const schedule = [...sim.oracle.schedules().values()].find(({ number }) => number === adopt);
  return { adopt, schedule, first: schedule.charges[0] };
}

const adopting = (second) => ({ second, isAlone: true, state: new Map() });
const cheque = (sim, accountNumber) => sim.zuora.addPayment({ accountNumber, amount: 1 }).id;

function customArguments(sim) {
  return {
    accountNumber: sim.addAccount(),
    items: DATES.map((scheduledDate) => ({ scheduledDate, amount: 100 })),
  };
}

function withLinks(args, linkedPayments) {
  return { ...args, items: args.items.with(0, { ...args.items[0], linkedPayments }) };
}

export const ADOPTION_MISTAKES = {
  async "eleven payments on one item"({ sim }) {
    const args = customArguments(sim);
    const { adopt, first } = await madeByHand(sim, args);
    await link(sim, first, cheque(sim, args.accountNumber));
    return adopting({
      ...withLinks(
        args,
        Array.from({ length: 10 }, () => cheque(sim, args.accountNumber)),
      ),
      adopt,
    });
  },

  async "two schedules under one number"({ sim }) {
    if (sim.zuora.switches.duplicateNumber === "refused") return undefined;
    const args = { ...customArguments(sim), paymentScheduleNumber: sim.unique("COPY-") };
    await createByHand(sim, args);
    await createByHand(sim, args);
    return adopting(args);
  },

  async "a payment linked to a failed item"({ sim }) {
    const args = customArguments(sim);
    const { adopt, first } = await madeByHand(sim, args);
    sim.setItemStatus(first, "Error");
    return adopting({ ...withLinks(args, [cheque(sim, args.accountNumber)]), adopt });
  },

  async "a gateway option under the schedule's own"({ sim }) {
    const args = customArguments(sim);
    const option = (detail) => [{ type: "GatewayOptions", detail }];
    const { adopt } = await madeByHand(sim, {
      ...args,
      paymentOption: option({ key: "SecCode", value: "CCD" }),
    });
    return adopting({ ...args, paymentOption: option({ SecCode: "WEB" }), adopt });
  },

  async "new percentages after the order has changed"({ sim }) {
    const accountKey = sim.addAccount();
    const orders = [sim.addOrder(accountKey)];
    const shared = (...shares) => ({
      accountKey,
      orders,
      scheduleItems: shares.map((percentage, index) => ({ runDate: DATES[index], percentage })),
    });
    const { adopt, schedule } = await madeByHand(sim, shared(50, 25, 25));
    await sim.inZuora("POST", `/v1/invoice-schedules/${schedule.id}/execute`, {});
    sim.zuora.shrinkOrder(orders[0], 100);
    return adopting({ ...shared(50, 30, 20), adopt });
  },
};
