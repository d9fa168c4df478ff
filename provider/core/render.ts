import { grouped, isDecimal } from "./money";
import type { FieldChange, ItemChange, Notice, ScheduleReport, Terms, Total } from "./report";
import { counted, printable } from "./text";

/** Consecutive items that change in the same way. */
export interface ItemRun {
  first: ItemChange;
  last: ItemChange;
  count: number;
}

/** Shorter lists are printed in full. */
const FOLD_ABOVE = 14;
const SHORTEST_FOLD = 4;
const MOST_ROWS = 60;
const LONGEST_VALUE = 120;
/** A wider cell pushes its own row out, and leaves the others alone. */
const WIDEST_COLUMN = 32;

const SIGNS = { add: "+", update: "~", cancel: "-", skip: "-", remove: "-" };

const HEADLINES: Record<ScheduleReport["action"], string> = {
  none: "",
  update: "",
  create: "new",
  adopt: "already in Zuora, taken over",
  replace: "replaced by a new schedule",
  remove: "removed",
  forget: "left as it is in Zuora",
  unknown: "depends on values that are not known until apply, so its changes cannot be shown",
};

/** Folds a long list's repeats, so that 500 equal instalments read as one line. */
export function itemRuns(items: readonly ItemChange[]): ItemRun[] {
  const shape = ({ action, before, after, fields, paymentMethod, drift }: ItemChange): string =>
    JSON.stringify([
      action,
      sizeText(before),
      sizeText(after),
      before?.date === after?.date,
      fields,
      paymentMethod,
      drift,
    ]);
  const groups: ItemChange[][] = [];
  let previous: string | undefined;
  for (const item of items) {
    const current = shape(item);
    if (items.length <= FOLD_ABOVE || current !== previous) groups.push([]);
    groups.at(-1)?.push(item);
    previous = current;
  }
  return groups.flatMap((group) => {
    const [first, last] = [group[0], group.at(-1)];
    if (first && last && group.length >= SHORTEST_FOLD) return { first, last, count: group.length };
    return group.map((item) => ({ first: item, last: item, count: 1 }));
  });
}

function fromTo(before: string | undefined, after: string | undefined): string {
  return before === undefined || after === undefined || before === after
    ? (after ?? before ?? "")
    : `${before} -> ${after}`;
}

export function amountText(amount: string): string {
  return isDecimal(amount) ? grouped(amount) : amount;
}

function sizeText(terms: Terms | undefined): string | undefined {
  if (!terms) return undefined;
  const { amount, percentage, currency } = terms;
  const money = amount === undefined ? undefined : `${amountText(amount)} ${currency}`.trim();
  if (percentage === undefined) return money;
  return money === undefined ? `${percentage}%` : `${percentage}% (${money})`;
}

/** `249.50 -> 149.50 USD` */
export function sizeChangeText({ before, after }: Pick<ItemChange, "before" | "after">): string {
  const [was, will] = [sizeText(before), sizeText(after)];
  const sharesCurrency =
    before?.currency === after?.currency && was !== will && before?.percentage === undefined;
  return fromTo(sharesCurrency && before?.amount !== undefined ? amountText(before.amount) : was, will);
}

/** `2027-02-15 -> 2027-03-01`, or `2027-01-31 to 2027-12-31` for a run. */
export function dateChangeText({ first, last, count }: ItemRun): string {
  const span = (side: "before" | "after"): string | undefined => {
    const [from, to] = [first, last].map((item) => item[side] && (item[side].date ?? "no date"));
    return count === 1 || from === undefined ? from : `${from} to ${to ?? ""}`;
  };
  return fromTo(span("before"), span("after"));
}

function valueText(value: string | undefined): string {
  if (value === undefined) return "(empty)";
  return printable(value.length > LONGEST_VALUE ? `${value.slice(0, LONGEST_VALUE)}…` : value);
}

