import { Refusal } from "../../provider/core/errors";
import { NOT_KNOWN_YET } from "../../provider/core/fields";
import { hasUnknown } from "../../provider/core/pulumi";
import type { ScheduleReport } from "../../provider/core/report";
import { printable } from "../../provider/core/text";

function unknownParts(report: ScheduleReport): string | undefined {
  const fields = [...report.fields, ...report.items.flatMap((item) => item.fields)];
  const names = new Set(fields.filter(({ after }) => after === NOT_KNOWN_YET).map(({ field }) => field));
  if (report.account === NOT_KNOWN_YET) names.add("the account");
  if (names.size > 0) return [...names].join(", ");
  return report.action === "unknown" || hasUnknown(report) ? "an argument" : undefined;
}

/** Nobody can approve a value that does not exist yet, and the provider would refuse it at the write. */
export function assertReviewable(reports: readonly ScheduleReport[]): void {
  const problems = reports.flatMap((report) => {
    const parts = unknownParts(report);
    if (parts === undefined) return [];
    return printable(
      `${report.name}: cannot be reviewed, because ${parts} waits on another resource that is yet to be created or changed. ` +
        "Apply that resource in a change of its own first, or write the value out.",
    );
  });
  if (problems.length > 0) throw new Refusal(problems);
}
