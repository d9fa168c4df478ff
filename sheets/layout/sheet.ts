import type { Json } from "../../provider/core/json";
import type { Problem } from "../problems";
import { isBlank, type Cell, type Cells, type Table } from "../table/table";
import { CellError } from "../values/cell-error";
import { isNumeric, readNumeric, readValue } from "./cell-values";
import { columnOf, headingOf, type Field, type ValueType } from "./columns";
import type { Conventions } from "./conventions";
import type { Headings } from "./headings";

/** A row below the headings, read. */
export interface Row {
  number: number;
  /** A blank cell is absent. One that could not be read is null, and has been reported. */
  values: Partial<Record<Field, Json>>;
  /** The symbol or code beside each amount that has one. */
  units?: Partial<Record<Field, string>>;
  /** It does not name its schedule, and belongs with the row above. */
  continues?: boolean;
}

/** A table whose headings make a layout, and what has been found wrong with it. */
export class Sheet {
  readonly problems: Problem[] = [];
  /** Things to know that stop nothing. */
  readonly warnings: Problem[] = [];
  private readonly readers: {
    field: Field;
    column: number;
    type: ValueType;
    known: Map<Cell, Json | CellError>;
  }[];

  constructor(
    readonly table: Table,
    readonly headings: Headings,
    readonly conventions: Conventions,
  ) {
    this.readers = [...headings.columns].map(([field, column]) => ({
      ...{ field, column },
      ...{ type: columnOf(field).type, known: new Map() },
    }));
  }

  has(field: Field): boolean {
    return this.headings.columns.has(field);
  }

  /** The heading as this sheet has it. */
  heading(field: Field): string {
    return this.headings.texts[this.headings.columns.get(field) ?? -1] ?? headingOf(field);
  }

  cellsOf(row: number): Cells {
    return this.table.rows[row - 1] ?? [];
  }

  cell(row: number, field: Field): Cell | undefined {
    const cell = this.cellsOf(row)[this.headings.columns.get(field) ?? -1];
    return isBlank(cell) ? undefined : cell;
  }

  /** `at` is a field or a column. Without one, or if the sheet lacks the field, the place is the row. */
  report(row: number | undefined, at: Field | number | undefined, message: string): void {
    this.problems.push(this.problemAt(row, at, message));
  }

  warn(row: number | undefined, at: Field | number | undefined, message: string): void {
    this.warnings.push(this.problemAt(row, at, message));
  }

  read(number: number): Row {
    const row: Row = { number, values: {} };
    const cells = this.cellsOf(number);
    for (const { field, column, type, known } of this.readers) {
      const cell = cells[column];
      if (cell === undefined || isBlank(cell)) continue;
      let value: Json | CellError;
      if (!isNumeric(type)) {
        value = known.get(cell) ?? readValue(cell, type, this.conventions);
        // A long sheet has few distinct dates, and they are slow to read.
        if (type === "date" && typeof cell === "string") known.set(cell, value);
      } else if (this.table.merged?.has(`${number},${column}`)) {
        if (field === "totalAmount") continue;
        value = new CellError(
          "is merged with the cell above, so it could be for each row or for all. Unmerge it.",
        );
      } else {
        const quantity = readNumeric(cell, type, this.conventions, this.headings.units.get(field));
        value = quantity instanceof CellError ? quantity : quantity.value;
        if (type === "amount" && "unit" in quantity && quantity.unit !== undefined)
          (row.units ??= {})[field] = quantity.unit;
      }
      if (value instanceof CellError) this.report(number, column, value.message);
      row.values[field] = value instanceof CellError ? null : value;
    }
    return row;
  }

  private problemAt(row: number | undefined, at: Field | number | undefined, message: string): Problem {
    const column = typeof at === "string" ? this.headings.columns.get(at) : at;
    return { file: this.table.file, sheet: this.table.sheet, row, column, message };
  }
}
