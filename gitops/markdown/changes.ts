import Big from "big.js";
import { sum } from "../../provider/core/money";
import type { ScheduleReport } from "../../provider/core/report";
import { counted } from "../../provider/core/text";
import { moneyMoved } from "../review/money-moved";
import { actionCounts, movedText } from "../review/wording";
import { inert } from "./inert";
import { blocks, folded, leading } from "./layout";
import { OVERVIEW_HEAD, overviewRow, scheduleSection } from "./schedule";

/** More schedules than this get a table of one line each before their items. */
const MOST_WITHOUT_OVERVIEW = 8;
const OPEN_ROWS = 20;
const ROWS_WHEN_SHORT_OF_ROOM = 15;
/** For headings and for the sentences that say what was left out. */
const FRAME = 800;
/** An amount in each of many currencies would not fit the frame. */
const LONGEST_AMOUNTS = 200;
const OVERVIEW_SHARE = 0.8;

/** Removals, then what cannot be measured, then the largest. Currencies are ranked at face value. */
function byWeight(reports: readonly ScheduleReport[]): ScheduleReport[] {
  return reports
    .map((report) => {
      const { amounts, isComplete } = moneyMoved([report]);
      const rank = report.action === "remove" || report.action === "replace" ? 0 : isComplete ? 2 : 1;
      return { report, rank, size: new Big(sum(amounts.values())) };
    })
    .sort((a, b) => a.rank - b.rank || b.size.cmp(a.size))
    .map(({ report }) => report);
}

function overview(reports: readonly ScheduleReport[], room: number): string {
  const rows = leading(reports.map(overviewRow), room);
  const [open, closed, rest] = [rows.slice(0, OPEN_ROWS), rows.slice(OPEN_ROWS), reports.slice(rows.length)];
  const table = (lines: string[]): string => [OVERVIEW_HEAD, ...lines].join("\n");
  const moved = movedText(rest);
  return blocks([
    open.length > 0 && blocks(["Removals come first, then the largest changes.", table(open)]),
    closed.length > 0 && folded(counted(closed.length, "more schedule"), table(closed)),
    rest.length > 0 &&
      `**Not listed:** ${counted(rest.length, "schedule")} (${actionCounts(rest)})${moved.length > LONGEST_AMOUNTS ? "" : `, with a gross change of ${inert(moved)}`}.`,
  ]);
}

function itemByItem(sections: readonly string[], total: number): string {
  if (sections.length === 0) return "";
  const scope =
    sections.length === total ? "every schedule" : `the first ${sections.length} of ${total} schedules`;
  return folded(`Item by item: ${scope}`, blocks(sections));
}

/** The changed schedules in at most `room` characters, in as much detail as fits. */
export function changesMarkdown(
  changed: readonly ScheduleReport[],
  room: number,
): { text: string; isWhole: boolean } {
  if (changed.length === 0) return { text: "", isWhole: true };
  const reports = byWeight(changed);
  const isLong = reports.length > MOST_WITHOUT_OVERVIEW;
  const sections = reports.map((report) => scheduleSection(report, Infinity));
  const whole = blocks([
    "### Changes",
    ...(isLong ? [overview(reports, Infinity), itemByItem(sections, reports.length)] : sections),
  ]);
  if (whole.length <= room) return { text: whole, isWhole: true };

  const table = overview(reports, (room - FRAME) * OVERVIEW_SHARE);
  const brief = reports.map((report) => scheduleSection(report, ROWS_WHEN_SHORT_OF_ROOM));
  const shown = leading(brief, room - FRAME - table.length);
  return { text: blocks(["### Changes", table, itemByItem(shown, reports.length)]), isWhole: false };
}
