import { utils, write, type CellObject, type WorkSheet } from "@e965/xlsx";
import { dayNumber } from "../../provider/core/dates";
import type { Json } from "../../provider/core/json";
import { columnOf, type ValueType } from "../layout/columns";
import { UNIX_EPOCH } from "../table/workbook";
import { cellText, PLAIN_STYLE } from "./cell-text";
import type { NewTable } from "./new-table";

const STYLE = { ...PLAIN_STYLE, isCsv: false };
const WIDEST_COLUMN = 50;

export function workbookBytes(tables: ReadonlyMap<string, NewTable>): Buffer {
  const book = utils.book_new();
  for (const [name, table] of tables) utils.book_append_sheet(book, sheetOf(table), name);
  return write(book, { type: "buffer", bookType: "xlsx", compression: true, bookSST: true }) as Buffer;
}

function sheetOf({ columns, rows }: NewTable): WorkSheet {
  const data = [
    columns.map(({ heading }): CellObject => ({ t: "s", v: heading })),
    ...rows.map((row) => columns.map(({ field }) => cellOf(row[field], columnOf(field).type))),
  ];
  // Excel shows #### for a date or a number that is wider than its column.
  const widthOf = (column: number): number =>
    data.reduce((widest, cells) => Math.max(widest, String(cells[column]?.v ?? "").length + 2), 14);
  return {
    "!data": data as CellObject[][],
    "!ref": utils.encode_range({ r: 0, c: 0 }, { r: rows.length, c: columns.length - 1 }),
    "!cols": columns.map((_, column) => ({ wch: Math.min(widthOf(column), WIDEST_COLUMN) })),
  };
}

function cellOf(value: Json | undefined, type: ValueType): CellObject | undefined {
  if (value === undefined) return undefined;
  if (type === "date") return { t: "n", v: dayNumber(value as string) + UNIX_EPOCH[1900], z: "yyyy-mm-dd" };
  if (type === "count" || type === "percentage") return { t: "n", v: Number(value) };
  if (type === "amount") {
    const decimals = (value as string).split(".")[1]?.length ?? 0;
    return { t: "n", v: Number(value), z: `#,##0${decimals > 0 ? "." : ""}${"0".repeat(decimals)}` };
  }
  // A workbook spells some characters as _x0041_, and SheetJS does not escape text that looks so.
  const text = cellText(value, type, STYLE).replace(/_(?=x[\da-f]{4}_)/gi, "_x005F_");
  // The Text format keeps a cell text when someone edits it, even if it begins with "=".
  return { t: "s", v: text, z: "@" };
}
