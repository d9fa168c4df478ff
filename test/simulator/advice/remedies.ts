import { fromHundredths, hundredths, plusDays } from "../calendar";
import { declaredCharges, isRecurring, itemsOf } from "../oracle/declared";
import { termsOf, without } from "../oracle/ledger";
import { tidy } from "../steps/program-edits";
import { link, retry, updateInvoiceSchedule } from "../steps/zuora-edits";
import { chargesOf, declareWhatIsOwed, lowerPendingTo, matchZuora, parseLine, termsOfItem } from "./engineer";

// Follows the printed remedy of a notice word for word. It knows phrases, and nothing of the notice's code.

const LINE = String.raw`\{ [^{}]* \}`;
const OVERRIDES = String.raw`\{ "[\d-]+": ${LINE}(?:, "[\d-]+": ${LINE})* \}`;
const VALUE = String.raw`\w+: (?:true|false|[\d.]+|"[^"]*"|\[[^\]]*\])`;
const DATE = String.raw`"([\d-]{10})"`;
const DATES = String.raw`("[\d-]{10}"(?:, "[\d-]{10}")*)`;

const PURPOSE = /^(To [^,]*,|If [^,]*,( or is written off,)?|Otherwise|Or) /;
const JOINT = /^(,? and then|,? and|,) /;

/** The remedy does not say enough to be followed here, though another may. */
export class Unclear extends Error {}

function need(value) {
  if (!value) throw new Unclear();
  return value;
}

/** One engineer's way through one sentence. */
class Follower {
  edited = new Set();

  /** `firstSentence` is what "that" means in a later one. */
  constructor(sim, tag, notice, firstSentence) {
    this.original = sim.declarations.get(tag);
    Object.assign(this, { sim, tag, notice, firstSentence, args: structuredClone(this.original.args) });
    this.lost = toBeCancelled(chargesOf(sim, tag), notice);
    const { date, amount, percentage } = notice.item ?? {};
    this.terms = notice.item && { date, size: hundredths(percentage ?? amount) };
  }

  get schedule() {
    return need(this.sim.oracle.schedulesOf(this.tag).at(-1));
  }

  /** The notice's item in Zuora. */
  charge(isMeant) {
    const [, id] = /\(item id (\w+)\)/.exec(this.notice.message) ?? [];
    return need(
      chargesOf(this.sim, this.tag).find(
        (charge) =>
          termsOf(charge) === termsOf(this.terms) && charge.id === (id ?? charge.id) && isMeant(charge),
      ),
    );
  }

  /** The notice's item in the program, which the message names where the two differ. */
  item() {
    const [, size, date] =
      /the program has ([\d,.]+)(?: \w+|%) (?:on ([\d-]+)|with no date)/.exec(this.notice.message) ?? [];
    const terms = termsOf(size ? { date, size: hundredths(size.replaceAll(",", "")) } : this.terms);
    if (!isRecurring(this.args)) return need(itemsOf(this.args).find((item) => termsOfItem(item) === terms));
    const overrides = (this.args.overrides ??= {});
    const moved = Object.values(overrides).find(({ scheduledDate }) => scheduledDate === this.terms.date);
    return moved ?? (overrides[this.terms.date] ??= {});
  }

  /** The item that has all that the line says, and least besides. One that an earlier step has edited comes last. */
  itemLike(text) {
    const line = parseLine(text);
    const has = (item, field) =>
      ["amount", "percentage"].includes(field)
        ? termsOfItem(item) === termsOfItem(line)
        : String(item[field]) === String(line[field]);
    const rank = (item) => Object.keys(item).length + (this.edited.has(item) ? 100 : 0);
    const [item] = itemsOf(this.args)
      .filter((one) => one.key === line.key && Object.keys(line).every((field) => has(one, field)))
      .sort((a, b) => rank(a) - rank(b));
    this.edited.add(need(item));
    return item;
  }

  removeItem(item) {
    itemsOf(this.args).splice(itemsOf(this.args).indexOf(item), 1);
    this.removed = item;
  }

