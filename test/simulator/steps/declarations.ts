import { fromHundredths, plusDays, plusPeriods } from "../calendar";
import { AGREEMENT_FIELD } from "../oracle/ledger";

/** Few, so that equal amounts meet often. */
export const AMOUNTS = [100, 100, 100, 50, 120, 249.5];
export const METHODS = ["card-a", "card-b"];
export const ORDER_VALUE = 1200;

/** Often the 15th or a month's end, so that dates meet. */
export function dateAhead(today, random) {
  const nextMonth = plusPeriods(`${today.slice(0, 8)}15`, "Monthly", 1);
  return random.pick([
    nextMonth,
    nextMonth,
    plusPeriods(today, "Monthly", 1, true),
    plusDays(today, random.between(0, 45)),
  ]);
}

function custom(today, random) {
  const [first, period] = [dateAhead(today, random), random.pick(["Monthly", "Monthly", "Weekly"])];
  const [amount, hasKeys] = [random.pick(AMOUNTS), random.chance(0.3)];
  const item = (_, index) => ({
    ...(hasKeys && { key: `k${index}` }),
    scheduledDate: plusPeriods(first, period, index),
    amount: random.chance(0.7) ? amount : random.pick(AMOUNTS),
  });
  return { items: Array.from({ length: random.between(1, 4) }, item) };
}

function recurring(today, random) {
  const args = {
    startDate: dateAhead(today, random),
    period: random.weighted({ Monthly: 4, Weekly: 1, BiWeekly: 1 }),
    occurrences: random.between(2, 5),
    ...(random.chance(0.25) ? { totalAmount: random.pick([400, 1000]) } : { amount: random.pick(AMOUNTS) }),
  };
  const second = plusPeriods(args.startDate, args.period, 1);
  const otherwise = { paymentMethodId: METHODS[1], ...(args.amount && { currency: "EUR" }) };
  if (random.chance(0.3)) args.overrides = { [second]: random.pick([{ amount: 50 }, otherwise]) };
  else if (random.chance(0.1)) args.skip = [second];
  return args;
}

function milestones(today, random) {
  const [first, isPercentage] = [dateAhead(today, random), random.chance(0.25)];
  const shares = random.pick([
    [50, 50],
    [25, 25, 50],
    [10, 20, 70],
    [25, 25, 25, 25],
  ]);
  const dated = random.chance(0.7) ? shares.length : random.between(0, shares.length - 1);
  const names = random.shuffled(["Signing", "Pilot", "Go-live", "Handover"]);
  const hasNames = dated < shares.length || random.chance(0.5);
  const item = (share, index) => ({
    ...(hasNames && { name: names[index] }),
    ...(index < dated && { runDate: plusPeriods(first, "Monthly", index) }),
    ...(isPercentage ? { percentage: share } : { amount: fromHundredths(ORDER_VALUE * share) }),
  });
  return { scheduleItems: shares.map(item), ...(random.chance(0.15) && { paused: random.chance(0.7) }) };
}

export const TERMS = { custom, recurring, milestones };

/** Arguments for an agreement on `account`, whose invoice or order is added to the tenant. */
export function newArguments(sim, random, { tag, kind, account }) {
  const args = { ...TERMS[kind](sim.today, random), customFields: { [AGREEMENT_FIELD]: tag } };
  if (kind === "milestones") return { accountKey: account, orders: [sim.addOrder(account)], ...args };
  if (random.chance(0.3))
    args.billingDocument = { number: sim.addInvoice(account, random.weighted({ 5000: 6, 300: 1 })) };
  if (random.chance(0.15)) args.paymentMethodId = random.pick(METHODS);
  if (random.chance(0.1)) args.paymentScheduleNumber = sim.unique("PLAN-");
  return { accountNumber: account, ...args };
}

/** Declares a new agreement, on an account of its own unless `account` or chance says otherwise. */
export function declareAgreement(sim, random, { name, account, kind } = {}) {
  const tag = sim.unique("#");
  kind ??= random.weighted({ custom: 4, recurring: 4, milestones: 2 });
  account ??=
    sim.accounts.length > 0 && random.chance(sim.history.resources.length > 5 ? 0.01 : 0.5)
      ? random.pick(sim.accounts)
      : sim.addAccount();
  const type = kind === "milestones" ? "InvoiceSchedule" : "PaymentSchedule";
  const declaration = {
    name: name ?? sim.unique("plan"),
    type,
    args: newArguments(sim, random, { tag, kind, account }),
  };
  sim.declare(tag, declaration);
  return [tag, declaration];
}
