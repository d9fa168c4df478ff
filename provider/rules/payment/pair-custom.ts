import { editsFor } from "../../core/fields";
import { labelsOf } from "../../core/inputs";
import { compareText } from "../../core/json";
import { exceeds } from "../../core/money";
import { matchItems, type Candidate, type Likeness } from "../match";
import type { LivePaymentItem, LivePaymentSchedule } from "./live";
import {
  desiredItem,
  isCancelled,
  isPending,
  isSettled,
  itemsWithDeleted,
  standingOf,
  type DesiredItem,
  type Pair,
  type Pairing,
  type PaymentContext,
} from "./model";
import type { PaymentDeclaration } from "./schema";
import { itemLine, theItem, whatHappened } from "./wording";

type Described = DesiredItem & Likeness;
type Known = Candidate & { live: LivePaymentItem; was?: Described };

function declaredItems(declaration: PaymentDeclaration): Described[] {
  const items = declaration.items ?? [];
  const labels = labelsOf(items);
  return items
    .map((item, index) => {
      const { key, scheduledDate: date, amount } = item;
      return Object.assign(
        desiredItem(declaration, { label: labels[index] ?? "", key, date, amount }, item),
        { size: amount, isLinked: Boolean(item.linkedPayments?.length) },
      );
    })
    .sort((a, b) => compareText(a.date, b.date) || compareText(a.label, b.label));
}

export function pairCustom(
  declaration: PaymentDeclaration,
  live: LivePaymentSchedule | undefined,
  context: PaymentContext,
): Pairing {
  const { last } = context;
  const desired = declaredItems(declaration);
  const declaredBefore =
    !last || last.declaration === declaration ? desired : declaredItems(last.declaration);
  const byLabel = new Map(declaredBefore.map((item) => [item.label, item]));
  const wasById = new Map(last?.record.bindings.map(([label, id]) => [id, byLabel.get(label)]));
  const others = new Set(last?.record.others);

  const candidates = itemsWithDeleted(live, context)
    .filter((item) => !(isCancelled(item) && others.has(item.id)))
    .map((item): Known => ({
      live: item,
      now: { date: item.date, size: item.amount },
      was: wasById.get(item.id),
      standing: standingOf(item),
    }));
  const matches = matchItems(desired, candidates, (item, { live: twin, was }) =>
    was ? item.label === was.label : fitsExactly(item, twin),
  );

  const matched = new Set(matches.values());
  // With the record lost, a cancelled item may be a missing one that was moved first. Guessing so charges less.
  for (const item of context.recovering ? desired.filter((one) => !matches.has(one)) : []) {
    const spare = candidates.filter(
      (candidate) => candidate.standing === "cancelled" && !matched.has(candidate),
    );
    const twin = spare.find((candidate) => candidate.now.size === item.amount);
    if (!twin) continue;
    matched.add(twin);
    matches.set(item, twin);
  }
  const pairs: Pair[] = [
    ...desired.map((item) => ({ desired: item, live: matches.get(item)?.live, was: matches.get(item)?.was })),
    ...candidates
      .filter((candidate) => !matched.has(candidate))
      .map(({ live: item, was }) => ({ live: item, was })),
  ];
  const refusals = possibleRepeats(pairs, context, others);
  return { pairs: withOneKeptOpen(pairs), refusals, notices: [], skippedInZuora: [] };
}

function fitsExactly(item: DesiredItem, live: LivePaymentItem): boolean {
  return (
    editsFor(item.fields, undefined, live.fields).length === 0 &&
    (item.linkedPayments.length > 0
      ? item.linkedPayments.every((id) => live.paymentIds.includes(id))
      : isPending(live))
  );
}

/** An undeclared payment that Zuora has taken may be the very one that the program now asks for under another date. */
function possibleRepeats(
  pairs: readonly Pair[],
  { last }: PaymentContext,
  others: ReadonlySet<string>,
): string[] {
  // Moving or raising an item that was never ours asks for new money just as adding one does.
  const asked = pairs.flatMap(({ desired, live, was }) => {
    if (!desired || was || desired.linkedPayments.length > 0) return [];
    const isNew =
      !live || (isPending(live) && (desired.date !== live.date || exceeds(desired.amount, live.amount)));
    return isNew ? desired.amount : [];
  });
  return pairs.flatMap(({ desired, live, was }) => {
    if (desired || was || !live || !isSettled(live)) return [];
    const isSuspect = last ? !others.has(live.id) && asked.includes(live.amount) : asked.length > 0;
    if (!isSuspect) return [];
    return (
      `${theItem(live)} ${whatHappened(live)} but is not declared, so this change may charge it again. ` +
      `Declare it with ${itemLine(live)}, and remove any item that stood for it.`
    );
  });
}

/** Zuora may close a schedule whose last pending item is cancelled, and then take no new ones. So that item is reused. */
function withOneKeptOpen(pairs: Pair[]): Pair[] {
  const pending = pairs.filter(({ live }) => live && isPending(live));
  const addition = pairs.find(({ live }) => !live);
  const reused = pending.at(-1);
  if (!addition || !reused || pending.some(({ desired }) => desired)) return pairs;
  return pairs
    .filter((pair) => pair !== reused)
    .map((pair) => (pair === addition ? { ...reused, desired: addition.desired } : pair));
}
