import { read, SSF, type CellObject, type WorkBook, type WorkSheet } from "@e965/xlsx";
import { remembered } from "../../provider/core/lists";
import { GRID_ROWS } from "../limits";
import { unreadable } from "../problems";
import { DAMAGED } from "./archive";
import type { Cell, Table } from "./table";

const DAY_SECONDS = 86_400;
/** The serial number of 1970-01-01 in each of Excel's date systems. */
export const UNIX_EPOCH = { 1900: 25_569, 1904: 24_107 };
const LAST_SERIAL = 2_958_465;

const ERRORS: Partial<Record<number, string>> = {
  0x00: "#NULL!",
  0x07: "#DIV/0!",
  0x0f: "#VALUE!",
  0x17: "#REF!",
  0x1d: "#NAME?",
  0x24: "#NUM!",
  0x2a: "#N/A",
};

const NO_SAVED_VALUE =
  "is a formula with no saved value. Open the workbook in Excel or LibreOffice and save it, or type the value.";

export function readWorkbook(bytes: Buffer, file: string): Table[] {
  const book = parsed(bytes, file);
  const epoch = UNIX_EPOCH[book.Workbook?.WBProps?.date1904 ? 1904 : 1900];
  const dateFormats = new Map<string, boolean>();
  const isDateFormat = (format: string): boolean =>
    remembered(dateFormats, format, () => (SSF as { is_date(format: string): boolean }).is_date(format));
  return book.SheetNames.map((name, index) => {
    const sheet = book.Sheets[name];
    // SheetJS leaves out a sheet that it cannot parse.
    if (!sheet) throw unreadable({ file, sheet: name }, DAMAGED);
    const data = (sheet["!data"] ?? []) as (CellObject | undefined)[][];
    if (data.length > GRID_ROWS) throw unreadable({ file, sheet: name }, DAMAGED);
    const rows = data.map((cells) => cells.map((cell) => cell && cellOf(cell, epoch, isDateFormat)));
    const isHidden = Boolean(book.Workbook?.Sheets?.[index]?.Hidden);
    return { file, sheet: name, rows, merged: fillMerged(rows, sheet), isHidden };
  });
}

function parsed(bytes: Buffer, file: string): WorkBook {
  try {
    // Without stubs, a formula with no saved value would be left out like an empty cell.
    return read(bytes, { dense: true, sheetStubs: true, cellNF: true, cellText: false, cellHTML: false });
  } catch {
    throw unreadable({ file }, DAMAGED);
  }
}

function cellOf(
  { t: type, v: value, f: formula, F: arrayFormula, z }: CellObject,
  epoch: number,
  isDateFormat: (format: string) => boolean,
): Cell | undefined {
  const isFormula = formula !== undefined || arrayFormula !== undefined;
  if (type === "e") {
    const code = ERRORS[Number(value)] ?? "an error";
    return { kind: "broken", problem: `shows ${code}. Correct the formula, or type the value.` };
  }
  if (type === "z" || value === undefined || Number.isNaN(value))
    return isFormula ? { kind: "broken", problem: NO_SAVED_VALUE } : undefined;
  if (typeof value === "boolean") return value ? "TRUE" : "FALSE";
  if (typeof value !== "number") return String(value);
  const format = typeof z === "string" ? z : "General";
  if (!isDateFormat(format) || value < 1 || value > LAST_SERIAL)
    return { kind: "number", value, format, isFormula };
  const instant = new Date(Math.round((value - epoch) * DAY_SECONDS) * 1000).toISOString();
  return { kind: "date", text: instant.slice(0, 19).replace("T00:00:00", "").replace("T", " ") };
}

/** A cell that is merged down a column holds its value for each of those rows. */
function fillMerged(rows: ((Cell | undefined)[] | undefined)[], sheet: WorkSheet): Set<string> {
  const filled = new Set<string>();
  for (const { s: start, e: end } of sheet["!merges"] ?? []) {
    const value = rows[start.r]?.[start.c];
    if (value === undefined || start.c !== end.c) continue;
    for (let index = start.r + 1; index <= Math.min(end.r, rows.length - 1); index++) {
      const cells = rows[index];
      if (!cells?.some((cell, column) => cell !== undefined && !filled.has(`${index + 1},${column}`)))
        continue;
      cells[start.c] = value;
      filled.add(`${index + 1},${start.c}`);
    }
  }
  return filled;
}
