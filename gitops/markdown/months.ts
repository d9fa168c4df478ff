import { counted } from "../../provider/core/text";
import { combined, isChanged, type PeriodChange, type Series } from "../review/by-month";
import { isMonth, periodName } from "../review/periods";
import { figure, netFigure } from "../review/totals";
import { blocks, folded, leading, tableHead, tableRow } from "./layout";

const HEADING = "### By month";
const OPEN_ROWS = 24;
/** How many months each table lists, as room runs short. */
const MONTHS_LISTED = [Infinity, 60, 36, 24, 12, 6, 3];
const CLOSING_SENTENCE_ROOM = 100;

function table({ currency, verb, rows }: Series, mostMonths: number): string {
  const line = (label: string, row: PeriodChange): string =>
    tableRow([
      label,
      figure(row.before, currency),
      figure(row.after, currency),
      isChanged(row) ? `**${netFigure(row, currency)}**` : "",
    ]);
  const together = (group: PeriodChange[], label: string): string[] =>
    group.length === 0 ? [] : [line(label, combined("later", group))];
  const months = rows.filter(({ period }) => isMonth(period));
  const [changed, level] = [months.filter(isChanged), months.filter((row) => !isChanged(row))];
  const later = changed.slice(mostMonths);
  const lines = [
    ...changed.slice(0, mostMonths).map((row) => line(row.period, row)),
    ...together(later, `Not shown: ${counted(later.length, "later month")}`),
    ...together(level, `${counted(level.length, "month")} with no change`),
    ...rows.filter(({ period }) => !isMonth(period)).map((row) => line(periodName(row.period), row)),
  ];
  const title = `${currency} to ${verb}`;
  const text = [tableHead([title, "Now:", "After:", "Change:"]), ...lines].join("\n");
  return lines.length > OPEN_ROWS
    ? folded(`${title}: ${counted(changed.length, "month")} with a change`, text)
    : text;
}

/** A table for each currency and verb, in at most `room` characters. Each adds up to its total. */
export function monthsMarkdown(all: readonly Series[], room: number): string {
  const series = all.filter(({ rows }) => rows.some(isChanged));
  if (series.length === 0) return "";
  let tables: string[] = [];
  for (const mostMonths of MONTHS_LISTED) {
    tables = series.map((one) => table(one, mostMonths));
    const text = blocks([HEADING, ...tables]);
    if (text.length <= room) return text;
  }
  const shown = leading(tables, room - CLOSING_SENTENCE_ROOM);
  return blocks([
    HEADING,
    ...shown,
    `**Not shown:** the months of ${counted(tables.length - shown.length, "total")}.`,
  ]);
}
