import { shown } from "../problems";
import { displayed, isBlank, isEmptyRow, type Cell, type Cells } from "../table/table";
import { looksLikeDate } from "../values/dates";
import { flagIn } from "../values/text";
import { isNumeric } from "./cell-values";
import { ACCOUNTS, columnOf, type Field } from "./columns";
import { ROW_FOR_EACH } from "./headings";
import type { Sheet } from "./sheet";

/** The ways in which a row can be lost or misread before any of its cells is. Each is reported. */

/** How many ignored headings are searched past. */
const MOST_SHIFT = 100;

export function checkRowsAboveHeadings(sheet: Sheet): void {
  const { row: headingRow } = sheet.headings;
  for (let row = 1; row < headingRow; row++) {
    if (looksLikeData(sheet, sheet.cellsOf(row)))
      sheet.report(
        row,
        undefined,
        `looks like data, but is above the headings in row ${headingRow}. Move it below them.`,
      );
  }
  if (sheet.table.dialect && headingsHoldData(sheet))
    sheet.report(
      headingRow,
      undefined,
      "has a row of data after its last heading. Put that on a line of its own.",
    );
}

/** Where the line break after the headings is lost, the first row reads as more headings. */
function headingsHoldData(sheet: Sheet): boolean {
  const { row, columns, texts } = sheet.headings;
  const last = Math.max(...columns.values());
  const widest = sheet.table.rows
    .slice(row)
    .reduce((most, cells = []) => Math.max(most, cells.length), last + 1);
  return (
    texts.slice(widest).some((text) => /^[\d.,%]+$/.test(text) || looksLikeDate(text)) ||
    texts.slice(last, last + MOST_SHIFT).some((_, shift) => looksLikeData(sheet, texts.slice(last + shift)))
  );
}

/** It has a number under an amount, and an account or a date under theirs. */
function looksLikeData({ headings: { columns } }: Sheet, cells: Cells): boolean {
  const under = (isWanted: (field: Field) => boolean): (Cell | undefined)[] =>
    [...columns].flatMap(([field, column]) => (isWanted(field) ? [cells[column]] : []));
  const isNumber = (cell: Cell | undefined): boolean =>
    !looksLikeDate(cell) && /^\D{0,4}\d[\d.,' ]*\D{0,4}$/.test(displayed(cell));
  const accounts = under((field) => ACCOUNTS.includes(field)).filter((cell) => !looksLikeDate(cell));
  const hasDate = under((field) => columnOf(field).type === "date").some(looksLikeDate);
  return (
    under((field) => isNumeric(columnOf(field).type)).some(isNumber) &&
    (accounts.some((cell) => /^[A-Za-z]\S*\d$/.test(displayed(cell))) || (hasDate && accounts.length > 0))
  );
}

export function repeatsHeadings({ headings }: Sheet, cells: Cells): boolean {
  for (const column of headings.columns.values()) {
    if (displayed(cells[column]) !== headings.texts[column]) return false;
  }
  return true;
}

/** False if the row's cells cannot be trusted to be under their headings. */
export function hasSoundShape(sheet: Sheet, row: number, cells: Cells): boolean {
  const { dialect, rows } = sheet.table;
  if (!dialect) return true;
  const { delimiter, endsWithLineBreak } = dialect;
  const width = sheet.headings.texts.length;
  const fail = (column: number | undefined, message: string): false => (
    sheet.report(row, column, message),
    false
  );

  const swallowing = cells.findIndex((cell) => typeof cell === "string" && holdsRows(cell, delimiter, width));
  if (swallowing >= 0)
    return fail(
      swallowing,
      "has whole rows inside it, after a quotation mark that is not closed. Close it or remove it.",
    );
  if (cells.length === 1 && /\d/.test(displayed(cells[0])) && /([,;\t|])(.*?\1){2}/.test(displayed(cells[0])))
    return fail(
      0,
      `holds a whole row. Put each value in its own cell, with ${shown(delimiter)} between them.`,
    );

  const lastHeaded = sheet.headings.texts.findLastIndex((text) => text !== "");
  if (cells.length > width || (cells.length > lastHeaded + 1 && !isBlank(cells[lastHeaded + 1]))) {
    const split = delimiter === "," ? splitNumberIn(sheet, cells) : undefined;
    if (split !== undefined) {
      const text = `${displayed(cells[split])},${displayed(cells[split + 1])}`;
      return fail(
        split,
        `${shown(text)} has been split at its comma. Write it without one, or put it in quotation marks.`,
      );
    }
    const extra = cells.findIndex((cell, column) => column >= width && !isBlank(cell));
    if (extra >= 0)
      return fail(
        extra,
        `has no heading, so the row's cells may have shifted. Put text that has ${shown(delimiter)} in quotation marks, or give the column a heading.`,
      );
  }

  const isCutOff =
    row === rows.length &&
    !endsWithLineBreak &&
    cells.length <= lastHeaded &&
    rows.slice(sheet.headings.row, -1).every((other = []) => other.length > lastHeaded || isEmptyRow(other));
  if (isCutOff && row > sheet.headings.row + 1)
    return fail(
      undefined,
      "is shorter than every other row and ends the file, which may be cut off. Complete the row.",
    );
  return true;
}

/** Two stray quotation marks make one cell of all the rows between them. */
function holdsRows(cell: string, delimiter: string, width: number): boolean {
  if (!cell.includes("\n") && !cell.includes("\r")) return false;
  const [, ...later] = cell.split(/[\r\n]+/);
  const pieces = later.flatMap((line) => line.split(delimiter));
  const isTabular = cell.split(delimiter).length >= Math.min(width, 4);
  return isTabular && (cell.split(delimiter).length - 1) % (width - 1) === 0
    ? /\d/.test(cell)
    : isTabular && pieces.some(looksLikeDate);
}

function splitNumberIn({ headings }: Sheet, cells: Cells): number | undefined {
  return [...headings.columns].find(
    ([field, column]) =>
      isNumeric(columnOf(field).type) &&
      /^\D*[\d.]+$/.test(displayed(cells[column])) &&
      /^\d[\d.]*\D{0,4}$/.test(displayed(cells[column + 1])),
  )?.[1];
}

/** A column that is ignored may still say that a row should not be charged. */
export function checkIgnoredCells(sheet: Sheet, row: number, cells: Cells): void {
  const { misplaced, ignored, texts } = sheet.headings;
  for (const [field, column] of misplaced) {
    const cell = cells[column];
    if (cell === undefined || isBlank(cell) || flagIn(cell) === false) continue;
    const [layout = "agreements"] = columnOf(field).layouts;
    sheet.report(
      row,
      column,
      `${shown(texts[column] ?? "")} works only in a sheet with ${ROW_FOR_EACH[layout]}. Clear the cell, and change or delete the row itself.`,
    );
  }
  for (const column of ignored) {
    const text = displayed(cells[column]);
    if (/^(cancell?ed|void(ed)?|deleted|on hold)$/i.test(text))
      sheet.warn(
        row,
        column,
        `says ${shown(text)}, but its column is ignored and the row still counts. Delete the row to cancel it.`,
      );
  }
}
