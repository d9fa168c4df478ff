import { stableJson } from "../../provider/core/json";
import { unique } from "../../provider/core/lists";
import type { FieldChange, ItemChange, ScheduleReport } from "../../provider/core/report";
import { fingerprint } from "../../provider/core/review";
import { changedSchedules, type OtherChange, type Plan } from "./saved-plan";

/** One resource on which two plans differ. A side is absent where that plan does not change it. */
export interface Difference {
  urn: string;
  reviewed?: Change;
  now?: Change;
}

type Change = ScheduleReport | OtherChange;

export const isSchedule = (change: Change): change is ScheduleReport => "action" in change;

function changesOf(plan: Plan): Map<string, Change> {
  return new Map([...changedSchedules(plan), ...plan.others].map((change) => [change.urn, change]));
}

function identityOf(change: Change | undefined): string | undefined {
  return change && (isSchedule(change) ? fingerprint(change) : stableJson([change.op, change.inputs]));
}

export function differencesBetween(reviewed: Plan, now: Plan): Difference[] {
  const [was, is] = [changesOf(reviewed), changesOf(now)];
  return unique([...was.keys(), ...is.keys()])
    .map((urn) => ({ urn, reviewed: was.get(urn), now: is.get(urn) }))
    .filter((pair) => identityOf(pair.reviewed) !== identityOf(pair.now));
}

/**
 * Whether all that is left was reviewed, and the rest is gone because it has been done, as by the apply of an
 * earlier merge, and not because the program has dropped it. The caller must also compare each schedule's ending.
 */
export function isWithinReview(
  reviewed: Plan,
  now: Plan,
  declarations: ReadonlyMap<string, string>,
): boolean {
  return differencesBetween(reviewed, now).every(({ urn, reviewed: whole, now: rest }) => {
    if (!whole || !reviewed.declarations) return false;
    if (!isSchedule(whole)) return !rest;
    if (reviewed.declarations[urn] !== declarations.get(urn)) return false;
    if (!rest) return true;
    // A schedule that was to be new may be somebody else's, and nobody has reviewed cancelling its items.
    return (
      isSchedule(rest) &&
      isPartOf(rest, whole) &&
      (rest.id === whole.id || rest.items.every(({ after }) => after))
    );
  });
}

/**
 * Whether `now` is what an interrupted apply of `reviewed` leaves to do. That alone does not make it safe:
 * half of a plan that moves money between schedules charges twice. The caller must know that the apply began.
 */
export function isRemainder(reviewed: Plan, now: Plan): boolean {
  if (reviewed.program !== now.program) return false;
  const isOnlyLeaving = changedSchedules(now).every(
    ({ action }) => action === "remove" || action === "forget",
  );
  return differencesBetween(reviewed, now).every(({ reviewed: whole, now: rest }) => {
    if (!rest) return true;
    if (!whole || !isSchedule(whole) || !isSchedule(rest)) return false;
    // With no ledger to tell, a removal that shrank may have lost its items to a payment run, and not to us.
    return (rest.action !== "remove" || isOnlyLeaving) && isPartOf(rest, whole);
  });
}

function isPartOf(rest: ScheduleReport, whole: ScheduleReport): boolean {
  const isNew = whole.action === "create" || whole.action === "replace";
  const isBeingFinished = rest.action === "update" || rest.action === "adopt";
  const isSameSchedule =
    rest.id === whole.id && (rest.action === whole.action || (whole.action === "adopt" && isBeingFinished));
  if (!isSameSchedule && !(isNew && isBeingFinished)) return false;
  // Zuora lays a new recurring schedule out in full, and skips and cancellations then trim it.
  const items = isSameSchedule ? rest.items : rest.items.filter(({ after }) => after);
  return (
    isSubset(rest.fields.map(fieldOutcome), whole.fields.map(fieldOutcome)) &&
    isSubset(items.map(itemOutcome), whole.items.map(itemOutcome)) &&
    isSubset(items.flatMap(itemFieldOutcomes), whole.items.flatMap(itemFieldOutcomes))
  );
}

const fieldOutcome = ({ field, after }: FieldChange): string => stableJson([field, after]);
const itemOutcome = ({ action, itemId, after }: ItemChange): string => stableJson(after ?? [action, itemId]);
const itemFieldOutcomes = (item: ItemChange): string[] =>
  item.fields.map((field) => itemOutcome(item) + fieldOutcome(field));

/** Two equal instalments stay two. */
function isSubset(part: readonly string[], whole: readonly string[]): boolean {
  const left = new Map<string, number>();
  for (const value of whole) left.set(value, (left.get(value) ?? 0) + 1);
  for (const value of part) left.set(value, (left.get(value) ?? 0) - 1);
  return [...left.values()].every((count) => count >= 0);
}