/** A new thing's fields have no "before" worth showing. */
export function fieldText({ field, before, after }: FieldChange, isNew: boolean): string {
  return `${field}: ${isNew ? "" : `${valueText(before)} -> `}${valueText(after)}`;
}

export function totalText({ currency, before, after }: Total): string {
  return `${fromTo(amountText(before), amountText(after))} ${currency}`.trim();
}

interface Row {
  sign: string;
  date: string;
  size: string;
  text: string;
  details: string[];
}

const driftMark = (drift: boolean): string => (drift ? " (changed in Zuora)" : "");

function itemRow(run: ItemRun): Row {
  const { action, name, fields, paymentMethod, drift } = run.first;
  const subject = run.count > 1 ? ` ${run.count} items` : name === undefined ? "" : ` "${valueText(name)}"`;
  return {
    sign: SIGNS[action],
    date: dateChangeText(run),
    size: `${sizeChangeText(run.first)}${run.count > 1 ? " each" : ""}`,
    text: `${action}${subject}${driftMark(drift)}`,
    details: [
      ...fields.map((field) => fieldText(field, action === "add")),
      ...(paymentMethod ? [`paymentMethodId: "${valueText(paymentMethod)}"`] : []),
    ],
  };
}

function noticeRow({ item, message, remedy }: Notice): Row {
  const date = item ? (item.date ?? "no date") : "";
  return {
    sign: "!",
    date,
    size: sizeText(item) ?? "",
    text: message,
    details: remedy === undefined ? [] : [remedy],
  };
}

function capped(rows: Row[], noun: string): Row[] {
  if (rows.length <= MOST_ROWS) return rows;
  const text = `and ${rows.length - MOST_ROWS} more ${noun}; \`zuora-schedules plan --out\` lists them all`;
  return [...rows.slice(0, MOST_ROWS), { sign: " ", date: "", size: "", text, details: [] }];
}

function table(rows: Row[]): string[] {
  const width = (column: "date" | "size"): number =>
    Math.max(0, ...rows.map((row) => row[column].length).filter((length) => length <= WIDEST_COLUMN));
  const [dateWidth, sizeWidth] = [width("date"), width("size")];
  return rows.flatMap(({ sign, date, size, text, details }) => [
    date === ""
      ? `  ${sign} ${text}`
      : `  ${sign} ${date.padEnd(dateWidth)}  ${size.padStart(sizeWidth)}  ${text}`,
    ...details.map((detail) => `      ${detail}`),
  ]);
}

function footer({ kind, action, totals, calls }: ScheduleReport): string[] {
  if (action === "none" || action === "unknown") return [];
  const cost = calls === 0 ? "no calls" : counted(calls, "call");
  if (totals.length === 0) return [`  ${cost}`];
  return [
    `  still to ${kind === "payment" ? "collect" : "bill"}: ${totals.map(totalText).join(" and ")}, ${calls === 0 ? "with" : "in"} ${cost}`,
  ];
}

/** One schedule's block in a preview. Empty when there is nothing to say. */
export function renderReport(report: ScheduleReport): string {
  const { name, number, account, customer, source, action, items, fields, notices } = report;
  if (action === "none" && notices.length === 0) return "";
  const headline =
    action === "update" && report.calls === 0 ? "nothing to change in Zuora" : HEADLINES[action];
  const isNew = action === "create";
  return [
    [
      name,
      number,
      `account ${account}`,
      customer && customer !== account && valueText(customer),
      headline && `(${headline})`,
      source,
    ]
      .flatMap((part) => (part ? printable(part) : []))
      .join("  "),
    ...fields.map((field) => `  ${isNew ? "+" : "~"} ${fieldText(field, isNew)}${driftMark(field.drift)}`),
    ...table([
      ...capped(itemRuns(items).map(itemRow), "changes"),
      ...capped(notices.map(noticeRow), "notices"),
    ]),
    ...footer(report),
  ].join("\n");
}
