import { groupBy } from "../provider/core/lists";
import type { Source } from "../provider/core/source";
import { isExpanded, originalDates, type AgreementTerms } from "./layout/instalments";
import type { SheetSchedule } from "./layout/schedule";
import type { Row } from "./layout/sheet";
import { placeText, rowsText, tableName } from "./problems";

function numbersOf(rows: readonly Row[]): number[] {
  return rows.map(({ number }) => number).sort((a, b) => a - b);
}

/** `plans.csv, rows 2 to 5` */
export function whereIs({ sheet, rows }: SheetSchedule): string {
  return `${tableName(sheet.table)}, ${rowsText(numbersOf(rows))}`;
}

/** Where a schedule is declared, for the provider's messages. */
export function sourceOf(schedule: SheetSchedule): Source {
  const { sheet, rows, currencyMark: mark } = schedule;
  const dated = groupBy(datedRows(schedule), ([date]) => date);
  const cell = mark && { ...sheet.table, row: mark.row, column: sheet.headings.columns.get(mark.field) };
  const continued = new Set(rows.filter((row, index) => !row.continues && rows[index + 1]?.continues));
  // A remedy may say to delete the row, and the rows below would then continue some other schedule.
  const placeOfItem = (own: Row[]): string =>
    rowsText(numbersOf(own)) +
    (!schedule.termsRow && own.some((row) => continued.has(row))
      ? ", whose name and account the next row needs"
      : "");
  return {
    file: tableName(sheet.table),
    rows: rowsText(numbersOf(rows)),
    items: Object.fromEntries(
      Array.from(dated, ([date, entries]) => [date, placeOfItem(entries.map(([, row]) => row))]),
    ),
    currency: mark && cell && { written: mark.written, cell: placeText(cell), codes: [...mark.codes] },
  };
}

/** The row of each item that has one, under the date by which the provider knows the item. */
function datedRows({ terms, itemRows, termsRow }: SheetSchedule): [date: string | undefined, row: Row][] {
  if (!termsRow || !isExpanded(terms)) {
    return itemRows.map((row) => {
      const { originalDate, scheduledDate, runDate } = row.values;
      return [(originalDate ?? scheduledDate ?? runDate) as string | undefined, row];
    });
  }
  const overrideRows = new Map(itemRows.map((row) => [row.values.originalDate, row]));
  return originalDates(terms as AgreementTerms).map((date) => {
    const row = overrideRows.get(date);
    return [(row?.values.scheduledDate ?? date) as string, row ?? termsRow];
  });
}
