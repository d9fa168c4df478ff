import { compareText } from "../../provider/core/json";
import { unique } from "../../provider/core/lists";
import { isDecimal, sum, type Money } from "../../provider/core/money";
import { SECRET } from "../../provider/core/report";
import { counted } from "../../provider/core/text";
import { columnsOf, knownSum, shortfallOf, totalOf, type Column } from "../forecast/rows";
import type { Forecast, ForecastItem, ForecastSchedule } from "../forecast/types";
import { NOTHING_LEFT, rowFigure, secretsSentence } from "../forecast/wording";
import { byPeriod, isMonth, monthOf, monthsFrom, periodName, type Period } from "../review/periods";
import { attentionLinks, attentionSection, groupsOf, type Flag } from "./attention";
import { dateLabel, fromTo, periodLabel, withSeparators } from "./format";
import { cards, pageHtml, section, table, warning, type Card } from "./frame";
import { badge, byCustomer, largestFirst, listSection, type Row } from "./list";
import { markup, type Content, type Markup } from "./markup";
import { commonestFirst, panels, type Panel } from "./months";
import { sizeOf, statusName } from "./plan-items";

interface ForecastListRow extends Row {
  concerns: Flag[];
  inMonths: Money;
  nextDate?: string;
}

/** In the order in which a reader should meet them. */
const GROUPS = {
  failed: "Failed",
  overdue: "Overdue",
  "not-expected": "Not expected",
  paused: "Paused",
  undated: "No date yet",
  caveat: "Could differ",
};
const URGENT = ["failed", "overdue"];

/** A zero in one of these is news too. */
const ALWAYS_SHOWN: Record<Column["verb"], Period[]> = {
  collect: ["overdue", "failed"],
  bill: ["overdue", "paused", "undated"],
};

const MEANINGS: [keyof typeof GROUPS, string][] = [
  ["failed", "could not be collected, and comes only if it is retried in Zuora"],
  ["overdue", "is past its date, and Zuora has yet to act on it"],
  ["paused", "waits until the schedule is resumed"],
  ["undated", "waits for a date"],
];

/** `100.00 USD and 50.00 EUR` */
function amountsIn(items: readonly Pick<ForecastItem, "amount" | "currency">[]): string {
  return unique(items.map(({ currency }) => currency))
    .map((currency) => {
      const own = items.filter((item) => item.currency === currency);
      const secretItems = own.filter(({ amount }) => !isDecimal(amount)).length;
      return `${rowFigure({ amount: knownSum(own), secretItems }, currency)} ${currency}`;
    })
    .join(" and ");
}

function flagsOf({ items, caveats }: ForecastSchedule): Flag[] {
  const apart = MEANINGS.flatMap(([kind, meaning]) => {
    const own = items.filter(({ period }) => period === kind);
    const date = own[0]?.date;
    const which =
      own.length > 1 ? ` in ${own.length} items` : date === undefined || date === SECRET ? "" : ` of ${date}`;
    return own.length === 0
      ? []
      : { kind, text: `${amountsIn(own)}${which} ${meaning}.`, size: knownSum(own) };
  });
  const short = items.filter((item) => shortfallOf(item) !== "0");
  const size = sum(short.map(shortfallOf));
  const reasons = unique(short.map(({ reason }) => reason)).join(" ");
  const missing = amountsIn(short.map((item) => ({ ...item, amount: shortfallOf(item) })));
  return [
    ...apart,
    ...(short.length === 0
      ? []
      : [{ kind: "not-expected", text: `${missing} is not expected. ${reasons}`, size }]),
    ...caveats.map((text) => ({ kind: "caveat", text, size: "0" })),
  ];
}

function itemMarkup(item: ForecastItem, kind: ForecastSchedule["kind"]): Markup {
  const { name, date, period, scheduled, reason } = item;
  const isExpected = period !== undefined && isMonth(period);
  const label =
    period === undefined ? statusName("settled", kind) : isExpected ? "Expected" : periodName(period);
  const isUnusual = reason !== undefined || (period !== undefined && period in GROUPS);
  const amount = fromTo(sizeOf({ ...scheduled, percentage: undefined }), sizeOf(item));
  const details = [name, reason].map((text) => text !== undefined && markup`<div>${text}</div>`);
  return markup`<tr${isUnusual && markup` class="changed"`}><td>${label}</td><td>${fromTo(dateLabel(scheduled.date), dateLabel(date))}</td><td>${amount}</td><td>${details}</td></tr>`;
}

