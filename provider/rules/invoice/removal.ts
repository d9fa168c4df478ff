import { addDays, nthDate } from "../../core/dates";
import { counted } from "../../core/text";
import { isDueWithinMonth } from "../calendar";
import { byDate, isPending, removalOf, sizeOf } from "../items";
import { untouched } from "../ledger";
import { emptyPlan, wasTried } from "../plan";
import type { LiveInvoiceSchedule } from "./live";
import { measureOf, PAUSED, withCurrency, type InvoiceContext, type InvoicePlan } from "./model";
import type { InvoiceDeclaration } from "./schema";
import { updateCall } from "./update-call";

const POSTPONED_MONTHS = 120;

export function planInvoiceRemoval(read: LiveInvoiceSchedule, context: InvoiceContext): InvoicePlan {
  const live = withCurrency(read, context.accountCurrency);
  const isPaused = live.status === PAUSED;
  const deletion = live.items.every(isPending) ? deletionCalls(live, context) : undefined;
  if (deletion) {
    const message =
      "the charges probably return to ordinary billing, so the next bill run may invoice them in full";
    const resumed =
      "Zuora deletes only a running schedule, so this one is resumed first, once no item is due for a month";
    return emptyPlan({
      ...deletion,
      items: live.items.map((item) => removalOf(item, "remove")),
      ledger: live.items.map((item) => ({ live: item })),
      paused: { before: isPaused, after: isPaused },
      notices: [
        { code: "ordinary-billing", message },
        ...(isPaused ? [{ code: "if-interrupted" as const, message: resumed }] : []),
      ],
    });
  }
  const ledger = live.items.map((item) => untouched({ live: item }));
  if (!live.items.some(isPending)) return emptyPlan({ ledger });
  const obstacle = live.items.every(isPending)
    ? "would delete the schedule only once it is resumed, which could bill it"
    : "cannot delete a partly billed schedule";
  return emptyPlan({
    ledger,
    paused: { before: isPaused, after: true },
    fields: isPaused ? [] : [{ field: "paused", before: "false", after: "true", drift: false }],
    notices: [
      {
        code: "left-paused",
        message: `Zuora ${obstacle}, so it stays there, paused. A bill run can still pick it up`,
      },
    ],
    calls: isPaused ? [] : [{ kind: "pause" }],
  });
}

/** A resumed schedule bills what is due within the hour, and the run may stop just then. Undefined if there is no safe way. */
function deletionCalls(
  live: LiveInvoiceSchedule,
  { today, progress }: InvoiceContext,
): Pick<InvoicePlan, "calls" | "laterCalls"> | undefined {
  // A read just after a delete may still show the schedule.
  if (wasTried(progress, "delete", "accepted")) return { calls: [], laterCalls: 0 };
  if (live.status !== PAUSED) return { calls: [{ kind: "delete" }], laterCalls: 0 };
  const dates = [live.nextRunDate, ...live.items.map(({ date }) => date)];
  if (!dates.some((date) => date !== undefined && isDueWithinMonth(date, today)))
    return { calls: [{ kind: "resume" }, { kind: "delete" }], laterCalls: 0 };
  if (!wasTried(progress, "update", "rejected") && !wasTried(progress, "update", "accepted")) {
    const farOff = nthDate(today, { months: POSTPONED_MONTHS }, 1);
    const rows = live.items.toSorted(byDate).map((item, index) => ({
      live: item,
      date: addDays(farOff, index),
      size: sizeOf(item),
      edits: [],
      drift: false,
    }));
    return { calls: [updateCall({ rows, edits: [] }, live, measureOf(live.items))], laterCalls: 2 };
  }
  return wasTried(progress, "delete", "rejected")
    ? undefined
    : { calls: [{ kind: "delete" }], laterCalls: 0 };
}

/** Zuora keeps a schedule's measure for life. Once billing has begun, the planner refuses a new one. */
export function fixedDifferences(
  { scheduleItems }: InvoiceDeclaration,
  last: InvoiceDeclaration | undefined,
  { items }: LiveInvoiceSchedule,
): string[] {
  const isNew =
    last && [last.scheduleItems, items].every((other) => measureOf(other) !== measureOf(scheduleItems));
  return isNew && items.every(isPending) ? ["measure (amounts or percentages)"] : [];
}

export function replacementRefusals(
  _declaration: InvoiceDeclaration,
  { items }: LiveInvoiceSchedule,
): string[] {
  const billed = items.filter((item) => !isPending(item)).length;
  return billed > 0 ? [`it has ${counted(billed, "billed item")}, so Zuora cannot delete it`] : [];
}
