import { compareText } from "../../provider/core/json";
import { unique } from "../../provider/core/lists";
import { minus, sum, type Money } from "../../provider/core/money";
import { amountText } from "../../provider/core/render";
import type { ScheduleReport, Total } from "../../provider/core/report";
import { isChanged, seriesOf, type Series } from "../review/by-month";
import { CONCERNS, concernsOf, type Concern, type ConcernKind } from "../review/concerns";
import { moneyMoved } from "../review/money-moved";
import type { Plan } from "../review/saved-plan";
import { countedTotals, netFigure } from "../review/totals";
import { ACTION_WORDS, explanationOf } from "../review/wording";
import { capitalised, signed } from "./format";
import { badge, byCustomer, largestFirst, listSection, type Row } from "./list";
import { markup, type Content } from "./markup";
import { itemsMarkup, linesOf, sizeOf } from "./plan-items";

export interface PlanRow extends Row {
  concerns: Concern[];
  series: Series[];
  urgency: number;
  gross: Money;
  net: Money;
  firstDate: string;
}

export const URGENT: ConcernKind[] = ["removed", "earlier", "raised", "due", "needs-person"];

const CONCERN_ORDER = Object.keys(CONCERNS);

function figuresOf(report: ScheduleReport): Content[] {
  const counted = countedTotals(report);
  const column = (text: (total: Total) => string): Content =>
    report.totals.length === 0 ? "–" : report.totals.map((total) => markup`<span>${text(total)}</span>`);
  const net = (total: Total): string =>
    counted.includes(total) ? `${signed(netFigure(total, total.currency))} ${total.currency}` : "[secret]";
  return [
    column(({ before }) => amountText(before)),
    column(({ after }) => amountText(after)),
    markup`<b>${column(net)}</b>`,
  ];
}

function rowOf(report: ScheduleReport, today: string): PlanRow {
  const { action, fields, totals, ledger } = report;
  const [concerns, lines] = [concernsOf(report, today), linesOf(report)];
  const series = action === "none" ? [] : seriesOf(report, today);
  const kinds = CONCERN_ORDER.filter((kind) =>
    concerns.some((concern) => concern.kind === kind),
  ) as ConcernKind[];
  const terms = lines.flatMap(({ before, after }) => [before ?? [], after ?? []].flat());
  const allFields = [...fields, ...lines.flatMap((line) => line.fields)];
  const explanation = [
    explanationOf(report),
    !ledger && lines.length > 0 && "This plan lists only the items that change.",
  ]
    .filter(Boolean)
    .join(" ");
  return {
    ...{ identity: report, concerns, series, figures: figuresOf(report) },
    badges: [
      badge(capitalised(ACTION_WORDS[action]), kinds.includes("removed") ? "urgent" : "plain"),
      kinds.flatMap((kind) =>
        kind !== "removed" && URGENT.includes(kind) ? badge(CONCERNS[kind], "urgent") : [],
      ),
    ],
    body: [explanation !== "" && markup`<p>${explanation}</p>`, itemsMarkup(report, lines)],
    words: [
      ...terms.flatMap((one) => [one.date, sizeOf(one)]),
      ...totals.flatMap(({ before, after }) => [before, after]),
      ...lines.flatMap(({ name, paymentMethod }) => [name, paymentMethod]),
      ...allFields.flatMap(({ field, before, after }) => [field, before, after]),
    ],
    groups: [...kinds, `action-${action}`],
    currencies: unique([...totals, ...terms].map(({ currency }) => currency)),
    periods: series.flatMap(({ rows }) => rows.filter(isChanged).map(({ period }) => period)),
    urgency: kinds[0] === undefined ? CONCERN_ORDER.length : CONCERN_ORDER.indexOf(kinds[0]),
    gross: sum(moneyMoved([report]).amounts.values()),
    net: sum(countedTotals(report).map(({ before, after }) => minus(after, before))),
    firstDate:
      report.items.flatMap(({ before, after }) => [before?.date ?? "~", after?.date ?? "~"]).sort()[0] ?? "~",
  };
}

export function planRows({ schedules, date }: Plan): PlanRow[] {
  return schedules
    .map((report) => rowOf(report, date))
    .sort((a, b) => a.urgency - b.urgency || largestFirst(a.gross, b.gross) || byCustomer(a, b));
}

export function planList(rows: readonly PlanRow[]): Content {
  const actions = Object.entries(ACTION_WORDS).filter(
    ([action]) => action !== "remove" && action !== "replace",
  );
  return listSection({
    rows,
    intro: "Each schedule that changes or has a notice, with what it has still to collect or bill.",
    headings: { badges: "Change", figures: ["Now", "After", "Net change"] },
    groups: {
      ...CONCERNS,
      ...Object.fromEntries(actions.map(([action, word]) => [`action-${action}`, capitalised(word)])),
    },
    periodFilter: "Changes in",
    firstOrder: "Attention",
    orders: [
      { name: "Gross change", compare: (a, b) => largestFirst(a.gross, b.gross) },
      { name: "Largest rise", compare: (a, b) => largestFirst(a.net, b.net) },
      { name: "Largest fall", compare: (a, b) => largestFirst(b.net, a.net) },
      { name: "Earliest change", compare: (a, b) => compareText(a.firstDate, b.firstDate) },
    ],
  });
}
