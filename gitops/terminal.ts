import { nameIn } from "../provider/core/pulumi";
import { renderReport } from "../provider/core/render";
import { printable } from "../provider/core/text";
import { printableLines } from "./pulumi-failure";
import { isSchedule, type Difference } from "./review/compare";
import type { Drift } from "./review/findings";
import { changedSchedules, type Plan } from "./review/saved-plan";
import { totalRows, uncounted } from "./review/totals";
import {
  cleanSentence,
  driftFindings,
  otherChangeText,
  planHeadline,
  someOf,
  uncountedSentence,
} from "./review/wording";

const MOST_NAMES = 10;
const MOST_DIFFERENCES = 20;

const indented = (text: string): string => text.replace(/^/gm, "  ");
const paragraphs = (parts: string[]): string =>
  printableLines(parts.filter((part) => part !== "").join("\n\n"));

function details(plan: Plan): string[] {
  const changed = changedSchedules(plan);
  const totals = totalRows(changed).map(
    ({ currency, verb, before, after, net, moved }) =>
      `${currency} still to ${verb}: ${before} -> ${after} (net ${net}, gross ${moved})`,
  );
  const { length: leftOut } = uncounted(changed);
  return [
    [...totals, ...(leftOut > 0 ? [uncountedSentence(leftOut)] : [])].join("\n"),
    ...changed.map(renderReport),
    plan.others.map((change) => printable(otherChangeText(change))).join("\n"),
    ...plan.schedules.filter(({ action }) => action === "none").map(renderReport),
  ];
}

export function planText(plan: Plan): string {
  return paragraphs([planHeadline(plan), ...details(plan)]);
}

export function driftText(drift: Drift): string {
  const findings = driftFindings(drift).map(
    ({ sentence, names }) => `${sentence}\n  ${printable(someOf(names, MOST_NAMES))}`,
  );
  return paragraphs([drift.clean ? cleanSentence(drift.plan) : findings.join("\n"), ...details(drift.plan)]);
}

export function differencesText(differences: readonly Difference[]): string {
  const side = (change: Difference["now"]): string => {
    if (!change) return "no change";
    return isSchedule(change)
      ? renderReport(change)
      : printable(`${otherChangeText(change)}, with inputs ${change.inputs.slice(0, 8)}`);
  };
  const hidden = differences.length - MOST_DIFFERENCES;
  return paragraphs([
    ...differences
      .slice(0, MOST_DIFFERENCES)
      .map(({ urn, reviewed, now }) =>
        [
          `${printable(nameIn(urn))}, as reviewed:`,
          indented(side(reviewed)),
          "and now:",
          indented(side(now)),
        ].join("\n"),
      ),
    hidden > 0 ? `And ${hidden} more. \`zuora-schedules plan\` shows them all.` : "",
  ]);
}
