import { plusDays } from "../calendar";
import { declaredCharges, isRecurring, itemsOf } from "../oracle/declared";
import { listed } from "../oracle/ledger";
import { demand } from "../oracle/violation";
import { ADOPTION_MISTAKES } from "./adoption-mistakes";
import { updateInvoiceSchedule } from "./zuora-edits";

// Mistakes that a preview must refuse. Each is previewed alone, with no effect on the history's program or state.
// It takes `{ sim, random, schedule }` and copies of `args` and of the state's `entry`, which it may change, and
// returns nothing if it does not apply. Otherwise it returns what else to preview with: `env`, `state`, `ignored`,
// or a `second` resource, which `isAlone` puts in the first one's place.

const withState = (entry, change) => {
  entry.outputs.__memory = change(entry.outputs.__memory);
  return {};
};

const anotherSchedule = ({ sim, schedule }, isWanted) =>
  [...sim.oracle.schedules().values()].find(
    (other) => other.type === schedule.type && other.id !== schedule.id && isWanted(other),
  );

const MISTAKES = {
  ...ADOPTION_MISTAKES,
  "a fraction of a cent"({ args, schedule }) {
    if (schedule.charges.some(({ currency }) => currency !== "USD") || !args.items) return undefined;
    delete args.totalAmount;
    return args.items.push({ scheduledDate: "2040-01-15", amount: "10.005" }) && {};
  },
  "a description on a custom schedule": ({ args }) =>
    args.items && Object.assign(args, { description: "Arrears" }) && {},
  "milestones that do not add up"({ args }) {
    if (!args.scheduleItems) return undefined;
    return (
      args.scheduleItems.push({
        name: "One more",
        [itemsOf(args)[0].amount === undefined ? "percentage" : "amount"]: 7,
      }) && {}
    );
  },
  "a date that the schedule does not have": ({ args }) =>
    isRecurring(args) &&
    Object.assign(args, {
      skip: ["2040-01-17"],
      period: "Monthly",
      startDate: "2039-01-15",
      monthEnd: undefined,
    }) &&
    {},
  "two resources for one schedule": ({ args, schedule }) => ({ second: { ...args, adopt: schedule.number } }),
  "a second schedule on the same order": ({ sim, args }) =>
    args.orders && !args.adopt && args.orders.push(sim.addOrder(args.accountKey)) && { state: new Map() },
  "another customer's schedule"(context) {
    const other = anotherSchedule(context, ({ account }) => account !== context.schedule.account);
    return other && Object.assign(context.args, { adopt: other.number }) && { state: new Map() };
  },
  "adopting with another invoice": ({ sim, args, schedule }) =>
    args.accountNumber &&
    Object.assign(args, {
      adopt: schedule.number,
      billingDocument: { number: sim.addInvoice(args.accountNumber, 5000) },
      standalone: undefined,
    }) && { state: new Map() },
  "a mistyped invoice": ({ args }) =>
    args.accountNumber && {
      second: {
        accountNumber: args.accountNumber,
        billingDocument: { number: "INV-TYPO" },
        items: [{ scheduledDate: "2040-01-15", amount: 1 }],
      },
    },
  "a milestone on the date of a billed one"({ args, schedule }) {
    const [first, second] = args.scheduleItems ?? [];
    const billed = schedule.charges.find(({ isPending }) => !isPending);
    if (
      !billed ||
      !second ||
      first.runDate !== billed.date ||
      schedule.charges.filter(({ isPending }) => !isPending).length > 1
    )
      return undefined;
    second.runDate = plusDays(billed.date, -1);
    args.allowBackdated = [second.runDate];
    return {};
  },
  async "a milestone on the date of one that is left to Zuora"({ sim, args, schedule }) {
    const [first, last] = args.scheduleItems?.slice(-2) ?? [];
    const isPlain =
      last?.runDate > first?.runDate && listed(schedule.charges) === listed(declaredCharges(args));
    if (!isPlain || schedule.charges.at(-1).date !== last.runDate || !schedule.charges.at(-2).isPending)
      return undefined;
    first.runDate = plusDays(last.runDate, 20);
    last.key = "last";
    const isMoved = await updateInvoiceSchedule(
      sim,
      schedule,
      (rows) => (rows.at(-1).runDate = first.runDate),
    );
    return isMoved && { ignored: [["scheduleItems", "last", "runDate"]] };
  },
  "another entity": () => ({ env: { ZUORA_ENTITY_ID: "e0000000-0000-4000-8000-0000000000e2" } }),
  "another organisation"({ entry }) {
    // The emulator has no organisations, so a schedule that cannot be seen is one that it never had.
    entry.id = "0".repeat(32);
    return { env: { ZUORA_ORG_IDS: "another" } };
  },
  "damaged state": ({ entry }) => withState(entry, (text) => text.slice(0, 40)),
  "state from a later release": ({ entry }) =>
    withState(entry, (text) => JSON.stringify({ ...JSON.parse(text), format: 99 })),
};

export async function mistake(sim, random) {
  const [tag, declaration] = sim.pickDeclared(random);
  const held = declaration && sim.stack.state.get(declaration.name);
  const schedule = held && !held.isPendingReplacement && sim.oracle.schedules().get(held.id);
  const isRunning = schedule?.charges?.some(({ isComing }) => isComing);
  const { applied, outputs, isHalfChanged } = sim.oracle.agreement(tag);
  if (!isRunning || isHalfChanged || held.outputs.__memory !== outputs?.__memory) return;
  for (const [name, make] of random.shuffled(Object.entries(MISTAKES))) {
    const [args, entry] = structuredClone([applied, held]);
    const made = await make({ sim, random, args, entry, schedule });
    if (made) return expectRefusal(sim, name, { tag, declaration, args, entry }, made);
  }
}

async function expectRefusal(sim, name, { tag, declaration, args, entry }, made) {
  const { state = new Map([[declaration.name, entry]]), env, second, ignored } = made;
  const declarations = new Map([[tag, { name: declaration.name, type: declaration.type, args, ignored }]]);
  if (made.isAlone) declarations.clear();
  if (second)
    declarations.set("second", {
      name: "second",
      type: second.orders ? "InvoiceSchedule" : "PaymentSchedule",
      args: second,
    });
  const real = { state: sim.stack.state, env: sim.stack.env };
  Object.assign(sim.stack, { state, env: { ...real.env, ...env } });
  sim.log(() => `a mistake is tried out: ${name}`);
  const { errors, writes } = await sim.run("preview", declarations, {}, { isAside: true });
  Object.assign(sim.stack, real);
  const isRefused = errors.length > 0 && !errors[0].includes("unexpected failure") && writes.length === 0;
  demand(isRefused, "mistake-passes", () => `the preview did not refuse ${name}`);
}
