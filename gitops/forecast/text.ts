import { chunks, unique } from "../../provider/core/lists";
import { describeTenant } from "../../provider/core/tenant";
import { counted, printable } from "../../provider/core/text";
import { byPeriod, isMonth, periodName, type Period } from "../review/periods";
import { columnsOf, totalOf, type Column } from "./rows";
import type { Forecast } from "./types";
import { NOTHING_LEFT, rowFigure, secretsSentence } from "./wording";

const COLUMNS_IN_A_TABLE = 5;
const MOST_CAVEATS = 10;

function table(columns: readonly Column[], months: number): string {
  const periods = unique(
    columns.flatMap((column) => [...column.months, ...column.apart].map(({ period }) => period)),
  ).sort(byPeriod);
  const line = (period: Period): string[] => [
    periodName(period),
    ...columns.map(({ months: own, apart, currency }) => {
      const row = [...own, ...apart].find((one) => one.period === period);
      return row ? rowFigure(row, currency) : "-";
    }),
  ];
  const parts = [
    [["Month", ...columns.map(({ currency, verb }) => `${currency} to ${verb}`)]],
    periods.filter(isMonth).map(line),
    [[counted(months, "month"), ...columns.map((column) => rowFigure(totalOf(column), column.currency))]],
    periods.filter((period) => !isMonth(period)).map(line),
  ].filter((part) => part.length > 0);
  const widths = ["", ...columns].map((_, n) =>
    Math.max(...parts.flat().map((cells) => cells[n]?.length ?? 0)),
  );
  const aligned = (cells: string[]): string =>
    widths.map((width, n) => (n === 0 ? cells[n]?.padEnd(width) : cells[n]?.padStart(width))).join("   ");
  const rule = aligned(widths.map((width) => "-".repeat(width)));
  return parts.map((part) => part.map(aligned).join("\n")).join(`\n${rule}\n`);
}

export function forecastText(forecast: Forecast): string {
  const { project, stack, tenant, date, months, rows, schedules } = forecast;
  const tables = chunks(columnsOf(rows), COLUMNS_IN_A_TABLE).map((columns) => table(columns, months));
  const caveats = schedules.flatMap(({ name, customer, caveats: own }) =>
    own.map((caveat) => printable(`! ${name}${customer === undefined ? "" : ` (${customer})`}: ${caveat}`)),
  );
  const hidden = caveats.length - MOST_CAVEATS;
  return [
    printable(
      `${counted(schedules.length, "schedule")} in ${project} / ${stack}, as ${describeTenant(tenant)} has them on ${date}.`,
    ),
    ...(tables.length > 0 ? tables : [NOTHING_LEFT]),
    secretsSentence(forecast),
    [
      ...caveats.slice(0, MOST_CAVEATS),
      ...(hidden > 0 ? [`And ${hidden} more, which --html lists.`] : []),
    ].join("\n"),
  ]
    .filter(Boolean)
    .join("\n\n");
}

/** No cell needs quotes or could start a formula: each is a month, a word of ours, a currency code or a number. */
export function forecastCsv({ rows }: Forecast): string {
  const lines = rows.map(({ period, currency, kind, amount, secretItems }) =>
    [period, currency, kind, amount, secretItems].join(),
  );
  return `${["month,currency,kind,amount,secret_items", ...lines].join("\n")}\n`;
}
