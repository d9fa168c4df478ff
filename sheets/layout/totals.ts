import { minus, money, sum, type Money } from "../../provider/core/money";
import { displayed } from "../table/table";
import { CellError } from "../values/cell-error";
import { readQuantity } from "../values/numbers";
import { columnOf, type Field } from "./columns";
import type { Row, Sheet } from "./sheet";

const WORD = "(grand |sub-? ?)?totals?|sum|(gesamt|zwischen)?summe|gesamt|totale|totaal|somme|合計|合计";
const LABEL = new RegExp(`^(${WORD})($|[ :(])|\\s(${WORD}):?$`, "i");
const BARE_LABEL = new RegExp(`^(${WORD}):?$`, "i");

export function isTotalLabel(text: string): boolean {
  return LABEL.test(text);
}

/** A total with no label. It is known only by its sum, so whoever changes a row above must change it too. */
export interface BareTotal {
  row: number;
  field: Field;
  /** The rows that it adds up begin after this one. */
  after: number;
}

/** Tells rows of totals from rows of data, as a sheet is read from top to bottom. */
export class Totals {
  readonly rows: number[] = [];
  readonly bare: BareTotal[] = [];
  private readonly numeric: Field[];
  private readonly others: Field[];
  private readonly data: Row[] = [];
  /** For each numeric field, the sum of the first `n` rows of data is at `n`. It is worked out on demand. */
  private readonly running = new Map<Field, Money[]>();
  private sinceTotal = 0;
  private names?: Set<string>;

  constructor(private readonly sheet: Sheet) {
    const fields = [...sheet.headings.columns.keys()];
    this.numeric = fields.filter((field) => ["amount", "percentage", "count"].includes(columnOf(field).type));
    this.others = fields.filter((field) => !this.numeric.includes(field) && field !== "currency");
  }

  add(row: Row): void {
    this.data.push(row);
  }

  /** True for a total, which is then noted. A row with a date or an account is never one. */
  take(row: number): boolean {
    const { sheet } = this;
    let labelled: Field | undefined;
    for (const field of this.others) {
      const cell = sheet.cell(row, field);
      if (cell === undefined) continue;
      if (labelled !== undefined || !LABEL.test(displayed(cell))) return false;
      labelled = field;
    }
    const figures = this.numeric.filter((field) => sheet.cell(row, field) !== undefined);
    const sums = figures.map((field) => ({ field, start: this.startOfSum(row, field) }));
    const addsUp = sums.length > 0 && sums.every(({ start }) => start !== undefined);
    const hasInvoices = sheet.headings.layouts.includes("invoices");
    const isLabelled =
      labelled === undefined
        ? this.hasLabelBeside(row, addsUp, hasInvoices)
        : this.isLabel(row, labelled, addsUp);

    if (!isLabelled) {
      if (labelled !== undefined || !addsUp) return false;
      if (hasInvoices && !figures.includes("percentage")) {
        const message =
          'could be a total or an invoice with no date. Write "Total" in the row, or its schedule\'s name.';
        sheet.report(row, figures[0], message);
      }
      for (const { field, start = 0 } of sums)
        this.bare.push({ row, field, after: this.data[start - 1]?.number ?? 0 });
    } else if (!addsUp) {
      const wrong = sums.find(
        ({ field, start }) => start === undefined && this.figure(row, field) !== undefined,
      );
      if (wrong)
        sheet.warn(
          row,
          wrong.field,
          `is a total, but the rows above come to ${this.sumFrom(0, wrong.field)}. Check that none is missing.`,
        );
    }
    this.rows.push(row);
    this.sinceTotal = this.data.length;
    return true;
  }

  /** In an ignored column, "total due on signing" may be a remark on a payment that lacks its date. */
  private hasLabelBeside(row: number, addsUp: boolean, hasInvoices: boolean): boolean {
    const texts = this.sheet.cellsOf(row).map(displayed);
    // Among invoices, a row with only an amount is a milestone with no date.
    return addsUp ? texts.some(isTotalLabel) : !hasInvoices && texts.some((text) => BARE_LABEL.test(text));
  }

  private isLabel(row: number, field: Field, addsUp: boolean): boolean {
    const text = displayed(this.sheet.cell(row, field));
    if (field === "schedule" && this.namesSchedule(text)) return false;
    if (field !== "key" && columnOf(field).type !== "text") return true;
    // "Total acceptance" may be a milestone's own name.
    return addsUp || BARE_LABEL.test(text);
  }

  /** A customer may be called Total. */
  private namesSchedule(text: string): boolean {
    if (!this.sheet.headings.layouts.includes("invoices")) return false;
    const { rows } = this.sheet.table;
    this.names ??= new Set(
      rows.flatMap((_, index) =>
        this.sheet.cell(index + 1, "orders") ? displayed(this.sheet.cell(index + 1, "schedule")) : [],
      ),
    );
    return this.names.has(text);
  }

  private figure(row: number, field: Field): Money | undefined {
    const quantity = readQuantity(this.sheet.cell(row, field) ?? "", this.sheet.conventions.mark);
    return quantity instanceof CellError ? undefined : quantity.value;
  }

  /** A total adds up every row above it, or those since the last total. */
  private startOfSum(row: number, field: Field): number | undefined {
    const figure = this.figure(row, field);
    if (figure === undefined) return undefined;
    return [this.sinceTotal, 0].find(
      (start) => start < this.data.length && this.sumFrom(start, field) === figure,
    );
  }

  private sumFrom(start: number, field: Field): Money {
    const sums = this.running.get(field) ?? ["0"];
    this.running.set(field, sums);
    for (let index = sums.length - 1; index < this.data.length; index++) {
      const value = this.data[index]?.values[field] ?? "0";
      sums.push(sum([sums[index] ?? "0", money(value as string | number)]));
    }
    return minus(sums.at(-1) ?? "0", sums[start] ?? "0");
  }
}
