import { isDeepStrictEqual } from "node:util";
import { groupBy } from "../core/lists";
import {
  dateAndSize,
  isCancelled,
  isLinked,
  isPending,
  type DesiredItem,
  type LiveItem,
  type Pair,
} from "./items";
import { isSettledRow } from "./ledger";

/**
 * The remembered items that were cancelled in Zuora and added again, each with the item that took its place. Terms that
 * the program still declares are left out, since the equal item may then be the work of a run that was cut short.
 */
export function readdedInZuora(
  desired: readonly DesiredItem[],
  items: readonly LiveItem[],
  wasById: ReadonlyMap<string, DesiredItem | undefined>,
): Map<LiveItem, LiveItem> {
  const cancelled = items.filter(isCancelled);
  if (cancelled.length === 0) return new Map();
  const declared = new Set(desired.map(dateAndSize));
  const added = groupBy(items, (item) =>
    isPending(item) && !wasById.has(item.id) ? dateAndSize(item) : undefined,
  );
  return new Map(
    cancelled.flatMap((item) => {
      const was = wasById.get(item.id);
      const successor = was && !declared.has(dateAndSize(was)) && added.get(dateAndSize(was))?.shift();
      return successor ? [[item, successor] as const] : [];
    }),
  );
}

/**
 * An item that was added in Zuora may stand for a declared one whose own item is gone, or was settled on other terms.
 * If that declaration has not changed, the program has neither asked for the one nor removed the other.
 */
export function withStandingDeclarations<Desired extends DesiredItem, Live extends LiveItem>(
  pairs: Pair<Desired, Live>[],
  lastByLabel: ReadonlyMap<string, Desired>,
): Pair<Desired, Live>[] {
  const holders = new Map(pairs.map((pair) => [pair.was, pair]));
  const released = new Set<Pair | undefined>();
  return pairs
    .map((pair) => {
      const { desired, was } = pair;
      const before = desired && !was && !isLinked(desired) ? lastByLabel.get(desired.label) : undefined;
      if (!before || !isDeepStrictEqual(before, desired)) return pair;
      const holder = holders.get(before);
      if (holder && (holder.desired ?? !isSettledRow(holder))) return pair;
      released.add(holder);
      return { ...pair, was: before };
    })
    .map((pair) => (released.has(pair) ? { live: pair.live } : pair));
}
