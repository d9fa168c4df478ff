import { isDeepStrictEqual } from "node:util";
import { dayNumber, type IsoDate } from "../../core/dates";
import type { Notice } from "../../core/report";
import { counted } from "../../core/text";
import { byDate, isCancelled, isSettled, termsOf } from "../items";
import type { DraftNotice, Objections } from "../plan";
import { undeclaredNotice } from "../settled";
import { RECURRING_WORDS, theItem, whatHappened } from "../wording";
import type { LivePaymentSchedule } from "./live";
import { pairableItems, type PaymentContext } from "./model";
import { skippedNotice } from "./notices";
import type { AssignedItems } from "./original-dates";
import { Recurrence } from "./recurrence";
import type { RecurringDeclaration } from "./schema";

interface Layout {
  declaration: RecurringDeclaration;
  recurrence: Recurrence;
  live: LivePaymentSchedule | undefined;
  assigned: AssignedItems;
  /** The original dates that are still to come. */
  dates: IsoDate[];
  /** For an overridden date that was skipped in Zuora, the date that took its override. */
  copies: ReadonlyMap<IsoDate, IsoDate>;
  context: PaymentContext;
}

const SHORTEST_PERIOD_DAYS = { Monthly: 28, BiWeekly: 14, Weekly: 7 };

/** What is wrong with recurring terms, given what has happened, and what their author would not expect. */
export function reviewRecurring(layout: Layout): Objections & { ofSettled: Objections } {
  const { declaration, live, assigned, dates, context } = layout;
  const end = [...assigned.used.flatMap(({ originalDate }) => originalDate ?? []), ...dates].reduce(
    (latest, date) => (date > latest ? date : latest),
    declaration.startDate,
  );
  const history = reviewSettledCount(layout);
  const skips = assigned.skippedInZuora
    .filter((date) => date <= end)
    .map((date) =>
      skippedNotice(date, live, context.today, layout.copies.get(date), canUndoSkip(date, layout)),
    );
  return {
    refusals: [...history.refusals, ...(context.progress ? [] : strayDates(layout, end))],
    notices: [...history.notices, ...skips, ...withNoEffect(layout), ...unevenGap(layout)],
    ofSettled: history,
  };
}

/** That moves the last payment to the skipped date, so it must have that date's override and no other. */
function canUndoSkip(date: IsoDate, { declaration, dates, copies }: Layout): boolean {
  const last = dates.at(-1) ?? "";
  if (declaration.overrides?.[last]) return false;
  return copies.has(date) ? copies.get(date) === last : ![...copies.values()].includes(last);
}

function reviewSettledCount({ declaration, assigned, context: { last } }: Layout): Objections {
  const settled = assigned.used.filter(({ live }) => isSettled(live));
  const refusals: string[] = [];
  const notices: DraftNotice[] = [];
  if (
    settled.length > declaration.occurrences &&
    declaration.occurrences < (last?.declaration.occurrences ?? 0)
  ) {
    refusals.push(
      `occurrences is ${declaration.occurrences}, but ${settled.length} payments are settled. Restore occurrences: ${settled.length} or more.`,
    );
  } else
    notices.push(
      ...settled.slice(declaration.occurrences).map(({ live }) => undeclaredNotice(live, RECURRING_WORDS)),
    );

  for (const { live, originalDate = "" } of settled.filter((item) =>
    declaration.skip?.includes(item.originalDate ?? ""),
  )) {
    if (last && !last.declaration.skip?.includes(originalDate)) {
      refusals.push(
        `${theItem(live)} ${whatHappened(live)}, so it is too late to skip it. Remove "${originalDate}" from skip.`,
      );
    } else {
      const message = `${whatHappened(live)}, though the program skips it`;
      notices.push({
        code: "settled-on-other-terms",
        item: termsOf(live),
        message,
        difference: { itemIds: [live.id] },
      });
    }
  }
  return { refusals, notices };
}

