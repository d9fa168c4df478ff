import { parseInvoice, parsePayment } from "../../provider/rules";
import { shown, type Problem } from "../problems";
import { ACCOUNTS, COLUMNS, DOCUMENTS, headingOf, type Field } from "./columns";
import { isExpanded } from "./instalments";
import { descriptionFields } from "./payments";
import type { SheetSchedule } from "./schedule";
import type { Row } from "./sheet";

const ITEM_LISTS = ["items", "scheduleItems", "overrides"];

/**
 * Holds a schedule to the provider's own schema, and reports each problem at the cell that caused it. `earlier`
 * is what the rows have been found to lack already. True if the schedule has no problem at all.
 */
export function validate(schedule: SheetSchedule, earlier: readonly Problem[]): boolean {
  const { sheet, terms, type, rows } = schedule;
  const isWhole = earlier.length === 0 && rows.every(({ values }) => !Object.values(values).includes(null));
  const parse = type === "InvoiceSchedule" ? parseInvoice : parsePayment;
  const { problems } = parse(isExpanded(terms) ? { ...terms, period: "Monthly" } : terms);
  for (const problem of problems) {
    const [, path = "", message = problem] =
      /^((?:[\w.]|\[(?:\d+|"(?:[^"\\]|\\.)*")\])*): (.*)$/s.exec(problem) ?? [];
    const { row, field } = cellAt(
      schedule,
      [...path.matchAll(/"([^"]*)"|\w+/g)].map(([word, quoted]) => quoted ?? word),
    );
    // What follows from a cell that is missing or unreadable is no news.
    const isNews = field && row.values[field] !== null && !/required|either|mixes/.test(message);
    const isReported = earlier.some(
      (one) => one.row === row.number && one.column === sheet.headings.columns.get(field ?? "schedule"),
    );
    if (isWhole || (isNews && !isReported))
      sheet.report(row.number, field, reworded(message, schedule, field === undefined));
  }
  return isWhole && problems.length === 0;
}

function cellAt(schedule: SheetSchedule, steps: string[]): { row: Row; field?: Field } {
  const { rows, itemRows, termsRow, sheet } = schedule;
  const [first = { number: 0, values: {} }] = rows;
  const [name = "", member = "", ...inner] = steps;
  const itemRow = ITEM_LISTS.includes(name)
    ? (itemRows.find(({ values }) => values.originalDate === member) ?? itemRows[Number(member || NaN)])
    : undefined;
  const [argument = "originalDate", custom = ""] = itemRow ? inner : steps;
  const own = (argument === "customFields" ? custom : argument) as Field;
  const aliases: Partial<Record<string, readonly Field[]>> = {
    accountNumber: ACCOUNTS,
    accountId: ACCOUNTS,
    accountKey: ACCOUNTS,
    billingDocument: DOCUMENTS,
    billingDocuments: DOCUMENTS,
    adopt: ["adopt", "exportedNumber", "exportedId"],
    description: [descriptionFields(sheet)[itemRow ? "item" : "schedule"], "description"],
  };
  const fields = aliases[argument] ?? (itemRow ? [`item:${own}` as Field, own] : [own]);
  for (const row of itemRow ? [itemRow] : [termsRow ?? first, ...rows]) {
    const field = fields.find((one) => row.values[one] !== undefined);
    if (field) return { row, field };
  }
  return { row: itemRow ?? first };
}

/** The schema speaks of arguments and list positions, and a sheet has headings and rows. */
function reworded(message: string, { itemRows, name }: SheetSchedule, isOfSchedule: boolean): string {
  const text = message
    .replace(
      /is on \w+\[(\d+)\]/,
      (_, index: string) => `is in row ${itemRows[Number(index)]?.number ?? "?"}`,
    )
    .replace(/^a list of (\d+) is over/, isOfSchedule ? "its $1 rows are over" : "a list of $1 is over")
    .replace(/"(?:[^"\\]|\\.)*"|\b([a-z]+(?:[A-Z][a-z]+)+|skip|orders)\b/g, (whole, argument?: string) =>
      argument !== undefined && Object.hasOwn(COLUMNS, argument) ? headingOf(argument as Field) : whole,
    );
  const cure = /\. [A-Z]|: [a-z]/.test(text) ? "" : ". Correct it";
  return `${isOfSchedule ? `in ${shown(name)}, ` : ""}${text}${cure}.`;
}