  async follow(steps) {
    for (const { action, groups } of steps) if (!this.failure) await action(this, ...groups);
  }

  commit() {
    // A schedule with no payment left cannot be declared.
    this.isRemoved ||= this.args.occurrences < 1 || itemsOf(this.args)?.length === 0;
    tidy(this.args, { keepsTotal: true });
    if (this.isRemoved) return void (this.sim.declarations.has(this.tag) && this.sim.undeclare(this.tag));
    if (JSON.stringify(this.args) === JSON.stringify(this.sim.declarations.get(this.tag).args)) return;
    this.sim.declare(this.tag, { ...this.original, args: structuredClone(this.args) }, "as advised");
  }

  async apply() {
    this.commit();
    this.failure ??= (await this.sim.up({})).failures[this.original.name];
  }

  declareAnew(owed) {
    this.commit();
    declareWhatIsOwed(this.sim, this.tag, this.original, owed);
  }
}

/** The pending payments that a notice says Zuora is about to cancel. */
export function toBeCancelled(charges, { message }) {
  const [, from = "9999"] = /will cancel the schedule on ([\d-]+)/.exec(message) ?? [];
  return charges.filter(({ isPending, date }) => isPending && date >= from);
}

/** Some tenants take no update of a paused invoice schedule, so a person resumes it for the moment. */
function whileRunning(action) {
  return async (it, ...groups) => {
    const { id, record } = it.schedule;
    const turn = (way) => record.paused && it.sim.inZuora("PUT", `/v1/invoice-schedules/${id}/${way}`);
    await turn("resume");
    await action(it, ...groups).finally(() => turn("pause"));
  };
}

