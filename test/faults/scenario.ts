import { invoice, payment } from "../support/world";

/**
 * The life of some schedules, using every kind of write. A case replays a whole story, so the scenario is cut
 * into short ones that share nothing. A step is `{ program }` or `{ refresh: true }`, on the date `on`.
 */

const item = (scheduledDate, amount, more = {}) => ({ scheduledDate, amount, ...more });

function custom(zuora) {
  const { id } = zuora.addPayment({ accountNumber: "A00000001", amount: 40 });
  const plan = (items, more = {}) => ({ plan: payment({ accountNumber: "A00000001", items, ...more }) });
  const first = item("2027-01-15", 100);
  const changed = [
    first,
    item("2027-02-20", 150, { key: "moved" }),
    item("2027-06-15", 7, { key: "new" }),
    item("2027-06-15", 7, { key: "its twin" }),
  ];
  const customFields = { Owner__c: "Ada" };
  return [
    {
      program: plan([
        first,
        item("2027-02-15", 200, { key: "moved", description: "Second" }),
        item("2027-03-15", 300, { key: "dropped" }),
        item("2027-04-15", 40),
      ]),
    },
    {
      on: "2027-01-20",
      program: plan([...changed, item("2027-04-15", 40, { linkedPayments: [id] })], { customFields }),
    },
    { program: plan([...changed, item("2027-04-15", 40)], { customFields }) },
    { program: {} },
  ];
}

function recurring() {
  const terms = { accountNumber: "A00000002", startDate: "2027-01-31", period: "Monthly" };
  const overrides = { "2027-03-31": { amount: 50 } };
  const plan = (more) => ({ plan: payment({ ...terms, overrides, ...more }) });
  const skip = ["2027-02-28", "2027-04-30"];
  return [
    { program: plan({ occurrences: 4, amount: 100, skip: skip.slice(0, 1) }) },
    { on: "2027-02-05", program: plan({ occurrences: 6, amount: 120, skip }) },
    { program: plan({ occurrences: 5, amount: 120, skip }) },
  ];
}

function batchAndReplacement() {
  const one = payment({ accountNumber: "A00000004", items: [item("2027-01-15", 10)] });
  const other = (accountNumber) =>
    payment({ accountNumber, startDate: "2027-01-04", period: "Weekly", occurrences: 2, amount: 20 });
  return [
    { program: { one, other: other("A00000005") } },
    { program: { one, other: other("A00000006") } },
    { refresh: true },
  ];
}

const billed = (order, scheduleItems, more = {}) => ({
  bills: invoice({ accountKey: "A00000003", orders: [order], scheduleItems, ...more }),
});

function invoiceBilled() {
  const first = { runDate: "2027-01-10", amount: 500 };
  const split = [
    first,
    { key: "a", runDate: "2027-04-01", amount: 200 },
    { key: "b", name: "Go-live", amount: 100 },
  ];
  return [
    { program: billed("O-00001446", [first, { key: "rest", runDate: "2027-03-01", amount: 300 }]) },
    { on: "2027-01-20", program: billed("O-00001446", split, { notes: "Split" }) },
    { program: {} },
  ];
}

function invoicePaused() {
  const parts = (...amounts) => amounts.map((amount, n) => ({ runDate: `2027-0${n + 1}-10`, amount }));
  return [
    { program: billed("O-00001447", parts(800), { paused: true }) },
    { program: billed("O-00001447", parts(600, 200), { paused: true }) },
    { program: {} },
  ];
}

export const STORIES = { custom, recurring, batchAndReplacement, invoiceBilled, invoicePaused };