function rowOf(schedule: ForecastSchedule): ForecastListRow {
  const { items, kind } = schedule;
  const concerns = flagsOf(schedule);
  const where = (test: (period: Period) => boolean): ForecastItem[] =>
    items.filter(({ period }) => period && test(period));
  const [inMonths, later] = [where(isMonth), where((period) => period === "later")];
  const nextDate = [...inMonths, ...later].map(({ date }) => date).sort()[0];
  const groups = unique(concerns.map((concern) => concern.kind));
  return {
    ...{ identity: schedule, concerns, groups, nextDate, inMonths: knownSum(inMonths) },
    badges: [
      badge(kind === "payment" ? "To collect" : "To bill"),
      Object.entries(GROUPS).map(
        ([group, name]) => groups.includes(group) && badge(name, URGENT.includes(group) ? "urgent" : "plain"),
      ),
    ],
    figures: [
      nextDate === undefined ? "–" : dateLabel(nextDate),
      amountsIn(later) || "–",
      markup`<b>${amountsIn(inMonths) || "–"}</b>`,
    ],
    body:
      items.length > 0 &&
      table(
        "items",
        ["Item", "Date", "Amount:", "Details"],
        items.map((item) => itemMarkup(item, kind)),
      ),
    words: items.flatMap((item) => [item.name, item.date, sizeOf(item), sizeOf(item.scheduled)]),
    currencies: unique(items.map(({ currency }) => currency)),
    periods: items.flatMap((item) =>
      [item.period ?? [], shortfallOf(item) === "0" ? [] : ("not-expected" as const)].flat(),
    ),
  };
}

function cardOf(column: Column): Card {
  const { currency, verb, months, apart } = column;
  return {
    name: `${currency} to ${verb}`,
    figure: rowFigure(totalOf(column), currency),
    caption: `in ${counted(months.length, "month")}`,
    facts: unique([...ALWAYS_SHOWN[verb], ...apart.map(({ period }) => period)])
      .sort(byPeriod)
      .map((period) => [
        periodName(period),
        rowFigure(apart.find((row) => row.period === period) ?? { amount: "0", secretItems: 0 }, currency),
      ]),
  };
}

function panelOf({ currency, verb, months, apart }: Column): Panel {
  return {
    ...{ name: `${currency} to ${verb}`, currency, headings: ["Month", "Amount:"] },
    points: months.map((row) => ({ month: monthOf(row.period), after: knownSum([row]) })),
    aside: months.some(({ secretItems }) => secretItems > 0) ? ["secret amounts"] : [],
    rows: [...months, ...apart].map((row) => ({
      period: row.period,
      cells: [rowFigure(row, currency)],
      isLinked: knownSum([row]) !== "0" || row.secretItems > 0,
    })),
  };
}

function forecastList(rows: readonly ForecastListRow[], months: number): Content {
  return listSection({
    rows,
    intro: "Each schedule of the stack, as Zuora has it.",
    headings: { badges: "Status", figures: ["Next date", "Later", `In ${counted(months, "month")}`] },
    groups: GROUPS,
    periodFilter: "Due in",
    firstOrder: "Largest amount",
    orders: [{ name: "Next date", compare: (a, b) => compareText(a.nextDate ?? "~", b.nextDate ?? "~") }],
  });
}

/** A forecast as one HTML file that opens offline and loads nothing. */
export function forecastHtml(forecast: Forecast): string {
  const { date, months, schedules } = forecast;
  const rows = schedules.map(rowOf).sort((a, b) => largestFirst(a.inMonths, b.inMonths) || byCustomer(a, b));
  const columns = columnsOf(forecast.rows).sort(commonestFirst(rows));
  const [groups, secrets] = [groupsOf(rows, GROUPS, URGENT), secretsSentence(forecast)];
  const covered = monthsFrom(monthOf(date), months);
  const span = unique([covered[0], covered.at(-1)].flatMap((month) => (month ? periodLabel(month) : [])));
  return pageHtml({
    ...{ title: "Zuora forecast", target: forecast, headline: `To collect and bill, ${span.join(" to ")}` },
    lead: [
      markup`<p>From ${withSeparators(counted(schedules.length, "schedule"))}, if every payment succeeds and nothing is changed.</p>`,
      attentionLinks(groups),
    ],
    sections: [
      section(
        "totals",
        "Totals",
        columns.length === 0
          ? NOTHING_LEFT
          : "The amounts under each total are not part of it. An invoice and its payment may be the same money, so do not add them up.",
        [cards(columns.map(cardOf)), secrets !== undefined && warning(secrets)],
      ),
      columns.length > 0 &&
        section(
          "months",
          "By month",
          `The first month counts from ${dateLabel(date)}.`,
          panels(columns.map(panelOf)),
        ),
      rows.length > 0 &&
        attentionSection(groups, "Nothing has failed, and nothing is overdue, paused or undated."),
      forecastList(rows, months),
    ],
  });
}
