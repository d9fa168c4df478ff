import { dayNumber, type IsoDate } from "../core/dates";
import { groupBy } from "../core/lists";

/** What an item is recognised by. */
export interface Likeness {
  key?: string;
  name?: string;
  date?: IsoDate;
  /** An amount or a percentage. */
  size: string;
  /** The program links a payment to it. */
  isLinked?: boolean;
}

export interface Candidate {
  /** As it is in Zuora. */
  now: Likeness;
  /** As it was last declared, if it was. */
  was?: Likeness;
  standing: "settled" | "pending" | "cancelled";
}

/** Of equal items, the one that the program keeps is the one that it could not remove. */
const PREFERENCE = { settled: 0, pending: 1, cancelled: 2 };

const UNDATED = dayNumber("3000-01-01");

/**
 * Pairs declared items with items in Zuora, in passes from the surest to the loosest.
 *
 * A remembered item is matched on how it was declared, whatever has happened to it since. So a run that
 * was cut short finds the same pairs again, and a payment that Zuora collected or an agent cancelled
 * during review meets the edit that was meant for it, instead of being added anew.
 */
export function matchItems<D extends Likeness, C extends Candidate>(
  desired: readonly D[],
  candidates: readonly C[],
  fits: (item: D, candidate: C) => boolean,
): Map<D, C> {
  const pairs = new Map<D, C>();
  const taken = new Set<C>();
  const pair = (item: D, candidate: C): void => {
    pairs.set(item, candidate);
    taken.add(candidate);
  };

  const pairEqual = (items: D[], group: C[]): void => {
    const kept = group.sort((a, b) => PREFERENCE[a.standing] - PREFERENCE[b.standing]).slice(0, items.length);
    if (items.length > 1) {
      for (const item of items) {
        const twin = kept.find((candidate) => !taken.has(candidate) && fits(item, candidate));
        if (twin) pair(item, twin);
      }
    }
    const rest = kept.filter((candidate) => !taken.has(candidate));
    for (const item of items.filter((one) => !pairs.has(one))) {
      const candidate = rest.shift();
      if (candidate) pair(item, candidate);
    }
  };

  const pairNearest = (items: D[], group: C[]): void => {
    for (const [item, candidate] of nearestInOrder(items, group)) pair(item, candidate);
  };

  const pass = (
    keyOf: (likeness: Likeness) => string | undefined,
    sideOf: (candidate: C) => Likeness | undefined,
    join: (items: D[], group: C[]) => void,
    admits: (item: D) => boolean = () => true,
  ): void => {
    const wanted = groupBy(desired, (item) => (pairs.has(item) || !admits(item) ? undefined : keyOf(item)));
    if (wanted.size === 0) return;
    const groups = groupBy(candidates, (candidate) => {
      const side = taken.has(candidate) ? undefined : sideOf(candidate);
      return side && keyOf(side);
    });
    for (const [key, items] of wanted) {
      const group = groups.get(key);
      if (group) join(items, group);
    }
  };

  /** Two different keys name two different items. A new key also sets an item apart from a cancelled one. */
  const loosePass = (
    keyOf: (likeness: Likeness) => string | undefined,
    sideOf: (candidate: C) => Likeness | undefined,
    join: (items: D[], group: C[]) => void,
  ): void => {
    const keyless = (candidate: C): Likeness | undefined =>
      candidate.was?.key === undefined && (candidate.standing !== "cancelled" || join === pairEqual)
        ? sideOf(candidate)
        : undefined;
    pass(keyOf, sideOf, join, (item) => item.key === undefined);
    pass(keyOf, keyless, join);
  };

  const asDeclared = ({ was, now }: C): Likeness => was ?? now;
  const inZuora = ({ now }: C): Likeness => now;
  const movable = (candidate: C): Likeness | undefined =>
    candidate.was ?? (candidate.standing === "pending" ? candidate.now : undefined);
  const dateAndSize = ({ date, size, name }: Likeness): string => `${date ?? name ?? ""} ${size}`;

  pass(({ key }) => key, asDeclared, pairEqual);
  if (candidates.some(({ was }) => was?.isLinked)) {
    // Otherwise removing a linked item would read as unlinking it, and removing its twin.
    const unlinked = (candidate: C): Likeness | undefined =>
      candidate.was?.isLinked ? undefined : asDeclared(candidate);
    pass(dateAndSize, unlinked, pairEqual, (item) => !item.isLinked);
  }
  pass(dateAndSize, asDeclared, pairEqual);
  pass(dateAndSize, inZuora, pairEqual);
  loosePass(({ name }) => name, asDeclared, pairEqual);
  loosePass(({ date }) => date, asDeclared, pairEqual);
  loosePass(({ date }) => date, inZuora, pairEqual);
  loosePass(({ size }) => size, movable, pairNearest);
  loosePass(() => "", movable, pairNearest);
  return pairs;
}

function dayOf({ date }: Likeness): number {
  return date === undefined ? UNDATED : dayNumber(date);
}

function byDay<T>(values: T[], likenessOf: (value: T) => Likeness): { value: T; day: number }[] {
  return values.map((value) => ({ value, day: dayOf(likenessOf(value)) })).sort((a, b) => a.day - b.day);
}

/** The pairing that keeps date order and moves items by the fewest days in all. */
function nearestInOrder<D extends Likeness, C extends Candidate>(items: D[], candidates: C[]): [D, C][] {
  const left = byDay(items, (item) => item);
  const right = byDay(candidates, ({ was, now }) => was ?? now);
  const days = (side: { day: number }[]): number[] => side.map(({ day }) => day);
  const positions: [number, number][] =
    left.length <= right.length
      ? alignment(days(left), days(right)).map((j, i) => [i, j])
      : alignment(days(right), days(left)).map((i, j) => [i, j]);
  return positions.flatMap(([i, j]): [D, C][] => {
    const [item, candidate] = [left[i], right[j]];
    return item && candidate ? [[item.value, candidate.value]] : [];
  });
}

/** For each of the sorted `few`, the position of its partner among the sorted `many`. */
function alignment(few: number[], many: number[]): number[] {
  const width = many.length - few.length + 1;
  // Row i, column s: the least distance that places the first i of `few` having passed over at most s of `many`.
  const cost = new Float64Array((few.length + 1) * width);
  for (const [i, day] of few.entries()) {
    let best = Infinity;
    for (let s = 0; s < width; s++) {
      best = Math.min(best, (cost[i * width + s] ?? 0) + Math.abs(day - (many[i + s] ?? 0)));
      cost[(i + 1) * width + s] = best;
    }
  }
  const partners: number[] = [];
  let s = width - 1;
  for (let i = few.length; i > 0; i--) {
    while (s > 0 && cost[i * width + s - 1] === cost[i * width + s]) s--;
    partners[i - 1] = i - 1 + s;
  }
  return partners;
}
