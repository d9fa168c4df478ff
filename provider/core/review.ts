import { sha256, stableJson } from "./json";
import type { FieldChange, ScheduleReport } from "./report";

/** Names a file to which the provider appends one `Entry` for each schedule, as a line of JSON. */
export const REPORT_FILE_VARIABLE = "ZUORA_SCHEDULES_REPORT_FILE";

/** Names a JSON file that lists the fingerprints of the only changes that may be written. */
export const APPROVALS_FILE_VARIABLE = "ZUORA_SCHEDULES_APPROVALS_FILE";

/** Names a JSON file that lists the URNs which the same apply's preview found unchanged, and which need no second read. */
export const UNCHANGED_FILE_VARIABLE = "ZUORA_SCHEDULES_UNCHANGED_FILE";

/** Set in a preview, it makes the provider report a refusal and let the engine carry on, so that all are seen. */
export const COLLECT_PROBLEMS_VARIABLE = "ZUORA_SCHEDULES_COLLECT_PROBLEMS";

/** A later entry for a URN takes the place of an earlier one. */
export type Entry = { urn: string; report: ScheduleReport } | { urn: string; error: string };

/**
 * What a reviewer agreed to. Totals, notices and the count of calls are left out, so that a plan outlives
 * the collection of an item that it does not touch.
 */
export function fingerprint({ urn, action, id, account, items, fields }: ScheduleReport): string {
  const values = (changes: FieldChange[]): unknown[] =>
    changes.map(({ field, before, after }) => [field, before, after]);
  return sha256([
    // A removal knows its schedule for certain, but its URN only as last stored.
    action === "remove" ? "" : urn,
    action,
    id,
    account,
    values(fields),
    items
      .map((item) =>
        stableJson([item.action, item.itemId, item.name, item.before, item.after, values(item.fields)]),
      )
      .sort(),
  ]);
}
