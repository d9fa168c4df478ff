import type { ScheduleReport } from "../../provider/core/report";
import { counted } from "../../provider/core/text";
import { isChanged, mergedSeries, type Series } from "../review/by-month";
import { CONCERNS } from "../review/concerns";
import type { Drift } from "../review/findings";
import { isMonth, periodName } from "../review/periods";
import { changedSchedules, type Plan } from "../review/saved-plan";
import { figure, netFigure, totalRows, uncounted } from "../review/totals";
import {
  actionCounts,
  cleanSentence,
  driftFindings,
  GROSS_CHANGE_SENTENCE,
  otherChangeText,
  uncountedSentence,
} from "../review/wording";
import { attentionLinks, attentionSection, groupsOf } from "./attention";
import { signed, withSeparators } from "./format";
import { cards, pageHtml, section, warning, type Page } from "./frame";
import { markup, type Content } from "./markup";
import { commonestFirst, panels, type Panel } from "./months";
import { planList, planRows, URGENT } from "./plan-rows";

function totalsSection(
  changed: readonly ScheduleReport[],
  order: ReturnType<typeof commonestFirst>,
): Content {
  const rows = totalRows(changed).sort(order);
  const { length: leftOut } = uncounted(changed);
  if (rows.length + leftOut === 0) return false;
  const all = rows.map(({ currency, verb, before, after, net, moved }) => ({
    name: `${currency} still to ${verb}`,
    figure: signed(net),
    caption: "net change",
    facts: Object.entries({ Now: before, After: after, "Gross change": moved }),
  }));
  return section("totals", "Totals", `In the schedules that change. ${GROSS_CHANGE_SENTENCE}`, [
    cards(all),
    leftOut > 0 && warning(uncountedSentence(leftOut)),
  ]);
}

function panelOf({ currency, verb, rows }: Series): Panel {
  return {
    name: `${currency} to ${verb}`,
    currency,
    points: rows.flatMap(({ period, ...amounts }) => (isMonth(period) ? { month: period, ...amounts } : [])),
    aside: rows
      .filter(({ period }) => !isMonth(period))
      .map((row) => {
        const [before, after] = [figure(row.before, currency), figure(row.after, currency)];
        return `${periodName(row.period).toLowerCase()}, ${isChanged(row) ? `${before} → ${after}` : after}`;
      }),
    headings: ["Month", "Now:", "After:", "Change:"],
    rows: rows.map((row) => ({
      period: row.period,
      isLinked: isChanged(row),
      cells: [
        figure(row.before, currency),
        figure(row.after, currency),
        isChanged(row) ? markup`<b>${signed(netFigure(row, currency))}</b>` : "–",
      ],
    })),
  };
}

function reviewHtml(
  plan: Plan,
  { title, headline, lead }: Pick<Page, "title" | "headline" | "lead">,
): string {
  const [changed, rows] = [changedSchedules(plan), planRows(plan)];
  const order = commonestFirst(rows);
  const series = mergedSeries(rows.flatMap((row) => row.series)).sort(order);
  const groups = groupsOf(rows, CONCERNS, URGENT);
  const others = plan.others.map((change) => markup`<li>${otherChangeText(change)}</li>`);
  return pageHtml({
    ...{ title, headline, target: plan, lead: [lead, attentionLinks(groups)] },
    facts: [["Plan", plan.checksum.slice(0, 12)]],
    sections: [
      totalsSection(changed, order),
      series.length > 0 &&
        section(
          "months",
          "By month",
          "What those schedules collect and bill, now and after the change. The difference is above the bars.",
          panels(series.map(panelOf)),
        ),
      rows.length > 0 &&
        attentionSection(groups, "Nothing is removed, brought forward or raised, and there are no notices."),
      planList(rows),
      others.length > 0 &&
        section(
          "others",
          "Other resources",
          "These are not schedules. Review them in the code.",
          markup`<ul>${others}</ul>`,
        ),
    ],
  });
}

export function titledHtml(title: string, plan: Plan, refusal?: string): string {
  const changed = changedSchedules(plan);
  const summary = [
    changed.length > 0 && `${actionCounts(changed)}.`,
    plan.unchanged > 0 && `${plan.unchanged} unchanged.`,
    plan.others.length > 0 && `${counted(plan.others.length, "other resource")} to change.`,
  ];
  return reviewHtml(plan, {
    title,
    headline:
      changed.length === 0
        ? "No schedule changes"
        : `${withSeparators(counted(changed.length, "schedule"))} to change`,
    lead: [
      refusal !== undefined && warning(markup`<b>Refused.</b> ${refusal}`),
      markup`<p>${withSeparators(summary.filter(Boolean).join(" "))}</p>`,
    ],
  });
}

/**
 * A plan as one HTML file that opens offline and loads nothing: totals, the months before and after, what needs
 * attention, and every schedule and item.
 */
export function planHtml(plan: Plan): string {
  return titledHtml("Zuora plan", plan);
}

/** The result of `drift`, in the same form as {@link planHtml}. */
export function driftHtml(drift: Drift): string {
  const sentences = drift.clean
    ? [cleanSentence(drift.plan)]
    : driftFindings(drift).map(({ sentence }) => sentence);
  const hasChanges = changedSchedules(drift.plan).length > 0;
  if (hasChanges) sentences.push("Below is what an apply would do.");
  return reviewHtml(drift.plan, {
    title: "Zuora drift",
    headline: drift.clean
      ? "No drift"
      : hasChanges
        ? "Zuora differs from the program"
        : "Something needs attention",
    lead: sentences.map((sentence) => markup`<p>${withSeparators(sentence)}</p>`),
  });
}
