import { counted } from "../../core/text";
import { isPending, removalOf, totalsOf } from "../items";
import { emptyPlan, wasTried } from "../plan";
import type { LiveInvoiceSchedule } from "./live";
import { PAUSED, withCurrency, type InvoiceContext, type InvoicePlan } from "./model";
import type { InvoiceDeclaration } from "./schema";

export function planInvoiceRemoval(
  live: LiveInvoiceSchedule,
  { accountCurrency, progress }: InvoiceContext,
): InvoicePlan {
  const pending = withCurrency(live, accountCurrency).items.filter(isPending);
  const isPaused = live.status === PAUSED;
  if (pending.length === live.items.length) {
    const message =
      "the charges probably return to ordinary billing, so the next bill run may invoice them in full";
    return emptyPlan({
      items: pending.map((item) => removalOf(item, "remove")),
      totals: totalsOf(pending, []),
      notices: [{ code: "ordinary-billing", message }],
      // A read just after a delete may still show the schedule.
      calls: wasTried(progress, "delete", "accepted")
        ? []
        : [...(isPaused ? [{ kind: "resume" as const }] : []), { kind: "delete" }],
    });
  }
  if (pending.length === 0) return emptyPlan();
  const message =
    "Zuora cannot delete a partly billed schedule, so it stays there, paused. A bill run can still pick it up";
  return emptyPlan({
    fields: isPaused ? [] : [{ field: "paused", before: "false", after: "true", drift: false }],
    totals: totalsOf(pending, pending),
    notices: [{ code: "left-paused", message }],
    calls: isPaused ? [] : [{ kind: "pause" }],
  });
}

export function replacementRefusals(
  _declaration: InvoiceDeclaration,
  { items }: LiveInvoiceSchedule,
): string[] {
  const billed = items.filter((item) => !isPending(item)).length;
  return billed > 0 ? [`it has ${counted(billed, "billed item")}, so Zuora cannot delete it`] : [];
}
