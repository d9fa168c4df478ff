import { HeadingNames } from "../../sheets/layout/heading-names";
import { isTotalLabel } from "../../sheets/layout/totals";
import { SheetError, shown, unreadable, type Problem } from "../../sheets/problems";
import { readTables } from "../../sheets/table/read";
import { displayed, isBlank, type Cell, type Cells, type Table } from "../../sheets/table/table";
import { CellError } from "../../sheets/values/cell-error";
import { brokenIn, readIdentifier } from "../../sheets/values/text";

const NAMES = new HeadingNames({
  Accounts: "Account",
  "Account numbers": "Account number",
  "Account ids": "Account id",
  "Account keys": "Account",
  "Customer account key": "Account",
});

/** Best first: beside "Account Number", "Account" is the customer's name. */
const FIELDS = ["accountNumber", "accountId", "account"];
const TITLE_ROWS = 100;

/** The accounts in a list that has one a row, or in a table's column of account numbers or ids. */
export function accountsIn(bytes: Uint8Array, fileName: string): string[] {
  const score = (cells: Cells): number => Number(accountColumn(cells) !== undefined);
  const tables = readTables(Buffer.from(bytes), fileName, score);
  const headed = tables.filter((table) => headingOf(table));
  const results = (headed.length > 0 ? headed : tables).flatMap(accountsOf);
  const problems = results.filter((result) => typeof result !== "string");
  if (problems.length > 0) throw new SheetError(problems);
  if (results.length === 0)
    throw unreadable({ file: fileName }, "names no account. List one number or id a line.");
  return results as string[];
}

function accountColumn(cells: Cells): number | undefined {
  const fields = Array.from(cells, (cell) => NAMES.meaningOf(displayed(cell))?.field as string);
  return FIELDS.map((field) => fields.indexOf(field)).find((column) => column >= 0);
}

function headingOf({ rows }: Table): { row: number; column: number } | undefined {
  const candidates = Array.from(rows.slice(0, TITLE_ROWS), (cells = [], index) => ({
    row: index + 1,
    column: accountColumn(cells) ?? -1,
    width: cells.filter((cell) => !isBlank(cell)).length,
  }));
  // A title may be "Accounts" too, and is narrower than the headings below it.
  return candidates.filter(({ column }) => column >= 0).sort((a, b) => b.width - a.width)[0];
}

function accountsOf(table: Table): (string | Problem)[] {
  const heading = headingOf(table);
  const headingText = heading && displayed(table.rows[heading.row - 1]?.[heading.column]);
  return table.rows.flatMap((cells = [], index) => {
    const place = { file: table.file, sheet: table.sheet, row: index + 1 };
    const filled = cells.flatMap((cell, column) => (isBlank(cell) ? [] : column));
    const [first] = filled;
    if (first === undefined || place.row <= (heading?.row ?? 0) || isComment(cells[first])) return [];
    const column = heading?.column ?? first;
    const cell = cells[column] ?? "";
    if (isBlank(cell) || isTotalLabel(displayed(cell)) || displayed(cell) === headingText) return [];
    if (!heading && filled.length > 1) {
      const message = `has ${filled.length} columns, beginning with ${shown(displayed(cell))}. List one account a line, or head their column "Account Number".`;
      return { ...place, message };
    }
    const account = brokenIn(cell) ?? readIdentifier(cell);
    return account instanceof CellError ? { ...place, column, message: account.message } : account;
  });
}

function isComment(cell: Cell | undefined): boolean {
  return typeof cell === "string" && cell.startsWith("#") && !brokenIn(cell);
}
