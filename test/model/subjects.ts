import { addDays, nthDate } from "../../provider/core/dates";
import { invoice, payment } from "../support/world";

/**
 * The three kinds of resource under test. Each says how a program starts, how a person might edit it, and
 * what an agent might do to its schedule in Zuora. `a`, `b` and `c` are the random numbers of one step.
 *
 * Every declared instalment carries a tag in a text field. Zuora stores it with the item, so the checks can
 * tell which instalment an item is without trusting the provider's own matching.
 */

const pick = (list, n) => list[n % list.length];
const AMOUNTS = [100, 100, 100, 50, "249.50", "33.33"];

/** A date that no item has had, so that a move never lands on another instalment's place. Now and then it is past. */
function freshDate(model, n) {
  let date = addDays(model.today, (n % 140) - 6);
  while (model.usedDates.has(date)) date = addDays(date, 1);
  model.usedDates.add(date);
  return date;
}

function toggle(target, field, value) {
  if (target[field] === undefined) target[field] = value;
  else delete target[field];
}

function newTag(model) {
  const tag = `tag-${model.copies.size}`;
  model.copies.set(tag, 1);
  return tag;
}

const pendingIn = (items) => items.filter(({ status }) => status === "Pending");

/** Changes one pending payment item, if there is one. */
const onItem = (suffix, bodyOf) => async (model, a, b) => {
  const item = pick(pendingIn(model.live()?.items ?? []), a);
  if (!item) return;
  const { status } = await model.zuora.call(
    "PUT",
    `/v1/payment-schedule-items/${item.id}${suffix}`,
    bodyOf?.(model, b) ?? {},
  );
  if (status === 200 && suffix === "/cancel") model.withdrawn.push(item);
};

const PAYMENT_AGENT = {
  "edit amount": onItem("", (_, b) => ({ amount: pick([10, 80, 100, 400], b) })),
  "edit date": onItem("", (model, b) => ({ scheduledDate: freshDate(model, b) })),
  "edit hour": onItem("", (_, b) => ({ runHour: b % 24 })),
  "cancel item": onItem("/cancel"),
  "link a cheque": onItem("", (model) => ({
    linkPayments: [model.zuora.addPayment({ accountNumber: "A1", amount: 100 }).id],
  })),
  decline: (model, a) => model.zuora.declinePayments("A1", a % 2 ? "card declined" : undefined),
  "change status": (model, a, b) => {
    const item = pick(
      (model.live()?.items ?? []).filter(({ status }) => status === "Processed"),
      a,
    );
    if (item) model.zuora.setItemStatus(item.id, pick(["Processing", "Disputed", "Error"], b));
  },
  "cancel schedule": async (model, a) => {
    const live = model.live();
    if (!live || a % 3 > 0) return;
    await model.zuora.call("PUT", `/v1/payment-schedules/${live.id}/cancel`, { cancelDate: model.today });
    if (a % 2) await model.zuora.call("DELETE", `/v1/payment-schedules/${live.id}`);
  },
};

const customItem = (model, a, b) => {
  const description = newTag(model);
  return {
    scheduledDate: freshDate(model, 7 + a),
    amount: pick(AMOUNTS, b),
    description,
    ...(b % 5 < 2 && { key: description }),
  };
};

