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
export const TWIN_TESTS: ((item: DesiredItem, candidate: Candidate<DesiredItem, LiveItem>) => boolean)[] = [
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
