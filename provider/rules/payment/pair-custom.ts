import { labelsOf } from "../../core/inputs";
import { compareText } from "../../core/json";
import { byDate, isPending } from "../items";
import { pairItems } from "../pairing";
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
    refusals: [],
    notices: [],
    skippedInZuora: [],
  };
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
