import { nameIn } from "../../provider/core/pulumi";
import type { ScheduleReport } from "../../provider/core/report";
import { printable } from "../../provider/core/text";
import { scheduleTypeOf, type Step } from "./steps";

const AGREEING: Record<Step["op"], ScheduleReport["action"][]> = {
  same: ["none"],
  create: ["create", "adopt", "unknown"],
  // An update with nothing to report only brings state up to date.
  update: ["update", "none", "unknown"],
  replace: ["replace"],
  delete: [],
  import: [],
};

/** Where the engine would do something else than the reports tell the reviewer. */
export function disagreements(steps: readonly Step[], reports: readonly ScheduleReport[]): string[] {
  // An inline program that cannot reach the engine ends without an error, as if it declared nothing.
  if (steps.some(({ type, op }) => type === "pulumi:pulumi:Stack" && op === "delete")) {
    return [
      "The program did not reach Pulumi's engine, so everything in the stack looks removed. Run again.",
    ];
  }
  const byUrn = new Map(reports.map((report) => [report.urn, report]));
  return steps.flatMap((step) => {
    if (!scheduleTypeOf(step) || step.op === "delete") return [];
    const cause = disagreement(step, byUrn.get(step.urn));
    return cause === undefined ? [] : `${printable(nameIn(step.urn))}: ${cause}`;
  });
}

function disagreement({ op, isRetained }: Step, report: ScheduleReport | undefined): string | undefined {
  if (op === "replace" && report?.action !== "replace") {
    return (
      "Pulumi would cancel this schedule and create it again, though no argument calls for that, and the plan could not show it. " +
      "Remove what forces the replacement: replaceOnChanges, replaceWith, replacementTrigger, a taint, or the replacement of something it depends on."
    );
  }
  if (op === "replace" && isRetained) {
    return (
      "its change needs a new schedule, but retainOnDelete would leave the old one running beside it. " +
      "Remove retainOnDelete and apply that first."
    );
  }
  if (!report)
    return "the provider did not report on it. Install one release of pulumi-zuora-schedules for both the project and this command.";
  if (AGREEING[op].includes(report.action)) return undefined;
  return `Pulumi plans "${op}" but the provider reports "${report.action}", so the plan could not be trusted. Look at \`pulumi preview\`.`;
}
