import { compareText } from "../../provider/core/json";
import { counted, printable } from "../../provider/core/text";
import type { Book } from "../../sheets";
import { joined, problemText, rowsText, shown, tableName } from "../../sheets/problems";
import type { SheetReading } from "../../sheets/read-file";
import { addedUp, sumText, summaryOf, type Sum } from "./summary";

const MOST_WARNINGS = 50;
/** One long name should not push every line apart. */
const WIDEST_COLUMN = 64;

export function bookJson({ schedules }: Book): string {
  const entries = schedules.map(({ name, args }) => [name, args] as const);
  return JSON.stringify(Object.fromEntries(entries.sort(([a], [b]) => compareText(a, b))), undefined, 2);
}

export function bookText(book: Book): string {
  const totals: Record<"collect" | "invoice", Sum[]> = { collect: [], invoice: [] };
  const blocks = book.files
    .flatMap(({ sheets }) => sheets)
    .map(({ sheet, schedules }) => {
      const lines = schedules.map((schedule) => {
        const { account, what, sums } = summaryOf(schedule);
        totals[schedule.type === "PaymentSchedule" ? "collect" : "invoice"].push(...sums);
        const total = sums.length === 0 ? "100% of the orders" : sums.map(sumText).join(" and ");
        return [
          rowsText(schedule.rows.map(({ number }) => number)),
          printable(schedule.name),
          printable(account),
          what,
          total,
        ];
      });
      return [tableName(sheet.table), ...aligned(lines)].join("\n");
    });
  const sums = Object.entries(totals).flatMap(([verb, own]) => {
    const parts = addedUp(own).map(
      (one) => sumText(one) + (one.currency === "" ? " in the accounts' own currencies" : ""),
    );
    return parts.length === 0 ? [] : `In all, to ${verb}: ${joined(parts)}.`;
  });
  const verdict = `${counted(book.schedules.length, "schedule")} in ${counted(book.files.length, "file")}, and no problems.`;
  return [...blocks, remarksOn(book).join("\n"), [...sums, verdict].join("\n")].filter(Boolean).join("\n\n");
}

/** Everything that was not read, and what a person should look at. */
export function remarksOn({ files, ignoredFiles }: Book): string[] {
  const sheets = files.flatMap((file) => file.sheets);
  const warnings = sheets.flatMap(({ sheet }) => sheet.warnings);
  return [
    ...(ignoredFiles.length > 0 ? [`Ignored files: ${ignoredFiles.map(printable).join(", ")}`] : []),
    ...files.flatMap(({ file, unread }) =>
      unread.length > 0 ? `${printable(file)}: ignored sheets: ${unread.map(shown).join(", ")}` : [],
    ),
    ...sheets.flatMap(leftOutOf),
    ...warnings.slice(0, MOST_WARNINGS).map((warning) => `Warning: ${problemText(warning)}`),
    ...(warnings.length > MOST_WARNINGS
      ? [`And ${counted(warnings.length - MOST_WARNINGS, "more warning")}.`]
      : []),
  ];
}

function leftOutOf({ sheet: { table, headings }, cancelled, totals, remarks }: SheetReading): string[] {
  const columns = headings.ignored.map((column) => shown(headings.texts[column] ?? ""));
  const facts = [
    columns.length > 0 && `ignored columns: ${columns.join(", ")}`,
    cancelled.length > 0 && `left out ${counted(cancelled.length, "cancelled row")}: ${rowsText(cancelled)}`,
    totals.length > 0 && `ignored totals: ${rowsText(totals)}`,
    remarks.length > 0 && `nothing in the columns that are read: ${rowsText(remarks)}`,
  ];
  return facts.flatMap((fact) => (fact ? `${tableName(table)}: ${fact}` : []));
}

/** The last column is money, and lines up on the right. */
function aligned(lines: string[][]): string[] {
  const widths: number[] = [];
  for (const cells of lines) {
    for (const [index, { length }] of cells.entries())
      widths[index] = Math.max(widths[index] ?? 0, length > WIDEST_COLUMN ? 0 : length);
  }
  const padded = (cell: string, index: number): string =>
    index === widths.length - 1 ? cell.padStart(widths[index] ?? 0) : cell.padEnd(widths[index] ?? 0);
  return lines.map((cells) => `  ${cells.map(padded).join("  ")}`);
}
