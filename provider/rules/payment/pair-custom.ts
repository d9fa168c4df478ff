import { labelsOf } from "../../core/inputs";
import { compareText } from "../../core/json";
import { exceeds } from "../../core/money";
import { byDate, isPending, isSettled } from "../items";
import { pairItems } from "../pairing";
import { mayRepeat } from "../settled";
import { CUSTOM_WORDS } from "../wording";
import type { LivePaymentSchedule } from "./live";
import {
  desiredPayment,
  pairableItems,
  type DesiredPayment,
  type Pairing,
  type PaymentContext,
  type PaymentPair,
} from "./model";
import type { PaymentDeclaration } from "./schema";

function declaredPayments(declaration: PaymentDeclaration): DesiredPayment[] {
  const items = declaration.items ?? [];
  const labels = labelsOf(items);
  return items
    .map((item, index) => {
      const { key, scheduledDate: date, amount } = item;
      return desiredPayment(declaration, { label: labels[index] ?? "", key, date, amount }, item);
    })
    .sort((a, b) => byDate(a, b) || compareText(a.label, b.label));
}

export function pairCustom(
  declaration: PaymentDeclaration,
  live: LivePaymentSchedule | undefined,
  context: PaymentContext,
): Pairing {
  const { last } = context;
  const desired = declaredPayments(declaration);
  const lastDesired =
    !last || last.declaration === declaration ? desired : declaredPayments(last.declaration);
  const pairs = pairItems(desired, lastDesired, pairableItems(live, context), context);
  return {
    pairs: withOneKeptOpen(pairs),
    refusals: possibleRepeats(pairs, context),
    notices: [],
    skippedInZuora: [],
  };
}

/** An undeclared payment that Zuora has taken may be the very one that the program now asks for under another date. */
function possibleRepeats(pairs: readonly PaymentPair[], { last }: PaymentContext): string[] {
  // Moving or raising an item that was never ours asks for new money just as adding one does.
  const asked = pairs.flatMap(({ desired, live, was }) => {
    if (!desired || was || desired.linkedPayments.length > 0) return [];
    const isNew =
      !live || (isPending(live) && (desired.date !== live.date || exceeds(desired.amount, live.amount)));
    return isNew ? desired.amount : [];
  });
  return pairs.flatMap(({ desired, live, was }) => {
    if (desired || was || !live || !isSettled(live)) return [];
    const isSuspect = last
      ? !last.record.others.includes(live.id) && asked.includes(live.amount)
      : asked.length > 0;
    return isSuspect ? mayRepeat(live, CUSTOM_WORDS) : [];
  });
}

/** Zuora may close a schedule whose last pending item is cancelled, and then take no new ones. So that item is reused. */
function withOneKeptOpen(pairs: PaymentPair[]): PaymentPair[] {
  const pending = pairs.filter(({ live }) => live && isPending(live));
  const addition = pairs.find(({ live }) => !live);
  const reused = pending.at(-1);
  if (!addition || !reused || pending.some(({ desired }) => desired)) return pairs;
  return pairs
    .filter((pair) => pair !== reused)
    .map((pair) => (pair === addition ? { ...reused, desired: addition.desired } : pair));
}
