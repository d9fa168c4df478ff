import { isDeepStrictEqual } from "node:util";
import { dateAndSize } from "../items";
import { theItem } from "../wording";
import type { LivePaymentSchedule } from "./live";
import type { ItemStep, Pairing, PaymentContext } from "./model";
import { pairRecurring } from "./pair-recurring";
import { isRecurring, type PaymentDeclaration } from "./schema";

/**
 * Zuora does not say whether an item is pending again once its payment is unlinked, and new terms apply to pending
 * items only. So an unlink is planned only if the schedule comes out the same either way.
 */
export function unlinkRefusals(
  declaration: PaymentDeclaration,
  live: LivePaymentSchedule | undefined,
  pairing: Pairing,
  steps: readonly ItemStep[],
  context: PaymentContext,
): string[] {
  const unlinked = steps.flatMap((step) =>
    step.action === "update" && step.unlink.length > step.link.length ? step.live : [],
  );
  if (!live || !unlinked[0] || !isRecurring(declaration)) return [];
  const items = live.items.map((item) => (unlinked.includes(item) ? { ...item, status: "Pending" } : item));
  const payments = ({ pairs }: Pairing): string[] =>
    pairs.flatMap(({ desired }) => (desired ? dateAndSize(desired) : [])).sort();
  if (isDeepStrictEqual(payments(pairing), payments(pairRecurring(declaration, { ...live, items }, context))))
    return [];
  return [
    `unlinking a payment may make ${theItem(unlinked[0])} due again, and the rest of this change depends on whether it does. ` +
      "First apply the change to linkedPayments alone, and then the rest.",
  ];
}
