import type { Place } from "../problems";

/** What a workbook holds besides text. */
export type TypedCell =
  | {
      kind: "number";
      value: number;
      /** Its number format, such as `0%` or `#,##0.00 "€"`. */
      format: string;
      isFormula: boolean;
    }
  /** `text` is `YYYY-MM-DD`, followed by a time of day unless that is midnight. */
  | { kind: "date"; text: string }
  | { kind: "broken"; problem: string };

/** Every cell of a CSV file is text. */
export type Cell = string | TypedCell;

export type Cells = readonly (Cell | undefined)[];

/** A CSV file, or one sheet of a workbook. */
export interface Table extends Pick<Place, "file" | "sheet"> {
  /** The row that a spreadsheet numbers `n` is at `n - 1`. Empty rows and cells may be missing. */
  rows: readonly (Cells | undefined)[];
  /** How a CSV file was saved. */
  dialect?: Dialect;
  /** `row,column` of each cell that holds the value of a merged cell above it. */
  merged?: ReadonlySet<string>;
  isHidden?: boolean;
}

export interface Dialect {
  encoding: string;
  delimiter: string;
  endsWithLineBreak: boolean;
}

const ZERO_WIDTH = /[\u200b\u2060\ufeff\u200e\u200f\u202a-\u202e]/g;
const VISIBLE = /[^\s\u200b\u2060\u200e\u200f\u202a-\u202e]/;
const WIDE_SPACE = /[\u00a0\u2000-\u200a\u202f\u3000]/g;

/** Without padding, and without the invisible marks that come with text pasted from the web. */
export function tidy(text: string): string {
  if (!/[\u00a0\u2000-\u2060\u3000\ufeff]/.test(text)) return text.trim();
  return text.replace(ZERO_WIDTH, "").replace(WIDE_SPACE, " ").trim();
}

/** East Asian keyboards type digits and punctuation at full width. */
export function narrowed(text: string): string {
  return text.replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize("NFKC"));
}

export function isBlank(cell: Cell | undefined): boolean {
  return cell === undefined || (typeof cell === "string" && !VISIBLE.test(cell));
}

export function isEmptyRow(cells: Cells | undefined): boolean {
  return cells === undefined || cells.every(isBlank);
}

/** For headings, labels and messages. */
export function displayed(cell: Cell | undefined): string {
  if (cell === undefined) return "";
  if (typeof cell === "string") return tidy(cell);
  if (cell.kind === "number") return String(Number(cell.value.toPrecision(15)));
  return cell.kind === "date" ? cell.text : "#ERROR";
}
