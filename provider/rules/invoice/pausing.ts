import type { IsoDate } from "../../core/dates";
import type { FieldChange, Notice } from "../../core/report";
import { isDueWithinMonth, isImminent } from "../calendar";
import { isPending } from "../items";
import { BLANKS, wasTried } from "../plan";
import { ifInterrupted } from "../wording";
import type { LiveInvoiceSchedule } from "./live";
import {
  PAUSED,
  type InvoiceCall,
  type InvoiceContext,
  type InvoicePlan,
  type Row,
  type UpdateCall,
} from "./model";
import type { InvoiceDeclaration } from "./schema";

/** Nothing if the program does not manage the pause. */
export function wantsPause(
  { paused }: InvoiceDeclaration,
  live: LiveInvoiceSchedule,
  { last, ignores }: InvoiceContext,
): boolean | undefined {
  if (last && last.declaration.paused === paused && ignores(["paused"])) return live.status === PAUSED;
  return paused ?? (last?.declaration.paused ? false : undefined);
}

export function planPause(
  declaration: InvoiceDeclaration,
  live: LiveInvoiceSchedule,
  rows: readonly Row[],
  update: UpdateCall | undefined,
  context: InvoiceContext,
): Pick<InvoicePlan, "fields" | "notices" | "calls" | "laterCalls" | "paused"> {
  const [before, wanted] = [live.status === PAUSED, wantsPause(declaration, live, context)];
  const { fields, notices } = describePause(declaration, live, rows, context);
  const risk = before
    ? "Zuora may take the update only while the schedule is running, and it is then paused again"
    : "the schedule is updated first, and a second call pauses it";
  const isExposed = update !== undefined && wanted === true;
  return {
    ...sequence(update, wanted, live, rows, context),
    fields,
    notices: [...notices, ...(isExposed ? runningMeanwhile(risk, rows, context.today) : [])],
    paused: { before, after: wanted ?? before },
  };
}

/** For a schedule that is meant to be paused, and runs between two calls. */
export function runningMeanwhile(risk: string, rows: readonly Row[], today: IsoDate): Notice[] {
  const date = rows.find(({ live }) => !live || isPending(live))?.date;
  return date !== undefined && isDueWithinMonth(date, today) ? [ifInterrupted(risk, date)] : [];
}

function describePause(
  declaration: InvoiceDeclaration,
  live: LiveInvoiceSchedule,
  rows: readonly Row[],
  context: InvoiceContext,
): { fields: FieldChange[]; notices: Notice[] } {
  const [isPaused, wanted] = [live.status === PAUSED, wantsPause(declaration, live, context)];
  if (wanted === undefined && isPaused && live.items.some(isPending)) {
    const resume =
      context.holdsRepairs && isAnyDue(declaration, live, context.today)
        ? "first end the other difference, since an item is due and would be billed as Zuora has it"
        : "set paused: false";
    const remedy = `To accept that, set paused: true. To resume it, ${resume}.`;
    return {
      fields: [],
      notices: [{ code: "paused-in-zuora", message: "the schedule was paused in Zuora", remedy }],
    };
  }
  if (wanted === undefined || wanted === isPaused) return { fields: [], notices: [] };
  const overdue = rows.filter(
    ({ date, live: item }) => date !== undefined && date <= context.today && (!item || isPending(item)),
  );
  return {
    fields: [
      {
        field: "paused",
        before: String(isPaused),
        after: String(wanted),
        drift: context.last?.declaration.paused === wanted,
      },
    ],
    notices: (wanted ? [] : overdue).map(({ date = "" }) => ({
      code: "overdue-on-resume",
      message: `the item of ${date} is due, so Zuora will bill it within an hour of resuming`,
    })),
  };
}

/** As declared or as Zuora has it. */
function isAnyDue(
  { scheduleItems }: InvoiceDeclaration,
  { items }: LiveInvoiceSchedule,
  today: IsoDate,
): boolean {
  const billed = new Set(items.flatMap((item) => (isPending(item) ? [] : item.date)));
  return [...items.map(({ date }) => date), ...scheduleItems.map(({ runDate }) => runDate)].some(
    (date) => date !== undefined && !billed.has(date) && isImminent(date, today),
  );
}

/**
 * A pause or resume waits until the update has been read back, so that nothing is billed on the old terms.
 * Zuora may refuse to update a paused schedule. It is then resumed for the update, if the pause is ours and
 * nothing is due, and paused again whether or not the update succeeds.
 */
function sequence(
  update: UpdateCall | undefined,
  wanted: boolean | undefined,
  live: LiveInvoiceSchedule,
  rows: readonly Row[],
  { progress, today }: InvoiceContext,
): Pick<InvoicePlan, "calls" | "laterCalls"> {
  const isPaused = live.status === PAUSED;
  const switches: InvoiceCall[] =
    wanted === undefined || wanted === isPaused ? [] : [{ kind: wanted ? "pause" : "resume" }];
  if (!update) return { calls: switches, laterCalls: 0 };

  const answersUnpaused = (progress?.attempts ?? []).filter(
    ({ call, result }) => call.kind === "update" && !call.whilePaused && result !== "unknown",
  ).length;
  const isHopeless = answersUnpaused >= (update.clears.length > 0 ? BLANKS.length : 1);
  if (wanted && !isPaused && isHopeless) return { calls: switches, laterCalls: 1 };

  const pending = [
    ...live.items.filter(isPending),
    ...rows.filter((row) => !row.live || isPending(row.live)),
  ];
  const isDue = pending.some(({ date }) => date !== undefined && isImminent(date, today));
  const mayResume = isPaused && wanted !== undefined && !isDue && answersUnpaused === 0;
  if (mayResume && wasTried(progress, "update", "rejected"))
    return { calls: [{ kind: "resume" }], laterCalls: 1 };
  return { calls: [update], laterCalls: switches.length };
}