/** Each phrase, and what to do for it with the text that its groups match. */
const PHRASES = [
  [
    `declare overrides: (${OVERRIDES})`,
    (it, text) => {
      for (const [date, line] of Object.entries(parseLine(text)))
        (it.args.overrides ??= {})[date] = { ...it.args.overrides[date], ...line };
    },
  ],
  [
    `declare (${LINE})`,
    (it, text) => {
      const line = parseLine(text);
      const field = ["key", "name"].find((one) => line[one]);
      const item = field ? need(itemsOf(it.args).find((one) => one[field] === line[field])) : it.item();
      delete item.runDate;
      Object.assign(item, line);
    },
  ],
  [
    `change (${LINE}) to (${LINE})`,
    (it, from, to) => {
      const item = it.itemLike(from);
      for (const field of Object.keys(parseLine(from))) delete item[field];
      Object.assign(item, parseLine(to));
    },
  ],
  [
    `add (${LINE}) to (?:items|scheduleItems)`,
    (it, text) => {
      itemsOf(it.args).push(parseLine(text));
      it.edited.add(itemsOf(it.args).at(-1));
    },
  ],
  [`remove (?:the item|(${LINE}))`, (it, line) => it.removeItem(line ? it.itemLike(line) : it.item())],
  [
    `add (${VALUE}) to (?:the item|(${LINE}))`,
    (it, value, line) => Object.assign(line ? it.itemLike(line) : it.item(), parseLine(`{ ${value} }`)),
  ],
  [`give the item (${VALUE})`, (it, value) => Object.assign(it.item(), parseLine(`{ ${value} }`))],
  [
    `(?:set|declare) (${VALUE})(?: to correct that.*|, which replaces the schedule)?`,
    (it, text) => Object.assign(it.args, parseLine(`{ ${text} }`)),
  ],
  [`set totalAmount to "([\\d.]+)"`, (it, total) => (it.args.totalAmount = total)],
  [
    `(?:only )?add ${DATES} to skip`,
    (it, dates) => {
      (it.args.skip ??= []).push(...JSON.parse(`[${dates}]`));
      it.skipped = it.args.skip.at(-1);
    },
  ],
  [
    `remove ${DATES} from skip`,
    (it, dates) => (it.args.skip = it.args.skip.filter((one) => !dates.includes(one))),
  ],
  ["remove it from skip", (it) => (it.args.skip = it.args.skip.filter((date) => date !== it.skipped))],
  [
    `move (?:its override|the override of ${DATE}) to ${DATE} without any scheduledDate( or linkedPayments)?`,
    (it, from = it.skipped, date, isUnlinked) => {
      const { scheduledDate, ...override } = need(it.args.overrides?.[from]);
      if (isUnlinked) delete override.linkedPayments;
      delete it.args.overrides[from];
      it.moved = { date, override };
      it.args.overrides[date] = { ...override };
    },
  ],
  [`remove the override of ${DATE}`, (it, date) => delete need(it.args.overrides)[date]],
  [
    "move the override back",
    (it) => {
      const { [need(it.moved).date]: moved, ...others } = it.args.overrides ?? {};
      it.args.overrides = { ...others, [it.skipped]: it.moved.override };
    },
  ],
  ["remove its override", (it) => delete it.args.overrides[it.skipped]],
  [
    "(raise|lower) occurrences by (one|\\d+)",
    (it, way, count) => (it.args.occurrences += (way === "raise" ? 1 : -1) * (Number(count) || 1)),
  ],
  [
    "remove it from linkedPayments",
    (it) => {
      const [, id] = /payment "(\w+)"/.exec(it.notice.message);
      const item = need(
        (it.args.items ?? Object.values(it.args.overrides)).find(({ linkedPayments }) =>
          linkedPayments?.includes(id),
        ),
      );
      const date = Object.keys(it.args.overrides ?? {}).find((key) => it.args.overrides[key] === item);
      it.unlinked = { item, linkedPayments: item.linkedPayments, date };
      item.linkedPayments = item.linkedPayments.filter((one) => one !== id);
      if (item.linkedPayments.length === 0) delete item.linkedPayments;
    },
  ],
  [
    "put it back",
    (it) => {
      const { item, linkedPayments, date } = it.unlinked;
      item.linkedPayments = linkedPayments;
      if (date) (it.args.overrides ??= {})[date] = item;
    },
  ],
  ["remove (?:the resource|it(?= and declare))", (it) => (it.isRemoved = true)],
  [
    "(?:apply|do) that",
    async (it) => {
      await it.follow(need(it.firstSentence));
      await it.apply();
    },
  ],
  [
    "remove retainOnDelete",
    (it) => {
      const { isRetained, ...declaration } = it.original;
      it.sim.declare(it.tag, (it.original = declaration), "as advised");
    },
  ],
  ["apply", (it) => it.apply()],
  [
    "declare it again(, on a date that has not passed)?",
    (it) => {
      if (it.isRemoved) return it.declareAnew([it.terms]);
      const earliest = plusDays(it.sim.today, it.sim.history.noticeDays);
      it.args.items.push({
        ...it.removed,
        scheduledDate: it.removed.scheduledDate < earliest ? earliest : it.removed.scheduledDate,
      });
      if (it.args.totalAmount !== undefined)
        it.args.totalAmount = fromHundredths(hundredths(it.args.totalAmount) + hundredths(it.removed.amount));
    },
  ],
  [
    "declare them under a new resource name",
    (it) => {
      it.isRemoved ||= it.lost.length === 0;
      it.declareAnew(it.lost.length > 0 ? it.lost : undefined);
    },
  ],
  ["declare it under a new resource name", (it) => it.declareAnew([it.terms])],
  [
    "declare what is still owed under a new (?:resource )?name.*",
    (it) => {
      it.isRemoved = true;
      it.declareAnew();
    },
  ],
  [
    "make the program match Zuora",
    (it) => {
      // Where dates or amounts differ, the manual promises the exact lines.
      const [declared, held] = [declaredCharges(it.args), chargesOf(it.sim, it.tag)];
      need(isRecurring(it.args) || without(declared, held).length + without(held, declared).length === 0);
      need(matchZuora(it.sim, it.tag, it.args));
    },
  ],
  [
    "(?:remove the pending payments|lower the pending payments to ([\\d,.]+) \\w+ in all)",
    (it, limit = "0") => {
      it.isRemoved = !lowerPendingTo(it.sim, it.tag, it.args, hundredths(limit.replaceAll(",", "")));
    },
  ],
  ["declare a further payment if the rest is owed", () => undefined],
  [
    "retry the payment in Zuora",
    (it) => {
      it.sim.decline(it.schedule.account, false);
      return retry(
        it.sim,
        it.charge(({ status }) => status === "Error"),
      );
    },
  ],
  [
    "link a payment for the rest",
    (it) => {
      const charge = it.charge(({ status, paid, size }) => status === "Processed" && paid < size);
      const { id } = it.sim.zuora.addPayment({
        accountNumber: it.schedule.account,
        amount: fromHundredths(charge.size - charge.paid),
      });
      return link(it.sim, charge, id);
    },
  ],
  [
    "unlink and refund the one too many",
    async (it) => {
      const charge = it.charge(({ paymentIds, paid, size }) => paymentIds.length > 1 && paid > size);
      const [smallest] = charge.paymentIds.toSorted(
        (a, b) => it.sim.tenant.payments.get(a).amount - it.sim.tenant.payments.get(b).amount,
      );
      await link(it.sim, charge, smallest, "unlinkPayments");
    },
  ],
  ["remove or refund the payment that made up for it", () => undefined],
  [
    `remove acceptUnpaid from (?:the item|(${LINE})|the override of ${DATE})`,
    (it, line, date) =>
      delete (date ? need(it.args.overrides?.[date]) : line ? it.itemLike(line) : it.item()).acceptUnpaid,
  ],
  [
    "turn its auto-pay off in Zuora",
    (it) =>
      it.sim.inZuora("PUT", `/v1/invoices/${it.schedule.record.documents[0].number}`, { autoPay: false }),
  ],
  // The emulator has no way to empty it but to move an item, and to move it back.
  [
    "empty the next run date in Zuora",
    whileRunning(async (it) => {
      const { runDate } = it.schedule.record.items.find(({ status }) => status === "Pending");
      for (const date of [plusDays(it.sim.today, 3000), runDate])
        need(
          await updateInvoiceSchedule(
            it.sim,
            it.schedule,
            (rows) =>
              (rows[0].runDate = date ?? (it.sim.zuora.switches.clearedBy === "empty-string" ? "" : null)),
          ),
        );
    }),
  ],
  [
    "set the next run date to ([\\d-]+) in Zuora",
    whileRunning((it, nextRunDate) =>
      updateInvoiceSchedule(it.sim, it.schedule, () => undefined, { nextRunDate }).then(need),
    ),
  ],
].map(([pattern, action]) => [new RegExp(`^${pattern}(?=,| and |$)`, "i"), action]);

