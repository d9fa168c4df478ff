import type { IsoDate } from "../core/dates";
import { groupBy, subtract } from "../core/lists";
import {
  dateAndSize,
  hasDetailsOf,
  isCancelled,
  isSettled,
  type DesiredItem,
  type Item,
  type LiveItem,
} from "./items";

/** An item in Zuora, with how it was last declared. `date` is the declared one, if there is one. */
export interface Candidate<Desired, Live> {
  live: Live;
  was?: Desired;
  date?: IsoDate;
}

/**
 * Zuora outranks state. Finds the items that Zuora already holds as the program now declares them, although
 * state remembers them otherwise or not at all: the program was changed to match Zuora, or state is old.
 */
export function heldAsDeclared<Desired extends DesiredItem, Known extends Candidate<Desired, LiveItem>>(
  desired: readonly Desired[],
  candidates: readonly Known[],
): [Desired, Known][] {
  if (!candidates.some(({ was }) => was)) return [];
  const standing = candidates.filter(({ live }) => !isCancelled(live));
  const isWhole = holdsExactly(
    desired,
    standing.map(({ live }) => live),
  );
  const declaredNow = new Map(desired.map((item) => [item.label, dateAndSize(item)]));
  const isAsRemembered = ({ live, was }: Known): boolean =>
    was !== undefined &&
    dateAndSize(was) === dateAndSize(live) &&
    (!isWhole || declaredNow.get(was.label) === dateAndSize(live));
  const moved = standing.filter((candidate) => !isAsRemembered(candidate));
  if (moved.length === 0) return [];

  const unmoved = standing.filter(isAsRemembered);
  const labels = new Set(isWhole ? unmoved.map(({ was }) => was?.label) : []);
  const left = isWhole
    ? desired.filter(({ label }) => !labels.has(label))
    : subtract<Item>(
        desired,
        unmoved.map(({ live }) => live),
        dateAndSize,
      );
  const open = groupBy(left as Desired[], dateAndSize);
  const formerHolders = groupBy(moved, ({ was }) => was && dateAndSize(was));
  const keys = new Set(desired.map(({ key }) => key));
  const pairs = new Map<Known, Desired>();
  const mayTake = (item: Desired, { live, was }: Known): boolean => {
    if (isWhole && (isSettled(live) || hasDetailsOf(item, live))) return true;
    // An item whose own declaration still stands was edited in Zuora, and that is to be undone.
    if (was && (open.get(dateAndSize(was))?.length || (was.key !== undefined && keys.has(was.key))))
      return false;
    const rivals = candidates.filter(
      (one) => item.key !== undefined && one.was?.key === item.key && !isCancelled(one.live),
    );
    const settledRivals = formerHolders
      .get(dateAndSize(item))
      ?.filter((one) => isSettled(one.live) && !pairs.has(one));
    return rivals.length === 0 && (isSettled(live) || !settledRivals?.length);
  };
  // One pair can free the next, as when every item has moved on a month.
  for (let found = -1; found < pairs.size;) {
    found = pairs.size;
    for (const candidate of moved.filter((one) => !pairs.has(one))) {
      const items = open.get(dateAndSize(candidate.live)) ?? [];
      const allowed = items.filter((item) => mayTake(item, candidate));
      const item =
        allowed.find(({ label }) => label === candidate.was?.label) ??
        allowed.find((one) => hasDetailsOf(one, candidate.live)) ??
        allowed[0];
      if (item) pairs.set(candidate, items.splice(items.indexOf(item), 1)[0] ?? item);
    }
  }
  return [...pairs].map(([candidate, item]) => [item, candidate]);
}

/** Whether the items that are not cancelled have just the declared dates and amounts. */
export function holdsExactly(desired: readonly Item[], items: readonly LiveItem[]): boolean {
  const standing = items.filter((item) => !isCancelled(item));
  return desired.length === standing.length && subtract<Item>(desired, standing, dateAndSize).length === 0;
}
