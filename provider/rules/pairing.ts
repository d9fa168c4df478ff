import { groupBy } from "../core/lists";
import { nearestInOrder } from "./alignment";
import { heldAsDeclared, holdsExactly, type Candidate } from "./held-as-declared";
import {
  dateAndSize,
  isCancelled,
  isLinked,
  isPending,
  isSettled,
  hasLinksOf,
  nameOf,
  sizeOf,
  type DesiredItem,
  type Item,
  type LiveItem,
  type Pair,
} from "./items";
import { previewedLabels, type PlanContext } from "./plan";
import { readdedInZuora, withStandingDeclarations } from "./readded";
import { pairTwins } from "./twins";

type KeyOf = (item: Item) => string | undefined;

/** Of equal items, the one that the program keeps is the one that it could not remove. */
const preference = (live: LiveItem): number => (isSettled(live) ? 0 : isPending(live) ? 1 : 2);

/**
 * Pairs declared items with items in Zuora, in passes from the surest to the loosest.
 *
 * A remembered item is matched on how it was declared, whatever has happened to it since. So a run that
 * was cut short finds the same pairs again, and a payment that Zuora collected or an agent cancelled
 * during review meets the edit that was meant for it, instead of being added anew.
 */
export function pairItems<Desired extends DesiredItem, Live extends LiveItem>(
  desired: readonly Desired[],
  lastDesired: readonly Desired[],
  items: readonly Live[],
  { last, recovering, progress }: PlanContext,
): Pair<Desired, Live>[] {
  type Known = Candidate<Desired, Live>;
  type SideOf = (candidate: Known) => Item | undefined;
  type Join = (wanted: Desired[], group: Known[]) => void;

  const byLabel = new Map(last && lastDesired.map((item) => [item.label, item]));
  const wasById = new Map(last?.record.bindings.map(([label, id]) => [id, byLabel.get(label)]));
  const readded = readdedInZuora(desired, items, wasById);
  for (const [cancelled, added] of readded) {
    wasById.set(added.id, wasById.get(cancelled.id));
    wasById.delete(cancelled.id);
  }
  const free = new Set(
    items.map((live): Known => ({
      live,
      was: wasById.get(live.id),
      date: (wasById.get(live.id) ?? live).date,
    })),
  );
  // What was cancelled on the way does not matter, if the rest is as declared.
  const isAsDeclared = items.some(isCancelled) && holdsExactly(desired, items);
  const irrelevant = [...free].filter(({ live }) => (isAsDeclared ? isCancelled(live) : readded.has(live)));
  for (const candidate of irrelevant) free.delete(candidate);
  const pairs = new Map<Desired, Known>();
  const pair = (item: Desired, candidate: Known | undefined): void => {
    if (candidate && !pairs.has(item) && free.delete(candidate)) pairs.set(item, candidate);
  };

  const equal: Join = (wanted, group) => {
    const chosen = group.sort((a, b) => preference(a.live) - preference(b.live)).slice(0, wanted.length);
    for (const [item, candidate] of pairTwins(wanted, chosen)) pair(item, candidate);
  };
  const nearest: Join = (wanted, group) => {
    for (const [item, candidate] of nearestInOrder(wanted, group)) pair(item, candidate);
  };
  const pass = (
    keyOf: KeyOf,
    sideOf: SideOf,
    join: Join,
    admits: (item: Desired) => boolean = () => true,
  ): void => {
    const wanted = groupBy(desired, (item) => (pairs.has(item) || !admits(item) ? undefined : keyOf(item)));
    const groups = groupBy(wanted.size > 0 ? free : [], (candidate) => {
      const side = sideOf(candidate);
      return side && keyOf(side);
    });
    for (const [key, some] of wanted) join(some, groups.get(key) ?? []);
  };
  // Two different keys name two different items. A new key also sets an item apart from a cancelled one.
  const loosePass = (keyOf: KeyOf, sideOf: SideOf, join: Join): void => {
    const isOpen = ({ was, live }: Known): boolean =>
      was?.key === undefined && (!isCancelled(live) || join === equal);
    pass(keyOf, sideOf, join, ({ key }) => key === undefined);
    pass(keyOf, (candidate) => (isOpen(candidate) ? sideOf(candidate) : undefined), join);
  };
  const asDeclared: SideOf = ({ was, live }) => was ?? live;
  const inZuora: SideOf = ({ live }) => live;
  const movable: SideOf = ({ was, live }) => was ?? (isPending(live) ? live : undefined);

  const previewed = previewedLabels({ progress });
  const byPreviewedLabel = new Map(progress && [...free].map((one) => [previewed.get(one.live.id), one]));
  for (const item of desired) pair(item, byPreviewedLabel.get(item.label));
  const kept = new Set(pairs.keys());

  const rest = desired.filter((item) => !kept.has(item));
  for (const [item, candidate] of heldAsDeclared(rest, [...free])) pair(item, candidate);
  pass(({ key }) => key, asDeclared, equal);
  // Payments that are linked already show which of two equal items is meant.
  pass(
    dateAndSize,
    inZuora,
    (wanted, group) => {
      for (const item of wanted)
        pair(
          item,
          group.find((one) => free.has(one) && hasLinksOf(item, one.live)),
        );
    },
    isLinked,
  );
  if (last && lastDesired.some(isLinked)) {
    // Otherwise removing a linked item would read as unlinking it, and removing its twin.
    pass(
      dateAndSize,
      (one) => (isLinked(one.was) ? undefined : asDeclared(one)),
      equal,
      (item) => !isLinked(item),
    );
  }
  pass(dateAndSize, asDeclared, equal);
  pass(dateAndSize, inZuora, equal);
  loosePass(nameOf, asDeclared, equal);
  loosePass(({ date }) => date, asDeclared, equal);
  loosePass(({ date }) => date, inZuora, equal);
  loosePass(sizeOf, movable, nearest);
  loosePass(() => "", movable, nearest);
  // With the record lost, a cancelled or settled item may be a missing one that was moved first. Guessing so charges less.
  if (recovering) pass(sizeOf, ({ live }) => (isPending(live) ? undefined : live), equal);
  // Different passes may have paired the members of one set of twins, each without regard to the others.
  const twins = groupBy(pairs, ([item, { live }]) =>
    item.key === undefined && !kept.has(item) ? `${dateAndSize(item)} ${dateAndSize(live)}` : undefined,
  );
  for (const set of [...twins.values()].filter(({ length }) => length > 1)) {
    for (const [item, candidate] of set) if (pairs.delete(item)) free.add(candidate);
    equal(
      set.map(([item]) => item),
      set.map(([, candidate]) => candidate),
    );
  }

  const paired: Pair<Desired, Live>[] = [
    ...desired.map((item) => {
      const { live, was } = pairs.get(item) ?? { was: byLabel.get(item.label) };
      return { desired: item, live, was };
    }),
    ...[...free, ...irrelevant].map(({ live, was }) => ({ live, was })),
  ];
  return withStandingDeclarations(paired, byLabel);
}
