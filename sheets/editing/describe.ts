import type { Json } from "../../provider/core/json";
import { columnOf, type Field } from "../layout/columns";
import type { Sheet } from "../layout/sheet";
import { columnLetters, joined, rowsText, shown } from "../problems";
import { displayed } from "../table/table";
import { cellText, PLAIN_STYLE } from "../writing/cell-text";
import { newHeading } from "./rewrite";
import type { RowEdit } from "./row-edits";

/** Edits as a person would make them. Rows have the numbers that they had before any was added or deleted. */
export function describeEdits(sheet: Sheet, edits: readonly RowEdit[]): string[] {
  const heading = (field: Field): string =>
    sheet.has(field) ? sheet.heading(field) : `${newHeading(field)} (a new column)`;
  const text = (field: Field, value: Json | undefined): string =>
    shown(cellText(value, columnOf(field).type, { ...PLAIN_STYLE, isCsv: false }));
  const cell = (row: number, field: Field): string => {
    const column = sheet.headings.columns.get(field);
    return `${column === undefined ? "row " : `cell ${columnLetters(column)}`}${row}, ${heading(field)}`;
  };
  const held = (row: number, field: Field): string => shown(displayed(sheet.cell(row, field)));

  const lines = edits.flatMap((edit) => {
    if (edit.kind === "remove") return [];
    if (edit.kind === "copy") return `${cell(edit.row, edit.field)}: write ${held(edit.from, edit.field)}`;
    if (edit.kind === "set") {
      const { row, field, value } = edit;
      if (value === undefined) return `${cell(row, field)}: clear it`;
      const verb = sheet.cell(row, field) === undefined ? "write" : `change ${held(row, field)} to`;
      return `${cell(row, field)}: ${verb} ${text(field, value)}`;
    }
    const cells = [
      ...edit.copied
        .filter((field) => !(field in edit.values))
        .map((field) => `${heading(field)} ${held(edit.like, field)}`),
      ...(Object.entries(edit.values) as [Field, Json][]).map(
        ([field, value]) => `${heading(field)} ${text(field, value)}`,
      ),
    ];
    return `add a row below row ${edit.after}, with ${joined(cells)}`;
  });
  const removed = edits.flatMap((edit) => (edit.kind === "remove" ? edit.row : [])).sort((a, b) => a - b);
  return removed.length === 0 ? lines : [...lines, `delete ${rowsText(removed)}`];
}