function strayDates({ declaration, recurrence, live, assigned, context }: Layout, end: IsoDate): string[] {
  const usedDates = new Set(assigned.used.map(({ originalDate }) => originalDate));
  // Accepting that the last payment was cancelled leaves its date in skip, after the new end.
  const hasCancelled = [...pairableItems(live, context), ...(live?.items ?? [])].some(isCancelled);
  // A payment that was cancelled under earlier terms is accepted by the date that it had then.
  const formerDates = new Set([
    ...(context.last?.record.bindings.map(([label]) => label) ?? []),
    ...(context.last?.declaration.skip ?? []),
  ]);
  const named = [
    ...(declaration.skip ?? [])
      .filter((date) => date > context.today || !formerDates.has(date))
      .map((date) => ({
        list: "skip",
        date,
        mayBeLater:
          hasCancelled || context.isReplacement === true || context.last?.declaration.skip?.includes(date),
      })),
    ...Object.keys(declaration.overrides ?? {}).map((date) => ({
      list: "overrides",
      date,
      mayBeLater: false,
    })),
    ...(declaration.nextDueDate === undefined
      ? []
      : [{ list: "nextDueDate", date: declaration.nextDueDate, mayBeLater: true }]),
  ];
  return named
    .filter(
      ({ date, mayBeLater }) =>
        date >= context.today &&
        !usedDates.has(date) &&
        !((mayBeLater === true || date <= end) && recurrence.has(date)),
    )
    .map(({ list, date }) => {
      const advice =
        date > end
          ? `The last is ${end}.`
          : `The nearest is ${recurrence.nearest(date) ?? declaration.startDate}.`;
      return `${list}: ${date} is not one of the schedule's dates. ${advice} Correct it or remove it.`;
    });
}

/** Silence would say that the change took effect. */
function withNoEffect({ declaration, recurrence, assigned: { used }, dates, context }: Layout): Notice[] {
  const { last, today, recovering } = context;
  const notice = (message: string, remedy?: string): Notice => ({ code: "no-effect", message, remedy });
  if (
    dates.length === 0 &&
    used.every(
      ({ live, originalDate = live.date }) =>
        originalDate < declaration.startDate && !recurrence.nearest(originalDate),
    )
  ) {
    const message = `payments before ${declaration.startDate} have used up all ${declaration.occurrences} occurrences, so nothing is collected on these terms`;
    return [
      notice(
        message,
        "To collect on them, declare them under a new resource name. Otherwise remove the resource.",
      ),
    ];
  }
  if (recovering) return [];
  const known = new Set([...dates, ...used.map(({ originalDate }) => originalDate)]);
  const was = last?.declaration;
  const isPast = (date: IsoDate): boolean => date < today && !known.has(date);
  const unskipped = (was?.skip ?? []).filter(
    (date) => isPast(date) && recurrence.has(date) && !declaration.skip?.includes(date),
  );
  const stray = [
    ...(declaration.skip ?? []).filter(
      (date) => isPast(date) && !recurrence.has(date) && !was?.skip?.includes(date),
    ),
    ...Object.keys(declaration.overrides ?? {}).filter(
      (date) => isPast(date) && !isDeepStrictEqual(declaration.overrides?.[date], was?.overrides?.[date]),
    ),
  ];
  const changed =
    was && dates.length === 0
      ? (["amount", "startDate", "period", "nextDueDate"] as const).filter(
          (term) => was[term] !== declaration[term],
        )
      : [];
  return [
    ...unskipped.map((date) =>
      notice(`${date} has passed, so it stays skipped, and its payment stays at the end of the schedule`),
    ),
    ...stray.map((date) => notice(`${date} has passed and has no payment, so naming it changes nothing`)),
    ...(changed.length > 0
      ? [notice(`no payment is still to come, so the new ${changed.join(" and ")} changes nothing`)]
      : []),
  ];
}

/** After a change of payment day, the nearest date may follow the last payment closely, or leave a month out. */
function unevenGap({ declaration, recurrence, assigned, dates: [label], context }: Layout): Notice[] {
  const previous = assigned.used
    .map(({ live }) => live)
    .filter(isSettled)
    .sort(byDate)
    .at(-1)?.date;
  const isNew =
    assigned.hasNewRecurrence ||
    (context.last && context.last.declaration.nextDueDate !== declaration.nextDueDate);
  if (!isNew || previous === undefined || label === undefined) return [];
  const next = declaration.overrides?.[label]?.scheduledDate ?? label;
  const days = dayNumber(next) - dayNumber(previous);
  // A payment that was collected ahead of its date leaves no gap to speak of.
  if (days < 0) return [];
  const earlier = recurrence.firstAfter(previous);
  const leavesMonthOut =
    declaration.period === "Monthly" &&
    !declaration.nextDueDate &&
    earlier < next &&
    earlier > context.today &&
    ![previous, next].some((date) => date.startsWith(earlier.slice(0, 7)));
  if (
    days >= SHORTEST_PERIOD_DAYS[declaration.period] &&
    !(leavesMonthOut && !declaration.skip?.includes(earlier))
  )
    return [];
  const other = leavesMonthOut ? earlier : recurrence.firstAfter(label);
  const message = `the next payment, on ${next}, comes ${counted(days, "day")} after the one of ${previous}. To have it on ${other} instead, declare nextDueDate: "${other}"`;
  return [{ code: "uneven-gap", message }];
}
