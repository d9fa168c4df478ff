import type { Switches } from "../switches";

/** The value of a clearable field after an update sent `sent` for it. */
export function updated<Value>(
  current: Value | null,
  sent: Value | null | undefined,
  clearedBy: Switches["clearedBy"],
): Value | null {
  if (sent === undefined) return current;
  if (sent === null) return clearedBy === "empty-string" ? current : null;
  if (sent === "") return clearedBy === "null" ? current : null;
  return sent;
}

/** The value of a clearable field on a new object, where every way of writing "blank" means none. */
export function initial<Value>(sent: Value | null | undefined): Value | null {
  return updated(null, sent, "both");
}
