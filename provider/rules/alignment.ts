import { dayNumber, type IsoDate } from "../core/dates";
import { byDate } from "./items";

interface Dated {
  date?: IsoDate;
}

const UNDATED = dayNumber("3000-01-01");

/** Pairs two lists so that date order is kept and the dates move by the fewest days in all. */
export function nearestInOrder<A extends Dated, B extends Dated>(one: A[], other: B[]): [A, B][] {
  if (one.length > other.length) return nearestInOrder(other, one).map(([b, a]) => [a, b]);
  const [few, many] = [one.toSorted(byDate), other.toSorted(byDate)];
  const days = (side: Dated[]): number[] =>
    side.map(({ date }) => (date === undefined ? UNDATED : dayNumber(date)));
  return alignment(days(few), days(many)).map((partner, index) => [few[index], many[partner]] as [A, B]);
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
