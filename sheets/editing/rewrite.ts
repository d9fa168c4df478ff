import type { Json } from "../../provider/core/json";
import { remembered } from "../../provider/core/lists";
import { minus, money, sum, type Money } from "../../provider/core/money";
import { columnOf, headingOf, type Field } from "../layout/columns";
import type { SheetReading } from "../read-file";
import { isBlank } from "../table/table";
import { CellError } from "../values/cell-error";
import { readQuantity } from "../values/numbers";
import { cellText } from "../writing/cell-text";
import { CsvEditor } from "./csv-editor";
import type { RowEdit } from "./row-edits";
import { SheetStyle } from "./style";

/** The heading of a column that an edit needs and the sheet lacks. */
export function newHeading(field: Field): string {
  return field === "scheduledDate" ? "New date" : headingOf(field);
}

/** A CSV file with some edits made. Those in `plain` write ISO dates and bare numbers, and not the file's own forms. */
export function rewrite(
  bytes: Buffer,
  reading: SheetReading,
  edits: readonly RowEdit[],
  plain: ReadonlySet<RowEdit>,
): Buffer {
  const { sheet } = reading;
  const { table, headings } = sheet;
  const editor = new CsvEditor(bytes, table.file, table.dialect?.delimiter ?? ",");
  const style = new SheetStyle(sheet);
  const textOf = (edit: RowEdit, row: number, field: Field, value: Json | undefined): string =>
    cellText(value, columnOf(field).type, plain.has(edit) ? style.plain : style.forCell(row, field));

  const columns = new Map(headings.columns);
  let width = table.rows.reduce(
    (most, cells = []) => Math.max(most, cells.findLastIndex((cell) => !isBlank(cell)) + 1),
    0,
  );
  const columnFor = (field: Field): number =>
    remembered(columns, field, () => {
      editor.set(headings.row, width, newHeading(field));
      return width++;
    });

  for (const edit of [...edits, ...bareTotalEdits(reading, edits)]) {
    if (edit.kind === "remove") editor.remove(edit.row);
    else if (edit.kind === "copy") editor.copy(edit.from, edit.row, columnFor(edit.field));
    else if (edit.kind === "set") {
      if (edit.value !== undefined || sheet.has(edit.field))
        editor.set(edit.row, columnFor(edit.field), textOf(edit, edit.row, edit.field, edit.value));
    } else {
      const cells = (Object.entries(edit.values) as [Field, Json][]).map(
        ([field, value]) => [columnFor(field), textOf(edit, edit.like, field, value)] as const,
      );
      editor.add(edit.after, edit.like, new Set(edit.copied.map(columnFor)), new Map(cells));
    }
  }
  // Under a new heading the other rows are short, and a short last row with no line break looks cut off.
  return editor.bytes(columns.size > headings.columns.size);
}

/** A total with no label would read as a payment once it no longer added up. */
function bareTotalEdits({ sheet, bareTotals }: SheetReading, edits: readonly RowEdit[]): RowEdit[] {
  const held = (row: number, field: Field): Money => {
    const quantity = readQuantity(sheet.cell(row, field) ?? "0", sheet.conventions.mark);
    return quantity instanceof CellError ? "0" : quantity.value;
  };
  const figure = (value: Json | undefined): Money => money((value ?? 0) as string | number);
  return bareTotals.flatMap(({ row, field, after }): RowEdit[] => {
    const changes = edits.map((edit) => {
      const at = edit.kind === "add" ? edit.after : edit.row;
      if (at <= after || at >= row) return "0";
      if (edit.kind === "remove") return minus("0", held(at, field));
      if (edit.kind === "add")
        return field in edit.values || !edit.copied.includes(field)
          ? figure(edit.values[field])
          : held(edit.like, field);
      if (edit.field !== field) return "0";
      return minus(edit.kind === "set" ? figure(edit.value) : held(edit.from, field), held(at, field));
    });
    const total = sum([held(row, field), ...changes]);
    if (total === held(row, field)) return [];
    if (total === "0") return [{ kind: "set", row, field, value: undefined }];
    return [{ kind: "set", row, field, value: columnOf(field).type === "count" ? Number(total) : total }];
  });
}