export const custom = {
  resource: payment,
  tagOf: (item) => item.description,
  start: (model, a, b, c) => ({
    accountNumber: "A1",
    items: Array.from({ length: 1 + (c % 4) }, (_, n) => customItem(model, (a * (n + 1)) % 120, b + n * c)),
  }),
  edits: {
    add: (args, model, a, b) => args.items.push(customItem(model, a, b)),
    "add a twin": (args, model, a) => {
      const { key, linkedPayments, ...twin } = pick(args.items, a);
      model.copies.set(twin.description, model.copies.get(twin.description) + 1);
      args.items.push(twin);
    },
    remove: (args, _, a) => args.items.length > 1 && args.items.splice(a % args.items.length, 1),
    move: (args, model, a, b) => (pick(args.items, a).scheduledDate = freshDate(model, b)),
    reprice: (args, _, a, b) => (pick(args.items, a).amount = pick(AMOUNTS, b)),
    "move and reprice": (args, model, a, b, c) =>
      Object.assign(pick(args.items, a), { scheduledDate: freshDate(model, b), amount: pick(AMOUNTS, c) }),
    shuffle: (args) => args.items.reverse(),
    "item hour": (args, _, a, b) => toggle(pick(args.items, a), "runHour", b % 24),
    "default hour": (args, _, a) => toggle(args, "runHour", a % 24),
    "item field": (args, _, a, b) =>
      toggle(pick(args.items, a), "customFields", { Reference__c: `item-${b}` }),
    "schedule field": (args, _, a) => toggle(args, "customFields", { Reference__c: `plan-${a}` }),
    link: (args, model, a) =>
      (pick(args.items, a).linkedPayments ??= [
        model.zuora.addPayment({ accountNumber: "A1", amount: 100 }).id,
      ]),
    "allow the past": (args, _, a) => (args.allowBackdated = [pick(args.items, a).scheduledDate]),
  },
  agent: {
    ...PAYMENT_AGENT,
    "add item": async (model, a, b) => {
      const items = [{ scheduledDate: freshDate(model, a), amount: pick([7, 100], b) }];
      if (model.live())
        await model.zuora.call("POST", `/v1/payment-schedules/${model.live().id}/items`, { items });
    },
  },
};

const STEPS = { Monthly: { months: 1 }, Weekly: { days: 7 }, BiWeekly: { days: 14 } };
const slotOf = (args, n) => nthDate(args.startDate, STEPS[args.period], n % args.occurrences);

function withoutExceptions(args) {
  delete args.skip;
  delete args.overrides;
}

export const recurring = {
  resource: payment,
  tagOf: () => undefined,
  start: (_, a, b, c) => ({
    accountNumber: "A1",
    startDate: pick(["2026-12-01", "2026-12-15", "2026-12-31", "2027-01-30", "2027-02-28"], a),
    period: pick(Object.keys(STEPS), b),
    occurrences: 2 + (c % 7),
    ...(a % 3 ? { amount: pick(AMOUNTS, c) } : { totalAmount: pick([100, 1000, "700.01"], b) }),
  }),
  edits: {
    reprice: (args, _, a) =>
      args.amount ? (args.amount = pick(AMOUNTS, a)) : (args.totalAmount = pick([100, 1000, 1300], a)),
    occurrences: (args, _, a) => (args.occurrences = Math.max(1, args.occurrences + (a % 7) - 3)),
    period: (args, _, a) => withoutExceptions(Object.assign(args, { period: pick(Object.keys(STEPS), a) })),
    shift: (args, _, a) =>
      withoutExceptions(Object.assign(args, { startDate: addDays(args.startDate, a % 40) })),
    restart: (args, model, a, b) =>
      withoutExceptions(
        Object.assign(args, { startDate: addDays(model.today, a % 40), period: pick(Object.keys(STEPS), b) }),
      ),
    skip: (args, _, a) => (args.skip = [...new Set([...(args.skip ?? []), slotOf(args, a)])]),
    unskip: (args) => args.skip?.shift(),
    override: (args, model, a, b, c) => {
      const changes = [
        { amount: 20 },
        { amount: 150 },
        { scheduledDate: freshDate(model, c) },
        { runHour: 5 },
        { description: "special" },
      ];
      args.overrides = { ...args.overrides, [slotOf(args, a)]: pick(changes, b) };
    },
    "drop overrides": (args) => delete args.overrides,
    hour: (args, _, a) => toggle(args, "runHour", a % 24),
    description: (args, _, a) => toggle(args, "description", `plan-${a}`),
  },
  agent: {
    ...PAYMENT_AGENT,
    "skip item": onItem("/skip"),
    "edit terms": async (model, a) => {
      const live = model.live();
      const body = pick(
        [
          { amount: 75 },
          { period: "Weekly", periodStartDate: addDays(model.today, 3) },
          { description: "edited" },
        ],
        a,
      );
      if (live) await model.zuora.call("PUT", `/v1/payment-schedules/${live.id}`, body);
    },
  },
};

const sizeField = (args) => (args.scheduleItems[0].amount === undefined ? "percentage" : "amount");

