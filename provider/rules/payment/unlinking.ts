import { isDeepStrictEqual } from "node:util";
import { quoted } from "../../core/text";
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
  const moved = movedLink(steps);
  if (moved) return [moved];
  const unlinked = steps.flatMap((step) =>
    step.action === "update" && step.unlink.length > step.link.length ? step.live : [],
  );
  if (!live || !unlinked[0] || !isRecurring(declaration)) return [];
  const items = live.items.map((item) => (unlinked.includes(item) ? { ...item, status: "Pending" } : item));
  const payments = ({ pairs }: Pairing): string[] =>
    pairs.flatMap(({ desired }) => (desired ? `${desired.label} ${dateAndSize(desired)}` : [])).sort();
  if (isDeepStrictEqual(payments(pairing), payments(pairRecurring(declaration, { ...live, items }, context))))
    return [];
  return [
    `unlinking a payment may make ${theItem(unlinked[0])} due again, and the rest of this change depends on whether it does. ` +
      "First apply the change to linkedPayments alone, and then the rest.",
  ];
}

/** Zuora links a payment to one item only, and a run that stopped after the unlink would leave both due. */
function movedLink(steps: readonly ItemStep[]): string | undefined {
  const linked = new Set(
    steps.flatMap((step) =>
      step.action === "update" ? step.link : step.action === "add" ? step.desired.linkedPayments : [],
    ),
  );
  const [problem] = steps.flatMap((step) =>
    step.action === "update"
      ? step.unlink
          .filter((id) => linked.has(id))
          .map(
            (id) =>
              `payment ${quoted(id)} is linked to ${theItem(step.live)}, and the rest of this change depends on unlinking it. ` +
              "First apply its removal from linkedPayments alone, and then link it to the other item.",
          )
      : [],
  );
  return problem;
}
