/** How to read sheets. A file that shows its own date order and decimal mark needs no option. */
export interface SheetOptions {
  /** For dates such as `03/04/2027`, where no other date in the file settles the order. */
  dateOrder?: "DMY" | "MDY" | "YMD";
  /** For amounts such as `1,250`, where no other number in the file settles the mark. */
  decimalMark?: "." | ",";
  /** The one sheet to read in each workbook. Default: every sheet that has the headings. */
  sheet?: string;
  /** Your own headings, each with the heading that it stands for: `{ Kunde: "Account" }`. `null` ignores a column. */
  columns?: Record<string, string | null>;
}
