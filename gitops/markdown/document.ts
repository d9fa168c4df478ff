import { UserError } from "../../provider/core/errors";
import { describeTenant } from "../../provider/core/tenant";
import { counted, quoted } from "../../provider/core/text";
import { changeByMonth } from "../review/by-month";
import type { Drift } from "../review/findings";
import { changedSchedules, type Plan } from "../review/saved-plan";
import { totalRows, uncounted } from "../review/totals";
import {
  cleanSentence,
  driftFindings,
  GROSS_CHANGE_SENTENCE,
  otherChangeText,
  planHeadline,
  someOf,
  uncountedSentence,
} from "../review/wording";
import { changesMarkdown } from "./changes";
import { cell, codeBlock, inert, inertWithin } from "./inert";
import { blocks, leading, tableHead, tableRow } from "./layout";
import { DEFAULT_LIMIT, LEAST_LIMIT } from "./limit";
import { monthsMarkdown } from "./months";
import { noticeLine } from "./schedule";

/** The options of {@link planMarkdown} and {@link driftMarkdown}. */
export interface MarkdownOptions {
  /** The most characters, from 4,000. Default: 64,000, which fits a comment on GitHub. */
  limit?: number;
}

/** The part of the limit that each may take, when the whole does not fit. The schedules get the rest. */
const SHARES = { name: 0.02, lead: 0.14, totals: 0.14, months: 0.14, notices: 0.14, others: 0.05 };

type Room = (part: keyof typeof SHARES) => number;

const MOST_NAMES = 10;

const SHORTENED =
  "> **This is a summary.** The whole does not fit in one comment. The totals include the schedules left out here, and the page (`--html`) has every item.";

function listed(lines: readonly string[], room: number, noun: string): string {
  const shown = leading(lines, room);
  const hidden = lines.length - shown.length;
  return blocks([shown.join("\n"), hidden > 0 && `**Not listed:** ${counted(hidden, `more ${noun}`)}.`]);
}

function totals(plan: Plan, room: number): string {
  const changed = changedSchedules(plan);
  const rows = totalRows(changed).map(({ currency, verb, before, after, net, moved }) =>
    tableRow([`**${cell(currency)}** still to ${verb}`, before, after, `**${net}**`, moved]),
  );
  const head = tableHead(["In the schedules that change", "Now:", "After:", "Net change:", "Gross change:"]);
  const { length: leftOut } = uncounted(changed);
  return blocks([
    rows.length > 0 && `${head}\n${listed(rows, room, "total")}`,
    rows.length > 0 && `<sub>${GROSS_CHANGE_SENTENCE}</sub>`,
    leftOut > 0 && `**${uncountedSentence(leftOut)}**`,
  ]);
}

function appendices({ schedules, others }: Plan, room: Room): string {
  const notices = schedules
    .flatMap((report) => report.notices.map((notice) => ({ report, notice })))
    .sort((a, b) => Number(a.notice.remedy === undefined) - Number(b.notice.remedy === undefined))
    .map(({ report, notice }) => noticeLine(report, notice));
  const otherLines = others.map((change) => `- ${inert(otherChangeText(change))}`);
  return blocks([
    notices.length > 0 && `### Notices\n\n${listed(notices, room("notices"), "notice")}`,
    others.length > 0 && `### Other resources\n\n${listed(otherLines, room("others"), "resource")}`,
  ]);
}

function limitOf({ limit = DEFAULT_LIMIT }: MarkdownOptions): number {
  if (Number.isInteger(limit) && limit >= LEAST_LIMIT) return limit;
  throw new UserError(`limit is ${quoted(limit)}. Use a whole number of characters, from ${LEAST_LIMIT}.`);
}

function document(title: string, lead: (room: number) => string, plan: Plan, limit: number): string {
  const { project, stack, tenant, date, checksum } = plan;
  const changed = changedSchedules(plan);
  const series = changeByMonth(changed, date);
  const layOut = (isShort: boolean): { text: string; isWhole: boolean } => {
    const room: Room = (part) => (isShort ? SHARES[part] * limit : Infinity);
    const name = (text: string): string => inertWithin(text, room("name"));
    const top = blocks([
      `## ${title}: ${name(project)} / ${name(stack)}`,
      lead(room("lead")),
      totals(plan, room("totals")),
      isShort && SHORTENED,
      monthsMarkdown(series, room("months")),
    ]);
    const compared = name(describeTenant({ ...tenant, entity: undefined }));
    const foot = `<sub>Compared with ${compared} on ${inert(date)}. Plan ${inert(checksum.slice(0, 12))}.</sub>\n`;
    const bottom = blocks([appendices(plan, room), foot]);
    const left = limit - top.length - bottom.length - 4;
    const { text, isWhole } = changesMarkdown(changed, left);
    return { text: blocks([top, text, bottom]), isWhole: isWhole && left >= 0 };
  };
  const full = layOut(false);
  return full.isWhole ? full.text : layOut(true).text;
}

/**
 * A plan for a reviewer in finance: totals, the change by month, each schedule's items, then notices. It fits
 * one comment, and says so where it had to summarise. Text from the program or from Zuora is inert.
 */
export function planMarkdown(plan: Plan): string;
// eslint-disable-next-line @typescript-eslint/unified-signatures -- `plans.map(planMarkdown)` passes an index.
export function planMarkdown(plan: Plan, options: MarkdownOptions): string;
export function planMarkdown(plan: Plan, options: MarkdownOptions = {}): string {
  return titledMarkdown("Zuora plan", plan, options);
}

export function titledMarkdown(
  title: string,
  plan: Plan,
  { refusal, ...options }: MarkdownOptions & { refusal?: string } = {},
): string {
  const lead = (room: number): string =>
    blocks([refusal !== undefined && `> **Refused.** ${inertWithin(refusal, room / 2)}`, planHeadline(plan)]);
  return document(title, lead, plan, limitOf(options));
}

/** The result of `drift`, in the same form as {@link planMarkdown}. */
export function driftMarkdown(drift: Drift): string;
// eslint-disable-next-line @typescript-eslint/unified-signatures -- `drifts.map(driftMarkdown)` passes an index.
export function driftMarkdown(drift: Drift, options: MarkdownOptions): string;
export function driftMarkdown(drift: Drift, options: MarkdownOptions = {}): string {
  const findings = driftFindings(drift);
  const lead = (room: number): string =>
    drift.clean
      ? cleanSentence(drift.plan)
      : blocks([
          findings
            .map(({ sentence, names }) => {
              const named = inertWithin(someOf(names, MOST_NAMES), room / 2 / findings.length);
              return `- **${sentence}**<br>${named}`;
            })
            .join("\n"),
          changedSchedules(drift.plan).length > 0 && "Below is what an apply would do.",
        ]);
  return document("Zuora drift", lead, drift.plan, limitOf(options));
}

export function failureMarkdown(title: string, message: string, options: MarkdownOptions = {}): string {
  const head = `## ${title}\n\n`;
  return `${head}${codeBlock(message, limitOf(options) - head.length - 1)}\n`;
}
