import { chargesOf, matchZuora } from "../advice/engineer";
import { fromHundredths, hundredths, plusAmount, plusDays, plusPeriods, totalOf } from "../calendar";
import { declaredCharges, gridOf, isRecurring } from "../oracle/declared";
import { AMOUNTS, dateAhead, METHODS, ORDER_VALUE } from "./declarations";

// Each edit changes `args` in place. It takes `{ sim, random, tag }`.

const DAYS = [-10, -3, 3, 10, 31];
/** With white space that a tenant may trim. */
const TEXTS = ["Agreed by phone", "Agreed by letter\n", undefined];

export function set(object, field, value) {
  if (value === undefined) delete object[field];
  else object[field] = value;
}

/** What a payment item and an override have in common. */
const ITEM_EDITS = {
  method: (item, { random }) => set(item, "paymentMethodId", random.pick([...METHODS, undefined])),
  "currency and method": (item) => Object.assign(item, { currency: "EUR", paymentMethodId: METHODS[1] }),
  description: (item, { random }) => set(item, "description", random.pick(TEXTS)),
  "run hour": (item, { random }) => set(item, "runHour", random.pick([9, 23, undefined])),
  "link a payment": (item, { sim }, args) => {
    const { id } = sim.zuora.addPayment({
      accountNumber: args.accountNumber,
      amount: item.amount ?? args.amount ?? 100,
    });
    item.linkedPayments = [id];
  },
};

const onItems = (itemOf, prefix) =>
  Object.fromEntries(
    Object.entries(ITEM_EDITS).map(([name, edit]) => [
      `${prefix} ${name}`,
      (args, context) => edit(itemOf(args, context), context, args),
    ]),
  );

const PAYMENT_EDITS = {
  "default method": (args, { random }) => void (args.paymentMethodId = random.pick(METHODS)),
  "gateway option": (args, { random }) =>
    set(
      args,
      "paymentOption",
      random.pick([[{ type: "GatewayOptions", detail: { SecCode: "WEB", Batch: "7" } }], undefined]),
    ),
  "standalone flag": (args) => set(args, "standalone", args.standalone === undefined ? false : undefined),
  unlink(args) {
    for (const item of args.items ?? Object.values(args.overrides ?? {})) delete item.linkedPayments;
  },
};

const anItem = (args, { random }) => random.pickEarly(args.items);

const CUSTOM_EDITS = {
  ...PAYMENT_EDITS,
  ...onItems(anItem, "item's"),
  "add an item": (args, { sim, random }) =>
    args.items.push({ scheduledDate: dateAhead(sim.today, random), amount: random.pick(AMOUNTS) }),
  "add a twin": (args, context) => {
    const { scheduledDate, amount } = anItem(args, context);
    args.items.push({ scheduledDate, amount });
  },
  "remove an item": (args, context) =>
    args.items.length > 1 && args.items.splice(args.items.indexOf(anItem(args, context)), 1),
  "move an item": (args, context) => {
    const item = anItem(args, context);
    item.scheduledDate = plusDays(item.scheduledDate, context.random.pick(DAYS));
  },
  "move every item": (args, { random }) => {
    const months = random.pick([1, 1, -1]);
    for (const item of args.items) item.scheduledDate = plusPeriods(item.scheduledDate, "Monthly", months);
  },
  "change an amount": (args, context) => void (anItem(args, context).amount = context.random.pick(AMOUNTS)),
  "shift money": (args, { random }) => shiftMoney(args.items, "amount", random),
  key: (args, context) =>
    set(anItem(args, context), "key", context.random.chance(0.8) ? context.sim.unique("key") : undefined),
  reorder: (args) => args.items.reverse(),
  "state the total": (args) => set(args, "totalAmount", args.totalAmount === undefined ? 1 : undefined),
};

function anOverride(args, { random }) {
  const { originalDate } = random.pickEarly(declaredCharges(args));
  return ((args.overrides ??= {})[originalDate] ??= {});
}

function withoutNamedDates(args) {
  delete args.skip;
  delete args.overrides;
  delete args.nextDueDate;
}

