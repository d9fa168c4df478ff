import { hundredths } from "../calendar";
import { isRecurring, itemsOf } from "../oracle/declared";
import { termsOf } from "../oracle/ledger";
import { endByHand } from "../steps/zuora-edits";
import { chargesOf, declareWhatIsOwed, parseLine, restore, termsOfItem, withTotalOfItems } from "./engineer";

// What an engineer does about a refusal. Each cure takes `{ sim, random, tag }` and the groups of its pattern.

const edit =
  (change) =>
  (context, ...groups) =>
    context.sim.edit(context.tag, (args) => {
      change(args, context, ...groups);
      return "as advised";
    });

const ownNumber = edit((args, { sim }) => {
  delete args.adopt;
  args.paymentScheduleNumber = sim.unique("PLAN-");
});

/** The engineer knows whether the schedule that a refusal names is the same agreement's. */
function sameOrAnother(context, number) {
  const { sim, tag } = context;
  const { ownership } = sim.oracle;
  const isInUse = ({ id }) => !ownership.origins.get(id).isRetired || !ownership.origins.get(id).wasRemoved;
  const own = ownership
    .all(tag, sim.oracle.schedules())
    .find((schedule) => schedule.number === number && isInUse(schedule));
  const declaration = sim.declarations.get(tag);
  if (!own || declaration.args.adopt === number)
    return declaration.args.orders ? sim.undeclare(tag) : ownNumber(context);
  const [oldName] = [...sim.stack.state].find(([, { id }]) => id === own.id) ?? [];
  const isRenamed = oldName && oldName !== declaration.name && !declaration.aliases?.includes(oldName);
  if (isRenamed)
    return sim.declare(
      tag,
      { ...declaration, aliases: [oldName, ...(declaration.aliases ?? [])] },
      "as advised",
    );
  return edit((args) => (args.adopt = number))(context);
}

/** Declares a settled item as printed, in place of the one that the message means, or else of one that Zuora does not hold. */
const declareSettled = edit((args, { sim, tag }, size, date, text) => {
  if (text.startsWith("overrides")) {
    for (const [date, line] of Object.entries(parseLine(`{ ${text} }`).overrides))
      (args.overrides ??= {})[date] = { ...args.overrides[date], ...line };
    return;
  }
  if (isRecurring(args)) return void args.occurrences++;
  const [line, items, held] = [parseLine(text), itemsOf(args), chargesOf(sim, tag).map(termsOf)];
  const strangers = items.filter((item) => ![...held, termsOfItem(line)].includes(termsOfItem(item)));
  const sizeOf = (item) => hundredths(item.percentage ?? item.amount);
  const named = size && termsOf({ date, size: hundredths(size.replaceAll(",", "")) });
  const standIn =
    items.find(({ key }) => key !== undefined && key === line.key) ??
    strangers.find((item) => termsOfItem(item) === named) ??
    strangers.find((item) => sizeOf(item) === sizeOf(line)) ??
    strangers[0];
  items.splice(standIn ? items.indexOf(standIn) : 0, standIn ? 1 : 0, line);
  withTotalOfItems(args);
});

function withoutOptions({ sim }) {
  for (const [tag, { replaceWith, isRetained, ...declaration }] of sim.declarations) {
    if (replaceWith || isRetained) sim.declare(tag, declaration, "as advised");
  }
}

/** Those whose message says just what to do, so that it must not come back unchanged. */
const CURES = [
  [
    /add "([\d-]{10})" to allowBackdated/,
    edit((args, _, date) => (args.allowBackdated = [...new Set([...(args.allowBackdated ?? []), date])])),
  ],
  [/add adopt: "([\w-]+)"/, sameOrAnother],
  [/declaring a paymentScheduleNumber/, ownNumber],
  [
    /(?:changed to ([\d,.]+)(?: \w+|%) on ([\d-]+)\. )?(?:Restore|Declare it with) ((?:overrides: )?\{ .*? \}), and remove any item/,
    declareSettled,
  ],
  [
    /Remove "([\d-]{10})" from skip/,
    edit((args, _, date) => (args.skip = args.skip.filter((one) => one !== date))),
  ],
  [/Restore occurrences: (\d+)/, edit((args, _, count) => (args.occurrences = Number(count)))],
  [
    /(skip|overrides|nextDueDate): ([\d-]{10}) is not one of.*remove it/,
    edit((args, _, list, date) => {
      if (list === "skip") args.skip = args.skip.filter((one) => one !== date);
      else if (list === "overrides") delete args.overrides[date];
      else delete args.nextDueDate;
    }),
  ],
  [/or remove adopt/, edit((args) => delete args.adopt)],
  [
    /\(id \w+\) and .*?\(id (\w+)\).*cancel the rest in Zuora/,
    ({ sim }, id) => endByHand(sim, sim.oracle.schedules().get(id)),
  ],
];

/** Returns whether the message was followed to the letter. Otherwise the change is given up, or in the end the resource. */
export async function cureRefusal(context, message, { isTired }) {
  const { sim, tag } = context;
  if (
    /replaceWith|retainOnDelete|asked to replace/.test(message) &&
    [...sim.declarations.values()].some((one) => one.replaceWith || one.isRetained)
  ) {
    withoutOptions(context);
    return false;
  }
  if (!sim.declarations.has(tag)) {
    const [replaced] =
      [...sim.declarations].find(([, { name }]) => message.includes(`replacement of "${name}"`)) ?? [];
    if (replaced && !restore(sim, replaced)) sim.undeclare(replaced);
    return false;
  }
  const [pattern, cure] = (!isTired && CURES.find(([one]) => one.test(message))) || [];
  if (cure) {
    await cure(context, ...pattern.exec(message).slice(1));
    return true;
  }
  if (!restore(sim, tag)) await giveUpResource(sim, tag, message);
  return false;
}

async function giveUpResource(sim, tag, message) {
  const declaration = sim.declarations.get(tag);
  sim.undeclare(tag);
  if (/under a new (resource )?name/.test(message)) {
    await sim.up({});
    declareWhatIsOwed(sim, tag, declaration);
  }
}
