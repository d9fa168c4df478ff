import { groupBy } from "../../provider/core/lists";
import { minus, sum, type Money } from "../../provider/core/money";
import { monthOf, monthsBetween, type Month } from "../review/periods";
import { figure, netFigure } from "../review/totals";
import { monthName, signed } from "./format";
import { markup, type Content, type Markup } from "./markup";

/** With no `before`, a month has one bar. */
export interface Point {
  month: Month;
  before?: Money;
  after: Money;
}

interface Column {
  label: string;
  year: string;
  before?: Money;
  after: Money;
}

/** The style has rules for each of these numbers of columns, which drop labels that would collide. */
export const COLUMN_CLASSES = [6, 9, 12, 18, 24, 36];
const MOST_COLUMNS = 36;
const FEWEST_SLOTS = 4;
const [TOP, BASELINE, HEIGHT] = [22, 162, 198];

const UNITS = [
  { name: "month", label: monthName },
  { name: "quarter", label: (month: Month) => `Q${Math.ceil(Number(month.slice(5)) / 3)}` },
  { name: "year", label: () => "" },
];

const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

/** Months, unless there are too many to draw. */
function columnsOf(points: readonly Point[]): { unit: string; columns: Column[] } {
  const byMonth = new Map(points.map((point) => [point.month, point]));
  const months = monthsBetween(monthOf(points[0]?.month ?? ""), monthOf(points.at(-1)?.month ?? ""));
  const isPaired = points.some(({ before }) => before !== undefined);
  let result = { unit: "", columns: [] as Column[] };
  for (const { name, label } of UNITS) {
    const columns = [...groupBy(months, (month) => month.slice(0, 4) + label(month))].map(([key, group]) => {
      const total = (side: "before" | "after"): Money =>
        sum(group.map((month) => byMonth.get(month)?.[side] ?? "0"));
      return {
        year: key.slice(0, 4),
        label: key.slice(4),
        before: isPaired ? total("before") : undefined,
        after: total("after"),
      };
    });
    result = { unit: name, columns };
    if (columns.length <= MOST_COLUMNS) break;
  }
  return result;
}

/** Round values from zero, the last of which is at least `highest`. */
function ticksUpTo(highest: number): number[] {
  if (highest <= 0) return [0, 1];
  const magnitude = 10 ** Math.floor(Math.log10(highest / 4));
  const step = ([1, 2, 2.5, 5].find((factor) => factor * magnitude >= highest / 4) ?? 10) * magnitude;
  return Array.from({ length: Math.ceil(highest / step) + 1 }, (_, n) => n * step);
}

function valueLabel({ before, after }: Column): Content {
  if (before === undefined)
    return after !== "0" && markup`<tspan class="amount">${compact.format(Number(after))}</tspan>`;
  if (before === after) return false;
  const change = Number(minus(after, before));
  return markup`${change > 0 ? "+" : "−"}<tspan class="amount">${compact.format(Math.abs(change))}</tspan>`;
}

function tooltip({ label, year, before, after }: Column, currency: string): string {
  const amounts =
    before === undefined
      ? figure(after, currency)
      : `${figure(before, currency)} now, ${figure(after, currency)} after (${signed(netFigure({ before, after }, currency))})`;
  return `${label} ${year}: ${amounts}`.trim();
}

/**
 * Bars over `points`, which are in order. Floats place and label the bars, and are never added up. Widths are
 * percentages, so that the text keeps its size in a narrow window.
 */
export function chart(name: string, currency: string, points: readonly Point[]): Markup {
  const { unit, columns } = columnsOf(points);
  const heightOf = ({ before = "0", after }: Column): number => Math.max(Number(before), Number(after));
  const ticks = ticksUpTo(Math.max(...columns.map(heightOf)));
  const y = (value: number): number =>
    Math.round(BASELINE - (Math.max(value, 0) / (ticks.at(-1) ?? 1)) * (BASELINE - TOP));
  const slots = Math.max(columns.length, FEWEST_SLOTS);
  const percent = (width: number): string => `${((width * 100) / slots).toFixed(2)}%`;
  const yearStride = Math.ceil(columns.length / 6);

  const drawn = (column: Column, index: number): Markup => {
    const { label, year, before, after } = column;
    const centre = index + 0.5 + (slots - columns.length) / 2;
    const bar = (kind: string, amount: Money, from: number, width: number): Content => {
      const height = Math.max(BASELINE - y(Number(amount)), 1);
      return (
        amount !== "0" &&
        markup`<rect class="${kind}" x="${percent(centre + from)}" width="${percent(width)}" y="${BASELINE - height}" height="${height}"/>`
      );
    };
    const startsYear =
      columns[index - 1]?.year !== year && (index > 0 || (columns[2] ?? column).year === year);
    const showsYear = label === "" ? index % yearStride === 0 : startsYear;
    return markup`<g><title>${tooltip(column, currency)}</title>${
      before === undefined
        ? bar("after", after, -0.3, 0.6)
        : [bar("before", before, -0.35, 0.32), bar("after", after, 0.02, 0.33)]
    }<text class="value" x="${percent(centre)}" y="${y(heightOf(column)) - 6}">${valueLabel(column)}</text><text class="label nth-${index % 4}" x="${percent(centre)}" y="${BASELINE + 16}">${label}</text>${
      showsYear &&
      markup`<text class="year" x="${percent(centre)}" y="${BASELINE + (label === "" ? 16 : 31)}">${year}</text>`
    }</g>`;
  };
  const grid = ticks.map(
    (tick) =>
      markup`<line class="${tick === 0 ? "axis" : "grid"}" x1="0" x2="100%" y1="${y(tick) + 0.5}" y2="${y(tick) + 0.5}"/><text class="tick" x="-8" y="${y(tick) + 4}">${compact.format(tick)}</text>`,
  );
  const density = COLUMN_CLASSES.find((most) => most >= columns.length) ?? MOST_COLUMNS;
  return markup`<div class="chart"><svg class="columns-${density}" width="100%" height="${HEIGHT}" role="img" aria-label="${name}, by ${unit}. The figures are in the table that follows.">${grid}${columns.map(drawn)}</svg></div>${
    unit !== "month" && markup`<p class="aside">Drawn by ${unit}. The table has every month.</p>`
  }`;
}