const RECURRING_EDITS = {
  ...PAYMENT_EDITS,
  ...onItems(anOverride, "override's"),
  amount(args, { random }) {
    if (args.amount === undefined) args.totalAmount = plusAmount(args.totalAmount, random.pick([-100, 100]));
    else args.amount = random.pick(AMOUNTS);
  },
  "amount or total"(args) {
    const isEach = args.amount !== undefined;
    set(args, "totalAmount", isEach ? fromHundredths(hundredths(args.amount) * args.occurrences) : undefined);
    set(args, "amount", isEach ? undefined : 100);
  },
  occurrences: (args, { random }) =>
    void (args.occurrences = Math.max(1, args.occurrences + random.pick([-2, -1, 1, 2]))),
  "start a period later": (args) => void (args.startDate = plusPeriods(args.startDate, args.period, 1)),
  "payment day"(args, { random }) {
    withoutNamedDates(args);
    args.startDate = plusDays(args.startDate, random.pick(DAYS));
  },
  "month ends"(args) {
    withoutNamedDates(args);
    Object.assign(args, {
      startDate: plusPeriods(args.startDate, "Monthly", 0, true),
      period: "Monthly",
      monthEnd: true,
    });
  },
  "name the next payment"(args, { sim, random }) {
    const ahead = gridOf(args, args.occurrences + 2).filter((date) => date > sim.today);
    set(args, "nextDueDate", ahead[random.between(0, 1)]);
  },
  period(args, { sim, random }) {
    withoutNamedDates(args);
    Object.assign(args, {
      startDate: dateAhead(sim.today, random),
      period: random.pick(["Monthly", "Weekly", "BiWeekly"]),
    });
  },
  skip(args, { random }) {
    const { originalDate } = random.pickEarly(declaredCharges(args));
    delete args.overrides?.[originalDate];
    (args.skip ??= []).push(originalDate);
  },
  "skip an override"(args) {
    const [date] = Object.keys(args.overrides ?? {});
    if (date === undefined) return;
    delete args.overrides[date];
    (args.skip ??= []).push(date);
  },
  "end a skip": (args) => args.skip?.shift(),
  "override an amount": (args, context) =>
    void (anOverride(args, context).amount = context.random.pick(AMOUNTS)),
  "override a date"(args, { random }) {
    const { originalDate } = random.pickEarly(declaredCharges(args));
    const scheduledDate = random.chance(0.3)
      ? random.pick(gridOf(args, args.occurrences + 1))
      : plusDays(originalDate, random.pick(DAYS));
    (args.overrides ??= {})[originalDate] = { ...args.overrides[originalDate], scheduledDate };
  },
  "end an override": (args) => delete args.overrides?.[Object.keys(args.overrides)[0]],
  description: (args, { random }) => set(args, "description", random.pick(TEXTS)),
};

function shiftMoney(items, field, random) {
  const [from, to] = random.shuffled(items);
  const change = field === "amount" ? 25 : 5;
  if (!to || hundredths(from[field]) < 200 * change) return;
  from[field] = plusAmount(from[field], -change);
  to[field] = plusAmount(to[field], change);
}

const measureOf = ({ scheduleItems }) => (scheduleItems[0].amount === undefined ? "percentage" : "amount");
const aMilestone = (args, { random }) => random.pickEarly(args.scheduleItems);

function setRunDate(args, item, date) {
  if (date === undefined || !args.scheduleItems.some(({ runDate }) => runDate === date))
    set(item, "runDate", date);
}

