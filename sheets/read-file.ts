import { conventionsOf } from "./layout/conventions";
import { groupRows, type Grouping } from "./layout/grouping";
import { HeadingNames } from "./layout/heading-names";
import { findHeadings, headingScore, NO_HEADINGS } from "./layout/headings";
import { declareSchedule, type SheetSchedule } from "./layout/schedule";
import { Sheet } from "./layout/sheet";
import type { SheetOptions } from "./options";
import { joined, SheetError, shown, type Problem } from "./problems";
import { readTables } from "./table/read";
import { isEmptyRow, type Table } from "./table/table";

export interface SheetReading extends Omit<Grouping, "groups"> {
  sheet: Sheet;
  schedules: SheetSchedule[];
}

/** What one file declares. If it has a problem, the rest is of no use. */
export interface FileReading {
  file: string;
  bytes: Buffer;
  sheets: SheetReading[];
  /** A workbook's other sheets. */
  unread: string[];
  problems: Problem[];
}

const NO_ROWS =
  "That would cancel every schedule that it had. Restore the rows, or remove it altogether if that is meant.";

export function readFile(file: string, bytes: () => Buffer, options: SheetOptions): FileReading {
  const reading: FileReading = { file, bytes: Buffer.alloc(0), sheets: [], unread: [], problems: [] };
  const names = new HeadingNames(options.columns);
  let tables: Table[];
  try {
    reading.bytes = bytes();
    tables = readTables(reading.bytes, file, (cells) => headingScore(cells, names));
  } catch (error) {
    if (error instanceof SheetError) return { ...reading, problems: [...error.problems] };
    throw error;
  }
  const fail = (message: string): FileReading => ({ ...reading, problems: [{ file, message }] });

  const wanted = options.sheet?.trim().toLowerCase();
  const chosen = tables.filter(
    ({ sheet }) => wanted === undefined || (sheet?.trim().toLowerCase() ?? wanted) === wanted,
  );
  if (chosen.length === 0) {
    const present = joined(tables.map(({ sheet = "" }) => shown(sheet)));
    return fail(
      `has no sheet ${shown(options.sheet ?? "")}, only ${present}. Rename one, or correct the sheet option.`,
    );
  }
  const headed = chosen.flatMap((table) => {
    const headings = findHeadings(table, names);
    return headings ? { table, headings } : [];
  });
  if (headed.length === 0)
    return fail(chosen.every(({ rows }) => rows.every(isEmptyRow)) ? `is empty. ${NO_ROWS}` : NO_HEADINGS);
  reading.unread = tables.flatMap((table) =>
    headed.some((one) => one.table === table) ? [] : (table.sheet ?? []),
  );

  const conventions = conventionsOf(headed, options);
  for (const { table, headings } of headed) {
    const other =
      headed.length > 1
        ? " If this sheet declares no schedules, name the one that does with the sheet option."
        : "";
    reading.problems.push(
      ...headings.problems.map((problem) => ({ ...problem, message: problem.message + other })),
    );
    if (headings.layouts.length === 0) continue;
    const sheet = new Sheet(table, headings, conventions);
    const { groups, ...leftOut } = groupRows(sheet);
    const schedules = Array.from(groups, ([name, rows]) => declareSchedule(sheet, name, rows));
    if (schedules.length === 0 && sheet.problems.length === 0) {
      const fact = leftOut.cancelled.length > 0 ? "has only cancelled rows." : "has headings, but no rows.";
      sheet.report(undefined, undefined, `${fact} ${NO_ROWS}`);
    }
    if (table.isHidden)
      sheet.warn(undefined, undefined, "is hidden, and its schedules count like any others.");
    reading.sheets.push({ sheet, schedules, ...leftOut });
    reading.problems = reading.problems.concat(inReadingOrder(sheet.problems));
  }
  return reading;
}

function inReadingOrder(problems: readonly Problem[]): Problem[] {
  const distinct = new Map(
    problems.map((one) => [`${one.row ?? 0},${one.column ?? ""},${one.message}`, one]),
  );
  return [...distinct.values()].sort(
    (a, b) => (a.row ?? 0) - (b.row ?? 0) || (a.column ?? -1) - (b.column ?? -1),
  );
}