/** A sentence as a list of `{ action, groups }`, or nothing if a part of it is no known phrase. */
function stepsOf(sentence) {
  const steps = [];
  for (let rest = sentence.replace(PURPOSE, ""); rest !== "";) {
    const [pattern, action] = PHRASES.find(([one]) => one.test(rest)) ?? [];
    if (!pattern) return undefined;
    const [text, ...groups] = pattern.exec(rest);
    steps.push({ action, groups });
    rest = rest.slice(text.length).replace(JOINT, "");
  }
  return steps;
}

/** The ways out that a remedy offers, each `{ sentence, follow }`. `follow` resolves to the refusal that it met, if any. */
export function waysOut(sim, tag, notice) {
  const sentences = notice.remedy.replace(/\.$/, "").split(/\. (?=[A-Z])/);
  return sentences.flatMap((sentence) => {
    const steps = stepsOf(sentence);
    // A payment that was deleted cannot be linked again.
    const [, paymentId] = /payment "(\w+)" was unlinked/.exec(notice.message) ?? [];
    if (!steps || (sentence.startsWith("To link it again") && !sim.tenant.payments.get(paymentId))) return [];
    const follow = async () => {
      const follower = new Follower(sim, tag, notice, stepsOf(sentences[0]));
      await follower.follow(steps);
      if (!follower.failure) follower.commit();
      return follower.failure;
    };
    return { sentence, follow };
  });
}