const INVOICE_EDITS = {
  "shift money": (args, { random }) => shiftMoney(args.scheduleItems, measureOf(args), random),
  "move a milestone"(args, context) {
    const item = aMilestone(args, context);
    setRunDate(
      args,
      item,
      item.runDate
        ? plusDays(item.runDate, context.random.pick(DAYS))
        : dateAhead(context.sim.today, context.random),
    );
  },
  "take a date that Zuora has"(args, context) {
    const dates = chargesOf(context.sim, context.tag).flatMap(({ date }) => date ?? []);
    if (dates.length > 0) setRunDate(args, aMilestone(args, context), context.random.pick(dates));
  },
  "move every milestone"({ scheduleItems }) {
    for (const item of scheduleItems.filter(({ runDate }) => runDate))
      item.runDate = plusDays(item.runDate, 31);
  },
  "undate a milestone": (args) => setRunDate(args, args.scheduleItems.at(-1), undefined),
  split(args, { sim, random }) {
    const [item, field] = [args.scheduleItems.at(-1), measureOf(args)];
    if (hundredths(item[field]) <= 1000) return;
    item[field] = plusAmount(item[field], -5);
    args.scheduleItems.push({ name: sim.unique("Extra "), [field]: 5 });
    setRunDate(args, args.scheduleItems.at(-1), plusDays(item.runDate ?? sim.today, random.between(1, 40)));
  },
  merge(args, context) {
    if (args.scheduleItems.length < 2) return;
    const [gone] = args.scheduleItems.splice(args.scheduleItems.indexOf(aMilestone(args, context)), 1);
    const [last, field] = [args.scheduleItems.at(-1), measureOf(args)];
    last[field] = plusAmount(last[field], gone[field]);
  },
  reorder: (args) => args.scheduleItems.reverse(),
  "rename a milestone": (args, context) =>
    void (aMilestone(args, context).name = context.sim.unique("Stage ")),
  pause: (args, { random }) => set(args, "paused", random.pick([true, true, false, undefined])),
  notes: (args, { random }) => set(args, "notes", random.pick(TEXTS)),
  "invoice separately": (args, { random }) =>
    set(args, "invoiceSeparately", random.pick([true, false, undefined])),
  "add an order"(args, { sim }) {
    args.orders.push(sim.addOrder(args.accountKey));
    const last = args.scheduleItems.at(-1);
    if (last.amount !== undefined) last.amount = plusAmount(last.amount, ORDER_VALUE);
  },
  "amounts or percentages"(args) {
    const [field, whole] =
      measureOf(args) === "amount" ? ["percentage", 100] : ["amount", ORDER_VALUE * args.orders.length];
    const share = Math.floor(whole / args.scheduleItems.length);
    args.scheduleItems = args.scheduleItems.map(({ amount, percentage, ...item }, index, { length }) => ({
      ...item,
      [field]: index === 0 ? whole - share * (length - 1) : share,
    }));
  },
};

export function editsFor(args) {
  if (args.scheduleItems) return INVOICE_EDITS;
  return isRecurring(args) ? RECURRING_EDITS : CUSTOM_EDITS;
}

/** Keeps the arguments valid in themselves, as a type checker and a careful engineer would. */
export function tidy(args, { keepsTotal = false } = {}) {
  for (const [date, override] of Object.entries(args.overrides ?? {})) {
    if (Object.keys(override).length === 0 || args.skip?.includes(date)) delete args.overrides[date];
  }
  for (const list of ["skip", "overrides"]) if (Object.keys(args[list] ?? {}).length === 0) delete args[list];
  if (args.monthEnd && (args.period !== "Monthly" || !plusDays(args.startDate, 1).endsWith("-01")))
    delete args.monthEnd;
  const hasOtherCurrency = (args.items ?? Object.values(args.overrides ?? {})).some(
    ({ currency }) => currency,
  );
  if (args.totalAmount === undefined || keepsTotal) return;
  if (args.items)
    set(args, "totalAmount", hasOtherCurrency ? undefined : fromHundredths(totalOf(declaredCharges(args))));
  else for (const override of Object.values(args.overrides ?? {})) delete override.currency;
}

export function editProgram(sim, random) {
  const [tag] = sim.pickDeclared(random);
  if (!tag) return;
  if (random.chance(0.15)) return sim.revert(tag, random);
  sim.edit(tag, (args) => {
    const [name, edit] = sim.pickEnabled(editsFor(args), random);
    edit(args, { sim, random, tag });
    return name;
  });
}

export function acceptZuora(sim, random) {
  const [tag] = sim.pickDeclared(random);
  if (tag) sim.edit(tag, (args) => (matchZuora(sim, tag, args) ? "match Zuora" : "no change"));
}
