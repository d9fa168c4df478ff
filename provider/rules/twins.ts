import { isDeepStrictEqual } from "node:util";
import type { Candidate } from "./held-as-declared";
import {
  dateAndSize,
  hasDetailsOf,
  hasLinksOf,
  isLinked,
  isPending,
  isUnpaid,
  type DesiredItem,
  type LiveItem,
} from "./items";

const isDeclaredAlike = (item: DesiredItem, was: DesiredItem | undefined): boolean =>
  was !== undefined &&
  item.acceptUnpaid === was.acceptUnpaid &&
  isDeepStrictEqual([item.fields, item.linkedPayments], [was.fields, was.linkedPayments]);

/** Which of several equal items a declared one is, from the surest sign on. Their labels may swap when one is edited. */
const TWIN_TESTS: ((item: DesiredItem, candidate: Candidate<DesiredItem, LiveItem>) => boolean)[] = [
  (item, { live }) => isLinked(item) && hasLinksOf(item, live),
  (item, { live, was }) => item.acceptUnpaid === true && isUnpaid(live) && isDeclaredAlike(item, was),
  (item, { live }) => item.acceptUnpaid === true && isUnpaid(live) && hasDetailsOf(item, live),
  (item, { was }) => item.acceptUnpaid === true && isDeclaredAlike(item, was),
  (item, { live }) => item.acceptUnpaid === true && isUnpaid(live),
  (item, { was }) => was?.label === item.label && isDeclaredAlike(item, was),
  (item, { was }) => isDeclaredAlike(item, was) && dateAndSize(was ?? item) === dateAndSize(item),
  (item, { live }) => item.ownFields.length > 0 && hasDetailsOf(item, live),
  (item, { was }) => isDeclaredAlike(item, was),
  (item, { live }) => hasDetailsOf(item, live) && (isLinked(item) || isPending(live)),
  (item, { was }) => was?.label === item.label,
  () => true,
];

/** Pairs declared items with items in Zuora that their dates and amounts do not tell apart. */
export function pairTwins<Desired extends DesiredItem, Known extends Candidate<DesiredItem, LiveItem>>(
  wanted: readonly Desired[],
  candidates: readonly Known[],
): Map<Desired, Known> {
  const [pairs, free] = [new Map<Desired, Known>(), [...candidates]];
  for (const fits of wanted.length > 1 ? TWIN_TESTS : [() => true]) {
    for (const item of wanted.filter((one) => !pairs.has(one))) {
      const position = free.findIndex((one) => fits(item, one));
      for (const candidate of position === -1 ? [] : free.splice(position, 1)) pairs.set(item, candidate);
    }
  }
  return pairs;
}
