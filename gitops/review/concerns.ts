import { compareText } from "../../provider/core/json";
import { groupBy, unique } from "../../provider/core/lists";
import { exceeds, isDecimal, minus, money, spoken, sum, type Money } from "../../provider/core/money";
import { sizeChangeText } from "../../provider/core/render";
import { SECRET, type ItemChange, type ScheduleReport, type Terms } from "../../provider/core/report";
import { REROUTING_FIELDS } from "./money-moved";
import { countedTotals, uncounted, verbOf } from "./totals";
import { sentence } from "./wording";

/** What a reviewer should not miss, in the order in which they should meet it. */
export const CONCERNS = {
  removed: "Removed or replaced",
  earlier: "Brought forward",
  raised: "Raised",
  due: "Due at once",
  "needs-person": "Needs a person",
  later: "Postponed",
  stopped: "Cancelled, skipped or paused",
  rerouted: "Paid another way",
  drift: "Undoes an edit in Zuora",
  unmeasured: "Secret or not yet known",
  note: "Notes",
};

export type ConcernKind = keyof typeof CONCERNS;

export interface Concern {
  kind: ConcernKind;
  text: string;
  /** What a person should do. */
  remedy?: string;
  /** The money at stake, for ranking. Currencies count at face value. */
  size: Money;
}

type Finding = Omit<Concern, "kind"> | undefined;

const amountOf = (terms: Terms | undefined): Money => (isDecimal(terms?.amount) ? money(terms.amount) : "0");
const isDate = (date: string | undefined): date is string => date !== undefined && date !== SECRET;
const sizeOf = (terms: Terms | undefined): string => sizeChangeText({ after: terms });

/** Words the largest of the items, and counts the rest. */
function amongItems(
  items: readonly ItemChange[],
  describe: (item: ItemChange) => string,
  measure = (item: ItemChange): Money => amountOf(item.after ?? item.before),
): Finding {
  const [first, ...rest] = items;
  if (!first) return undefined;
  const largest = rest.reduce((best, item) => (exceeds(measure(item), measure(best)) ? item : best), first);
  const others = rest.length === 0 ? "" : ` This is the largest of ${items.length} such items.`;
  return { text: describe(largest) + others, size: sum(items.map(measure)) };
}

const onDate = (terms: Terms | undefined): string =>
  terms?.date === undefined ? "with no date" : `on ${terms.date}`;

function outstanding(report: ScheduleReport, when: "before" | "after"): { text: string; size: Money } {
  const totals = countedTotals(report);
  return {
    text:
      totals.map((total) => spoken(total[when], total.currency)).join(" and ") || "an amount not shown here",
    size: sum(totals.map((total) => total[when])),
  };
}

function pauseBecomes(report: ScheduleReport, value: "true" | "false"): boolean {
  return report.fields.some(({ field, after }) => field === "paused" && after === value);
}

function removal(report: ScheduleReport): Finding {
  const [{ text: before, size }, { text: after }] = [
    outstanding(report, "before"),
    outstanding(report, "after"),
  ];
  const verb = verbOf(report);
  if (report.action === "replace")
    return { text: `A new schedule will ${verb} ${after} in place of ${before}.`, size };
  if (report.action !== "remove") return undefined;
  if (report.calls === 0)
    return { text: "The schedule is removed, and nothing changes in Zuora.", size: "0" };
  if (pauseBecomes(report, "true"))
    return { text: `It stays in Zuora, paused, with ${before} unbilled.`, size };
  return { text: `This schedule will no longer ${verb} ${before}.`, size };
}

/** Cancelling an item and adding an earlier one brings money forward too, though no item moves. */
function soonerInSum({ items }: ScheduleReport): Finding {
  const steps = items.flatMap(({ before, after }) => [
    ...(before ? [{ ...before, step: minus("0", amountOf(before)) }] : []),
    ...(after ? [{ ...after, step: amountOf(after) }] : []),
  ]);
  for (const [currency, own] of groupBy(steps, (step) => step.currency)) {
    const days = groupBy(own, ({ date }) => (isDate(date) ? date : undefined));
    const net = sum(own.map(({ step }) => step));
    const rise = exceeds(net, "0") ? net : "0";
    let [running, peak, by] = ["0", rise, ""];
    for (const [date, day] of [...days].sort(([a], [b]) => compareText(a, b))) {
      running = sum([running, ...day.map(({ step }) => step)]);
      if (exceeds(running, peak)) [peak, by] = [running, date];
    }
    if (by !== "")
      return { text: `${spoken(peak, currency)} more falls due by ${by}.`, size: minus(peak, rise) };
  }
  return undefined;
}

function earlier(report: ScheduleReport): Finding {
  const moved = report.items.filter(
    ({ before, after }) =>
      before &&
      isDate(after?.date) &&
      (before.date === undefined || (isDate(before.date) && after.date < before.date)),
  );
  const { text, size } = outstanding(report, "after");
  if (pauseBecomes(report, "false")) return { text: `Billing resumes, with ${text} to bill.`, size };
  return (
    amongItems(moved, ({ before, after }) =>
      before?.date === undefined
        ? `${sizeOf(after)} had no date, and is now due ${onDate(after)}.`
        : `${sizeOf(after)} moves from ${before.date} to ${after?.date ?? ""}.`,
    ) ?? soonerInSum(report)
  );
}

