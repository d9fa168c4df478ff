import { fixed, grouped, isDecimal } from "../../provider/core/money";
import {
  dateChangeText,
  fieldText,
  itemRuns,
  sizeChangeText,
  totalText,
  type ItemRun,
} from "../../provider/core/render";
import type { FieldChange, ItemChange, Notice, ScheduleReport } from "../../provider/core/report";
import { counted } from "../../provider/core/text";
import { moneyMoved } from "../review/money-moved";
import { verbOf } from "../review/totals";
import { ACTION_WORDS } from "../review/wording";
import { cell, inert } from "./inert";
import { blocks, tableHead, tableRow } from "./layout";

const UNDOES_EDIT = "undoes an edit made in Zuora";

const EXPLANATIONS: Partial<Record<ScheduleReport["action"], string>> = {
  replace: "Zuora cannot make this change in place, so the schedule is ended and a new one is created.",
  adopt: "It is already in Zuora, and is managed from this repository from now on.",
  forget: "It carries on in Zuora as it is. Only this name for it is dropped.",
  unknown: "Its changes depend on values that do not exist yet.",
};

const arrowed = (text: string): string => text.replace(" -> ", " → ");

function verbFor({ action, before, after }: ItemChange): string {
  if (action !== "update") return { add: "Add", cancel: "Cancel", skip: "Skip", remove: "Remove" }[action];
  const [was, will] = [before?.date, after?.date];
  if (was === will) return "Change";
  if (was === undefined || will === undefined) return was === undefined ? "Set date" : "Clear date";
  return will > was ? "Postpone" : "Bring forward";
}

function itemCells(run: ItemRun): string[] {
  const { first, count } = run;
  const details = [
    ...(count === 1 && first.name !== undefined ? [cell(`"${first.name}"`)] : []),
    ...first.fields.map((field) => cell(arrowed(fieldText(field, first.action === "add")))),
    ...(first.drift ? [`**${UNDOES_EDIT}**`] : []),
  ];
  return [
    verbFor(first) + (count > 1 ? ` ${count} items` : ""),
    // Left to the browser, the line would break inside a date.
    cell(arrowed(dateChangeText(run))).replace(" → ", " →<br>"),
    cell(arrowed(sizeChangeText(first))).replaceAll(" ", "\u00a0") + (count > 1 ? " each" : ""),
    details.join("<br>"),
  ];
}

function itemTable(items: readonly ItemChange[], mostRows: number): string {
  if (items.length === 0) return "";
  const runs = itemRuns(items);
  const rows = runs.slice(0, mostRows).map(itemCells);
  const width = rows.some((cells) => cells[3] !== "") ? 4 : 3;
  const hidden = runs.slice(mostRows).reduce((total, { count }) => total + count, 0);
  return blocks([
    [
      tableHead(["Change", "Date", "Amount:", "Details"].slice(0, width)),
      ...rows.map((cells) => tableRow(cells.slice(0, width))),
    ].join("\n"),
    hidden > 0 && `**Not shown:** ${counted(hidden, "more item")}.`,
  ]);
}

function fieldLine(change: FieldChange, isNew: boolean): string {
  return `- Set ${inert(arrowed(fieldText(change, isNew)))}${change.drift ? ` (**${UNDOES_EDIT}**)` : ""}`;
}

export function scheduleSection(report: ScheduleReport, mostRows: number): string {
  const { name, kind, action, number, account, items, fields, totals, calls } = report;
  const isLevel = totals.every(({ before, after }) => before === after && isDecimal(after));
  const about = [
    `${kind === "payment" ? "Payment" : "Invoice"} schedule${number === undefined ? "" : ` ${inert(number)}`}, account ${inert(account)}.`,
    EXPLANATIONS[action],
    calls === 0 && action !== "forget" && action !== "unknown" && "Nothing changes in Zuora.",
    totals.length > 0 &&
      `Still to ${verbOf(report)}: **${totals.map((total) => inert(arrowed(totalText(total)))).join(" and ")}**${isLevel ? ", as before" : ""}.`,
  ];
  return blocks([
    `#### ${inert(name)} (${ACTION_WORDS[action]})`,
    about.filter(Boolean).join(" "),
    itemTable(items, mostRows),
    fields.map((change) => fieldLine(change, action === "create")).join("\n"),
  ]);
}

export const OVERVIEW_HEAD = tableHead(["Schedule", "Account", "Change", "Outstanding:", "Gross change:"]);

export function movedText(reports: readonly ScheduleReport[]): string {
  const { amounts, isComplete } = moneyMoved(reports);
  const parts = [...amounts].map(([currency, amount]) => `${grouped(fixed(amount, currency))} ${currency}`);
  return [...parts, ...(isComplete ? [] : ["an unknown amount"])].join(" and ") || "nothing";
}

export function overviewRow(report: ScheduleReport): string {
  const { name, account, action, totals, items, fields } = report;
  const word =
    action === "remove" || action === "replace" ? `**${ACTION_WORDS[action]}**` : ACTION_WORDS[action];
  return tableRow([
    cell(name),
    cell(account),
    [...items, ...fields].some(({ drift }) => drift) ? `${word}, ${UNDOES_EDIT}` : word,
    totals.map((total) => cell(arrowed(totalText(total)))).join("<br>"),
    movedText([report]),
  ]);
}

export function noticeLine({ name }: ScheduleReport, { item, message, remedy }: Notice): string {
  const terms = item ? ` (${item.date ?? "no date"}, ${sizeChangeText({ after: item })})` : "";
  const sentence = `${name}${terms}: ${message}${/[.!?]$/.test(message) ? "" : "."}`;
  return remedy === undefined
    ? `- **Note:** ${inert(sentence)}`
    : `- **Needs a person:** ${inert(sentence)}<br>${inert(remedy)}`;
}
