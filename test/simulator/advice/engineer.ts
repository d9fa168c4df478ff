import { fromHundredths, hundredths, plusDays, totalOf } from "../calendar";
import { accountOf, declaredCharges, gridOf, isRecurring, itemsOf } from "../oracle/declared";
import { AGREEMENT_FIELD, termsOf, without } from "../oracle/ledger";

// What an engineer does where advice leaves the details to them.

export const inDateOrder = (charges) =>
  charges.toSorted((a, b) => (a.date ?? "9").localeCompare(b.date ?? "9"));

export const chargesOf = (sim, tag) =>
  inDateOrder(sim.oracle.schedulesOf(tag).flatMap(({ charges }) => charges));

/** Reads a line as the provider prints it for a program, such as `{ scheduledDate: "2027-01-15", amount: "1.00" }`. */
export const parseLine = (text) => JSON.parse(text.replace(/([{,] )(\w+):/g, '$1"$2":'));

export const termsOfItem = (item) =>
  termsOf({ date: item.scheduledDate ?? item.runDate, size: hundredths(item.percentage ?? item.amount) });

export function withTotalOfItems(args) {
  if (args.items && args.totalAmount !== undefined)
    args.totalAmount = fromHundredths(totalOf(declaredCharges(args)));
}

/** Goes back to the arguments last applied. Returns false if there are none, or the program has them already. */
export function restore(sim, tag) {
  const [{ applied }, declaration] = [sim.oracle.agreement(tag), sim.declarations.get(tag)];
  if (!applied || JSON.stringify(applied) === JSON.stringify(declaration.args)) return false;
  sim.declare(tag, { ...declaration, args: applied }, "restore");
  return true;
}

/** Rewrites the dates and amounts of `args` as Zuora has them. Returns false if it has nothing. */
export function matchZuora(sim, tag, args) {
  const charges = chargesOf(sim, tag);
  const [schedule] = sim.oracle.schedulesOf(tag).filter((one) => one.charges.length > 0);
  if (!schedule || Boolean(schedule.record.recurrence) !== isRecurring(args)) return false;
  const declared = declaredCharges(args);
  const details = (charge) => ({
    ...(charge.currency !== "USD" && { currency: charge.currency }),
    ...(charge.method && charge.method !== args.paymentMethodId && { paymentMethodId: charge.method }),
    ...(declared.some((one) => one.date === charge.date && one.acceptsUnpaid) && { acceptUnpaid: true }),
  });
  if (!isRecurring(args)) {
    const unused = [...itemsOf(args)];
    const asDeclared = (charge) => {
      const position = unused.findIndex((item) => termsOfItem(item) === termsOf(charge));
      return position === -1 ? {} : unused.splice(position, 1)[0];
    };
    const item = (charge) => {
      const size = { [charge.isPercentage ? "percentage" : "amount"]: fromHundredths(charge.size) };
      if (args.items)
        return { ...asDeclared(charge), scheduledDate: charge.date, ...size, ...details(charge) };
      return {
        ...asDeclared(charge),
        ...(charge.date && { runDate: charge.date }),
        ...(charge.name && { name: charge.name }),
        ...size,
      };
    };
    args[args.items ? "items" : "scheduleItems"] = charges.map(item);
    if (args.orders) args.orders = [...schedule.record.orders];
    withTotalOfItems(args);
    return true;
  }
  for (const term of ["skip", "totalAmount", "monthEnd", "nextDueDate"]) delete args[term];
  const { period } = schedule.record.recurrence;
  Object.assign(args, {
    startDate: charges[0].date,
    period,
    occurrences: charges.length,
    amount: fromHundredths(charges.at(-1).size),
  });
  const override = (date, charge) => ({
    ...(charge.date !== date && { scheduledDate: charge.date }),
    ...(charge.size !== hundredths(args.amount) && { amount: fromHundredths(charge.size) }),
    ...details(charge),
  });
  args.overrides = Object.fromEntries(
    gridOf(args, charges.length).map((date, index) => [date, override(date, charges[index])]),
  );
  return true;
}

/** What `declaration` has that was never settled, as a new agreement, on dates that give the customer notice. */
export function declareWhatIsOwed(sim, tag, declaration, owed) {
  const { type, args } = declaration;
  const everything = sim.oracle.ownership.all(tag, sim.oracle.schedules()).flatMap(({ charges }) => charges);
  const settled = everything.filter(({ isPending }) => !isPending);
  owed ??= without(declaredCharges(args), settled, ({ date }) => date);
  // An order that is partly billed cannot go on another schedule.
  if (owed.length === 0 || (type === "InvoiceSchedule" && everything.length > 0)) return;
  const earliest = plusDays(sim.today, sim.history.noticeDays + 2);
  const dateOf = ({ date }, index) => (date < earliest ? plusDays(earliest, index) : date);
  const newTag = sim.unique("#");
  const common = { customFields: { [AGREEMENT_FIELD]: newTag } };
  const dated = (item, index) => ({ ...item, runDate: plusDays(earliest, 30 * index) });
  const fresh =
    type === "InvoiceSchedule"
      ? {
          ...common,
          accountKey: accountOf(args),
          orders: args.orders,
          scheduleItems: args.scheduleItems.map(dated),
        }
      : {
          ...common,
          accountNumber: accountOf(args),
          items: owed.map((charge, index) => ({
            scheduledDate: dateOf(charge, index),
            amount: fromHundredths(charge.size ?? 10_000),
          })),
        };
  sim.declare(newTag, { name: sim.unique("plan"), type, args: fresh }, "what is still owed");
}

/** Drops pending payments from the end until the rest come to no more than `limit`. Returns false if none is left. */
export function lowerPendingTo(sim, tag, args, limit) {
  const charges = chargesOf(sim, tag);
  const declared = declaredCharges(args);
  const originalDate = (charge) =>
    declared.find(({ date, size = charge.size }) => date === charge.date && size === charge.size)
      ?.originalDate ?? charge.date;
  const pending = charges
    .filter(({ isPending }) => isPending)
    .sort((a, b) => originalDate(a).localeCompare(originalDate(b)));
  const dropped = [];
  while (totalOf(pending) > limit) dropped.push(pending.pop());
  const { ledger } = sim.lastPreview.result.reports[sim.declarations.get(tag).name];
  return dropPayments(
    args,
    dropped.map((charge) => ({ ...charge, key: ledger.before.find(({ id }) => id === charge.id)?.name })),
  );
}

/** Returns false if no payment is left. */
function dropPayments(args, dropped) {
  if (!isRecurring(args)) {
    for (const charge of dropped) {
      const equal = args.items.filter(
        (item) => termsOfItem(item) === termsOf(charge) && item.key === charge.key,
      );
      const item =
        equal.find(({ linkedPayments, acceptUnpaid }) => !linkedPayments && !acceptUnpaid) ?? equal[0];
      args.items = args.items.filter((one) => one !== item);
    }
    withTotalOfItems(args);
    return args.items.length > 0;
  }
  args.occurrences -= dropped.length;
  if (args.occurrences < 1) return false;
  const kept = declaredCharges(args).map(({ originalDate }) => originalDate);
  const isDropped = (date) =>
    !kept.includes(date) &&
    dropped.some((charge) => charge.date === (args.overrides[date].scheduledDate ?? date));
  for (const date of Object.keys(args.overrides ?? {}).filter(isDropped)) delete args.overrides[date];
  if (args.totalAmount !== undefined)
    args.totalAmount = fromHundredths(Math.max(100, hundredths(args.totalAmount) - totalOf(dropped)));
  return true;
}
