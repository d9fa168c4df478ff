import { isDecimal } from "../../provider/core/money";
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
import { verbOf } from "../review/totals";
import {
  ACTION_WORDS,
  arrowed,
  explanationOf,
  kindName,
  movedText,
  sentence,
  UNDOES_EDIT,
  verbFor,
} from "../review/wording";
import { cell, inert } from "./inert";
import { blocks, tableHead, tableRow } from "./layout";

function itemCells(run: ItemRun): string[] {
  const { first, count } = run;
  const details = [
    ...(count === 1 && first.name !== undefined ? [cell(`"${first.name}"`)] : []),
    ...(first.paymentMethod === undefined ? [] : [cell(`paymentMethodId: "${first.paymentMethod}"`)]),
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
  const { name, action, number, account, customer, source, items, fields, totals } = report;
  const isLevel = totals.every(({ before, after }) => before === after && isDecimal(after));
  const about = [
    `${kindName(report)}${number === undefined ? "" : ` ${inert(number)}`}, account ${inert(account)}.`,
    source !== undefined && `From ${inert(source)}.`,
    explanationOf(report),
    totals.length > 0 &&
      `Still to ${verbOf(report)}: **${totals.map((total) => inert(arrowed(totalText(total)))).join(" and ")}**${isLevel ? ", as before" : ""}.`,
  ];
  return blocks([
    `#### ${inert(customer === undefined ? name : `${customer}: ${name}`)} (${ACTION_WORDS[action]})`,
    about.filter(Boolean).join(" "),
    itemTable(items, mostRows),
    fields.map((change) => fieldLine(change, action === "create")).join("\n"),
  ]);
}

export const OVERVIEW_HEAD = tableHead(["Schedule", "Customer", "Change", "Outstanding:", "Gross change:"]);

export function overviewRow(report: ScheduleReport): string {
  const { name, account, customer, action, totals, items, fields } = report;
  const word =
    action === "remove" || action === "replace" ? `**${ACTION_WORDS[action]}**` : ACTION_WORDS[action];
  return tableRow([
    cell(name),
    cell(customer ?? account),
    [...items, ...fields].some(({ drift }) => drift) ? `${word}, ${UNDOES_EDIT}` : word,
    totals.map((total) => cell(arrowed(totalText(total)))).join("<br>"),
    movedText([report]),
  ]);
}

export function noticeLine({ name, customer }: ScheduleReport, { item, message, remedy }: Notice): string {
  const terms = item ? ` (${item.date ?? "no date"}, ${sizeChangeText({ after: item })})` : "";
  const text = `${customer === undefined ? "" : `${customer}, `}${name}${terms}: ${sentence(message)}`;
  return remedy === undefined
    ? `- **Note:** ${inert(text)}`
    : `- **Needs a person:** ${inert(text)}<br>${inert(remedy)}`;
}
