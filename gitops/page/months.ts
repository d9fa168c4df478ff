import { groupBy } from "../../provider/core/lists";
import { isMonth, type Period } from "../review/periods";
import { verbOf, type Verb } from "../review/totals";
import { chart, type Point } from "./chart";
import { periodLabel } from "./format";
import { table } from "./frame";
import { filterLink, periodTag, type Row } from "./list";
import { markup, type Content, type Markup } from "./markup";

interface Flow {
  currency: string;
  verb: Verb;
}

/** One currency's money to collect, or to bill. */
export interface Panel {
  name: string;
  currency: string;
  points: Point[];
  /** What the chart leaves out. */
  aside: string[];
  headings: string[];
  rows: { period: Period; cells: Content[]; isLinked: boolean }[];
}

const LEGEND = markup`<p class="legend"><span><i class="before"></i>Now</span><span><i class="after"></i>After</span></p>`;

function panel({ name, currency, points, aside, headings, rows }: Panel): Markup {
  const lines = rows.map(({ period, cells, isLinked }) => {
    const label = periodLabel(period);
    return markup`<tr class="${isMonth(period) ? "month" : "apart"}"><th scope="row">${
      isLinked ? filterLink(periodTag(period), label) : label
    }</th>${cells.map((cell) => markup`<td class="num">${cell}</td>`)}</tr>`;
  });
  return markup`<div class="panel"><div class="figure"><div class="panel-head"><h3>${name}</h3>${
    points.some(({ before }) => before !== undefined) && LEGEND
  }</div>${points.length > 0 && chart(name, currency, points)}${
    aside.length > 0 && markup`<p class="aside">Not in the chart: ${aside.join("; ")}.</p>`
  }</div><details class="figures"${points.length === 0 && markup` open`}><summary>Figures for ${name}</summary>${table("months", headings, lines)}</details></div>`;
}

/** Puts the currency and verb with the most schedules first, where the alphabet would put the least used one. */
export function commonestFirst(rows: readonly Row[]): (a: Flow, b: Flow) => number {
  const keyOf = ({ currency, verb }: Flow): string => `${currency} ${verb}`;
  const uses = groupBy(
    rows.flatMap(({ currencies, identity }) =>
      currencies.map((currency) => ({ currency, verb: verbOf(identity) })),
    ),
    keyOf,
  );
  const usesOf = (flow: Flow): number => uses.get(keyOf(flow))?.length ?? 0;
  return (a, b) => usesOf(b) - usesOf(a);
}

export const panels = (all: readonly Panel[]): Markup => markup`<div class="panels">${all.map(panel)}</div>`;