function later({ items }: ScheduleReport): Finding {
  return amongItems(
    items.filter(({ before, after }) => isDate(before?.date) && after && (after.date ?? "~") > before.date),
    ({ before, after }) =>
      `${sizeOf(after)} moves from ${before?.date ?? ""} to ${after?.date ?? "no date"}.`,
  );
}

function isRaised({ before, after }: ItemChange): boolean {
  if (!before || before.currency !== after?.currency) return false;
  const measure = isDecimal(before.amount) && isDecimal(after.amount) ? "amount" : "percentage";
  const [was, will] = [before[measure], after[measure]];
  return isDecimal(was) && isDecimal(will) && exceeds(will, was);
}

function raised(report: ScheduleReport): Finding {
  if (report.action === "create") return undefined;
  const inItems = amongItems(
    report.items.filter(isRaised),
    ({ before, after }) => `${sizeOf(before)} ${onDate(after)} rises to ${sizeOf(after)}.`,
    ({ before, after }) => minus(amountOf(after), amountOf(before)),
  );
  const total = countedTotals(report).find(({ before, after }) => exceeds(after, before));
  if (!total) return inItems;
  const size = minus(total.after, total.before);
  const overall = `The total to ${verbOf(report)} rises by ${spoken(size, total.currency)}.`;
  return { text: inItems ? `${inItems.text} ${overall}` : overall, size };
}

function due({ items }: ScheduleReport, today: string): Finding {
  const isPaid = ({ fields }: ItemChange): boolean =>
    fields.some(({ field, after }) => field === "linkedPayments" && after);
  return amongItems(
    items
      .filter(
        ({ before, after }) => isDate(after?.date) && after.date <= today && before?.date !== after.date,
      )
      .filter((item) => !isPaid(item)),
    ({ after }) => `${sizeOf(after)} is dated ${after?.date ?? ""}, so Zuora may act on it within hours.`,
  );
}

function stopped(report: ScheduleReport): Finding {
  if (report.action === "remove" || report.action === "replace") return undefined;
  const { text, size } = outstanding(report, "after");
  if (pauseBecomes(report, "true")) return { text: `Billing is paused, with ${text} unbilled.`, size };
  return amongItems(
    report.items.filter(({ after }) => !after),
    ({ before, action }) =>
      `${sizeOf(before)} ${onDate(before)} is ${action === "skip" ? "skipped" : "cancelled"}.`,
  );
}

function rerouted({ items }: ScheduleReport): Finding {
  const fieldsOf = ({ fields }: ItemChange): string[] =>
    unique(fields.map(({ field }) => field)).filter((field) => REROUTING_FIELDS.has(field));
  return amongItems(
    items.filter((item) => item.action === "update" && fieldsOf(item).length > 0),
    (item) =>
      `${sizeOf(item.after)} ${onDate(item.after)} changes its ${fieldsOf(item).includes("linkedPayments") ? "linked payments" : "payment method"}.`,
  );
}

function undoing({ items, fields }: ScheduleReport): Finding {
  const inItems = amongItems(
    items.filter(({ drift }) => drift),
    ({ before, after }) => {
      if (!before) return `${sizeOf(after)} ${onDate(after)} is put back.`;
      if (!after) return `${sizeOf(before)} ${onDate(before)} was added in Zuora, and is taken out.`;
      const [was, will] = [before, after].map((terms) => `${sizeOf(terms)} ${onDate(terms)}`);
      return was === will ? `The details of ${was} are put back.` : `${was} goes back to ${will}.`;
    },
  );
  const names = fields.filter(({ drift }) => drift).map(({ field }) => field);
  return inItems ?? (names.length > 0 ? { text: `Put back: ${names.join(", ")}.`, size: "0" } : undefined);
}

function unmeasured(report: ScheduleReport): Finding {
  if (report.action === "none") return undefined;
  if (uncounted([report]).length > 0)
    return { text: "The totals leave out amounts of this schedule, and any of them may rise.", size: "0" };
  if (!report.items.some(({ before, after }) => [before?.date, after?.date].includes(SECRET)))
    return undefined;
  return { text: "Its dates are secret, so any of these items may be due sooner.", size: "0" };
}

export function noticeConcerns({ notices }: Pick<ScheduleReport, "notices">): Concern[] {
  return notices.map(({ item, message, remedy }) => ({
    kind: remedy === undefined ? "note" : "needs-person",
    text: item
      ? `${sizeOf(item)} ${onDate(item)}: ${sentence(message)}`
      : sentence(message.replace(/^[a-z]+\b/, (word) => word.charAt(0).toUpperCase() + word.slice(1))),
    remedy,
    size: amountOf(item),
  }));
}

const FINDERS: [ConcernKind, (report: ScheduleReport, today: string) => Finding][] = [
  ["removed", removal],
  ["earlier", earlier],
  ["raised", raised],
  ["due", due],
  ["later", later],
  ["stopped", stopped],
  ["rerouted", rerouted],
  ["drift", undoing],
  ["unmeasured", unmeasured],
];

export function concernsOf(report: ScheduleReport, today: string): Concern[] {
  const found = FINDERS.flatMap(([kind, find]) => {
    const finding = find(report, today);
    return finding ? { kind, ...finding } : [];
  });
  return [...found, ...noticeConcerns(report)];
}
