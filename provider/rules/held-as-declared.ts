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
  const standing = candidates.filter(({ live }) => !isCancelled(live));
  const isAsRemembered = ({ live, was }: Known): boolean =>
    was !== undefined && dateAndSize(was) === dateAndSize(live);
  const moved = standing.filter((candidate) => !isAsRemembered(candidate));
  if (moved.length === 0 || !candidates.some(({ was }) => was)) return [];

  const unmoved = standing.filter(isAsRemembered).map(({ live }) => live);
  const open = groupBy(subtract<Item>(desired, unmoved, dateAndSize) as Desired[], dateAndSize);
  const isWhole =
    subtract<Item>(
      desired,
      standing.map(({ live }) => live),
      dateAndSize,
    ).length === 0 && desired.length === standing.length;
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
