import { describeTenant } from "../../provider/core/tenant";
import { counted } from "../../provider/core/text";
import type { Drift } from "../review/findings";
import { changedSchedules, type Plan } from "../review/saved-plan";
import { totalRows, uncounted } from "../review/totals";
import {
  cleanSentence,
  driftFindings,
  otherChangeText,
  planHeadline,
  someOf,
  uncountedSentence,
} from "../review/wording";
import { changesMarkdown } from "./changes";
import { cell, codeBlock, inert } from "./inert";
import { blocks, leading, tableHead, tableRow } from "./layout";
import { noticeLine } from "./schedule";

/** A GitHub comment holds 65,536. The rest is left for a line or two that a workflow adds. */
const MOST_CHARACTERS = 65_000;
const ROOM = { totals: 12_000, notices: 10_000, others: 4000 };
const MOST_NAMES = 10;

const SHORTENED =
  "> **This is a summary.** The whole does not fit in one comment. The totals include the schedules left out here, and the plan file (`--out`) lists every item.";

function listed(lines: readonly string[], room: number, noun: string): string {
  const shown = leading(lines, room);
  const hidden = lines.length - shown.length;
  return blocks([shown.join("\n"), hidden > 0 && `**Not listed:** ${counted(hidden, `more ${noun}`)}.`]);
}

function totals(plan: Plan): string {
  const changed = changedSchedules(plan);
  const rows = totalRows(changed).map(({ currency, verb, before, after, net, moved }) =>
    tableRow([`**${cell(currency)}** still to ${verb}`, before, after, `**${net}**`, moved]),
  );
  const head = tableHead(["In the schedules that change", "Now:", "After:", "Net change:", "Gross change:"]);
  const { length: leftOut } = uncounted(changed);
  return blocks([
    rows.length > 0 && `${head}\n${listed(rows, ROOM.totals, "total")}`,
    rows.length > 0 &&
      "<sub>The gross change adds up every amount that is added, cancelled, raised, cut or given another date. Nothing cancels out.</sub>",
    leftOut > 0 && `**${uncountedSentence(leftOut)}**`,
  ]);
}

function appendices({ schedules, others }: Plan, isShort: boolean): string {
  const notices = schedules
    .flatMap((report) => report.notices.map((notice) => ({ report, notice })))
    .sort((a, b) => Number(a.notice.remedy === undefined) - Number(b.notice.remedy === undefined))
    .map(({ report, notice }) => noticeLine(report, notice));
  const otherLines = others.map((change) => `- ${inert(otherChangeText(change))}`);
  return blocks([
    notices.length > 0 && `### Notices\n\n${listed(notices, isShort ? ROOM.notices : Infinity, "notice")}`,
    others.length > 0 &&
      `### Other resources\n\n${listed(otherLines, isShort ? ROOM.others : Infinity, "resource")}`,
  ]);
}

function document(title: string, lead: string, plan: Plan): string {
  const { project, stack, tenant, date, checksum } = plan;
  const head = blocks([`## ${title}: ${inert(project)} / ${inert(stack)}`, lead, totals(plan)]);
  const compared = `${describeTenant({ ...tenant, entity: undefined })} on ${date}. Plan ${checksum.slice(0, 12)}.`;
  const foot = `<sub>Compared with ${inert(compared)}</sub>\n`;
  const layOut = (isShort: boolean): { text: string; isWhole: boolean } => {
    const [top, bottom] = [blocks([head, isShort && SHORTENED]), blocks([appendices(plan, isShort), foot])];
    const room = MOST_CHARACTERS - top.length - bottom.length - 4;
    const { text, isWhole } = changesMarkdown(changedSchedules(plan), room);
    return { text: blocks([top, text, bottom]), isWhole: isWhole && room >= 0 };
  };
  const full = layOut(false);
  return full.isWhole ? full.text : layOut(true).text;
}

/**
 * A plan for a reviewer in finance: totals, then each schedule's items, then notices. It fits one GitHub
 * comment, and says so where it had to summarise. Text from the program or from Zuora is inert.
 */
export function planMarkdown(plan: Plan): string {
  return titledMarkdown("Zuora plan", plan);
}

export function titledMarkdown(title: string, plan: Plan, warning?: string): string {
  const lead = blocks([warning !== undefined && `> **Refused.** ${inert(warning)}`, planHeadline(plan)]);
  return document(title, lead, plan);
}

/** The result of `drift`, in the same form as {@link planMarkdown}. */
export function driftMarkdown(drift: Drift): string {
  const findings = driftFindings(drift).map(
    ({ sentence, names }) => `- **${sentence}**<br>${inert(someOf(names, MOST_NAMES))}`,
  );
  const lead = blocks([
    findings.join("\n"),
    changedSchedules(drift.plan).length > 0 && "Below is what an apply would do.",
  ]);
  return document("Zuora drift", drift.clean ? cleanSentence(drift.plan) : lead, drift.plan);
}

export function failureMarkdown(title: string, message: string): string {
  const head = `## ${title}\n\n`;
  return `${head}${codeBlock(message, MOST_CHARACTERS - head.length - 1)}\n`;
}
