import { rowsText, shown } from "../problems";
import { isEmptyRow } from "../table/table";
import { ACCOUNTS, DOCUMENTS, NUMBERS, type Field } from "./columns";
import { checkIgnoredCells, checkRowsAboveHeadings, hasSoundShape, repeatsHeadings } from "./row-shape";
import type { Row, Sheet } from "./sheet";
import { Totals, type BareTotal } from "./totals";

/** Where each row below the headings went. */
export interface Grouping {
  /** The rows of each schedule, by its name, from top to bottom. */
  groups: Map<string, Row[]>;
  totals: number[];
  bareTotals: BareTotal[];
  /** Rows of a data source export that Zuora has cancelled. */
  cancelled: number[];
  /** Rows with nothing in a column that is read. */
  remarks: number[];
}

export function groupRows(sheet: Sheet): Grouping {
  checkRowsAboveHeadings(sheet);
  const totals = new Totals(sheet);
  const grouping: Grouping = {
    groups: new Map(),
    totals: totals.rows,
    bareTotals: totals.bare,
    cancelled: [],
    remarks: [],
  };
  const fields = [...sheet.headings.columns.keys()];
  /** Null after a row whose name cannot be told, which has been reported. */
  let above: string | null | undefined;

  for (let number = sheet.headings.row + 1; number <= sheet.table.rows.length; number++) {
    const cells = sheet.cellsOf(number);
    if (isEmptyRow(cells)) continue;
    if (!hasSoundShape(sheet, number, cells)) {
      above ??= null;
      continue;
    }
    if (fields.every((field) => sheet.cell(number, field) === undefined)) {
      grouping.remarks.push(number);
      continue;
    }
    if (repeatsHeadings(sheet, cells) || totals.take(number)) {
      above = undefined;
      continue;
    }
    const row = sheet.read(number);
    totals.add(row);
    checkIgnoredCells(sheet, number, cells);

    const own = nameOn(sheet, row);
    row.continues = own === undefined;
    const name: string | null | undefined = own === undefined ? above : own;
    above = name ?? null;
    if (name === undefined) {
      const field = sheet.has("schedule") ? "schedule" : "isNewSchedule";
      const cure = field === "isNewSchedule" ? "Write TRUE." : "Fill it in.";
      sheet.report(number, field, `starts no schedule, and there is none just above to continue. ${cure}`);
    }
    if (typeof name !== "string") continue;
    if (isCancelled(row)) {
      grouping.cancelled.push(number);
      continue;
    }
    const group = grouping.groups.get(name);
    if (group && row.values.isNewSchedule === true) {
      const rows = rowsText(group.map((one) => one.number));
      sheet.report(
        number,
        "isNewSchedule",
        `starts a second schedule with the name ${shown(name)}, as in ${rows}. Give each its own Payment Schedule Number, or add a Schedule column.`,
      );
    }
    if (group) group.push(row);
    else grouping.groups.set(name, [row]);
  }
  return grouping;
}

function isCancelled({ values: { exportedStatus, exportedScheduleStatus } }: Row): boolean {
  // An item that is still pending on a cancelled schedule will be collected, so its own status comes first.
  const status = exportedStatus ?? exportedScheduleStatus;
  return typeof status === "string" && /^cancell?ed$/i.test(status);
}

/** Undefined if the row continues the one above, and null if its name cannot be read. */
function nameOn(sheet: Sheet, row: Row): string | null | undefined {
  const { values } = row;
  const { schedule, isNewSchedule } = values;
  if (schedule !== undefined) return schedule as string | null;
  if (isNewSchedule === null) return null;
  if (isNewSchedule !== true && (sheet.has("schedule") || sheet.has("isNewSchedule"))) return undefined;

  const first = (fields: readonly Field[]): Field | undefined =>
    fields.find((field) => values[field] !== undefined);
  const [number, account, subject] = [first(NUMBERS), first(ACCOUNTS), first([...DOCUMENTS, "orders"])];
  if (number) return values[number] as string | null;
  if (account === undefined) {
    // With no column of names, nothing says that a blank is meant to continue the row above.
    sheet.report(
      row.number,
      ACCOUNTS.find((field) => sheet.has(field)),
      "is empty. Write the account's number.",
    );
    return null;
  }
  const documents = subject === undefined ? [] : (values[subject] as string[] | null);
  if (values[account] === null || documents === null) return null;
  return [values[account] as string, ...documents.toSorted()].join("-");
}