/** Sends the whole schedule back with a change, as Zuora's UI does. */
const onInvoice = (change) => async (model, a, b) => {
  const live = model.live();
  if (!live) return;
  const scheduleItems = live.scheduleItems.map(({ id, runDate, amount, percentage, name, status }) => ({
    ...{ id, name, status, runDate: runDate ?? undefined },
    ...(percentage ? { percentage } : { amount }),
  }));
  const body = { orders: live.orders, notes: live.notes ?? undefined, scheduleItems };
  if (pendingIn(scheduleItems).length === 0) return;
  change(body, pendingIn(scheduleItems), model, a, b);
  body.scheduleItems = scheduleItems
    .map(({ status, ...item }) => item)
    .sort((x, y) => (x.runDate ?? "9").localeCompare(y.runDate ?? "9"));
  await model.zuora.call("PUT", `/v1/invoice-schedules/${live.id}`, body);
};

function transfer(from, to, field) {
  if (from === to || from[field] <= 5) return;
  from[field] -= 5;
  to[field] += 5;
}

export const milestones = {
  resource: invoice,
  tagOf: (item) => item.name,
  start: (model, a, b, c) => ({
    accountKey: "A1",
    orders: ["O-1"],
    scheduleItems: pick([[50, 30, 20], [25, 25, 25, 25], [100]], c).map((size, n) => {
      const name = newTag(model);
      const dated = n < 2 || b % 2;
      return {
        name,
        [a % 3 ? "amount" : "percentage"]: size,
        ...(dated && { runDate: freshDate(model, 8 + n * 25) }),
        ...(b % 3 === n && { key: name }),
      };
    }),
  }),
  edits: {
    transfer: (args, _, a, b) =>
      transfer(pick(args.scheduleItems, a), pick(args.scheduleItems, b), sizeField(args)),
    split: (args, model, a, b) => {
      const [field, source] = [sizeField(args), pick(args.scheduleItems, a)];
      if (source[field] <= 5) return;
      source[field] -= 5;
      args.scheduleItems.push({
        name: newTag(model),
        [field]: 5,
        ...(b % 4 && { runDate: freshDate(model, b) }),
      });
    },
    merge: (args, _, a, b) => {
      if (args.scheduleItems.length < 2) return;
      const [gone] = args.scheduleItems.splice(a % args.scheduleItems.length, 1);
      pick(args.scheduleItems, b)[sizeField(args)] += gone[sizeField(args)];
    },
    move: (args, model, a, b) => (pick(args.scheduleItems, a).runDate = freshDate(model, b)),
    undate: (args, _, a) => delete pick(args.scheduleItems, a).runDate,
    shuffle: (args) => args.scheduleItems.reverse(),
    notes: (args, _, a) => toggle(args, "notes", `note-${a}`),
    pause: (args, _, a) => toggle(args, "paused", a % 3 > 0),
    separately: (args, _, a) => toggle(args, "invoiceSeparately", a % 2 > 0),
    "item field": (args, _, a, b) =>
      toggle(pick(args.scheduleItems, a), "customFields", { Reference__c: `item-${b}` }),
  },
  agent: {
    transfer: onInvoice((_, pending, __, a, b) =>
      transfer(pick(pending, a), pick(pending, b), pending[0].percentage ? "percentage" : "amount"),
    ),
    move: onInvoice((_, pending, model, a, b) => (pick(pending, a).runDate = freshDate(model, b))),
    notes: onInvoice((body) => (body.notes = "edited")),
    "recreate item": onInvoice((_, pending, __, a) => delete pick(pending, a).id),
    pause: (model, a) =>
      model.live() &&
      model.zuora.call("PUT", `/v1/invoice-schedules/${model.live().id}/${pick(["pause", "resume"], a)}`, {}),
    executing: (model) => {
      const item = model.live()?.scheduleItems.findLast(({ status }) => status === "Processed");
      if (item) model.zuora.setItemStatus(item.id, "Executing");
    },
    delete: (model, a) =>
      model.live() && a % 3 === 0 && model.zuora.call("DELETE", `/v1/invoice-schedules/${model.live().id}`),
  },
};

export const SUBJECTS = { custom, recurring, milestones };
