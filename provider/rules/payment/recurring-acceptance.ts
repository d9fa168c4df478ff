import type { IsoDate } from "../../core/dates";
import type { JsonObject } from "../../core/json";
import { fixed, sum, type Money } from "../../core/money";
import { REMOVAL, valuesInZuora, type Acceptance, type Accepted, type AcceptedRow } from "../acceptance";
import { byDate, isCancelled, isPending, isSettled } from "../items";
import { inWords, objectLine } from "../wording";
import type { PaymentRow } from "./describe";
import { itemDefaults } from "./model";
import { recurrenceOf } from "./recurrence";
import type { Override, RecurringDeclaration } from "./schema";

type Row = AcceptedRow<PaymentRow>;

/** The payments that the program will have, each with its original date. */
type Layout = Map<Row, IsoDate>;

/**
 * The smallest change comes first. It leaves the provider to work out which payment is which, and so may come out
 * otherwise. The exact one gives every payment an original date, and states all that the terms do not.
 */
export function recurringAcceptances(
  declaration: RecurringDeclaration,
  accepted: Accepted<PaymentRow>,
): Acceptance<RecurringDeclaration>[] {
  const kept = accepted.rows.filter((row) => (row.isAccepted ? row.after : row.desired));
  if (kept.length === 0) return [REMOVAL];
  return (accepted.isWhole ? [false, true] : [false]).flatMap((isExact) => {
    const layout = layoutOf(declaration, kept, isExact);
    const skip = skipsFor(declaration, accepted, layout, isExact);
    const newSkips = skip.filter((date) => !declaration.skip?.includes(date));
    const oldSkips = (declaration.skip ?? []).filter((date) => !skip.includes(date));
    const { overrides, steps } = overridesFor(declaration, accepted.rows, layout, skip, newSkips, isExact);
    const growth = kept.length - declaration.occurrences;
    const count = Math.abs(growth) === 1 ? "one" : Math.abs(growth);
    const allSteps = [
      ...(newSkips.length > 0 ? [`add ${inQuotes(newSkips)} to skip`] : []),
      ...(oldSkips.length > 0 ? [`remove ${inQuotes(oldSkips)} from skip`] : []),
      ...steps,
      ...(growth === 0 ? [] : [`${growth > 0 ? "raise" : "lower"} occurrences by ${count}`]),
    ];
    if (allSteps.length === 0) return [];
    const totalAmount = declaration.totalAmount && totalOf(kept);
    return {
      text: inWords(allSteps, totalAmount === declaration.totalAmount ? undefined : totalAmount),
      declaration: { ...declaration, skip, overrides, occurrences: kept.length, totalAmount },
    };
  });
}

const inQuotes = (dates: readonly IsoDate[]): string => dates.map((date) => `"${date}"`).join(", ");
const latest = (dates: Iterable<IsoDate>): IsoDate => [...dates].reduce((a, b) => (a > b ? a : b), "");

/** The total is shared out around what Zuora has settled or cancelled. */
function totalOf(kept: readonly Row[]): Money {
  return sum(
    kept.flatMap(
      ({ isAccepted, desired, live, after }) =>
        (isAccepted ? after : live && !isPending(live) ? live : desired)?.amount ?? [],
    ),
  );
}

/** A payment that has no original date takes its own date if that is a free one, and otherwise one at the end. */
function layoutOf(declaration: RecurringDeclaration, kept: readonly Row[], isExact: boolean): Layout {
  const recurrence = recurrenceOf(declaration);
  const [layout, taken] = [new Map<Row, IsoDate>(), new Set<IsoDate>()];
  const place = (row: Row, date: IsoDate): void => void (layout.set(row, date), taken.add(date));
  const isFree = (date: IsoDate, { after }: Row): boolean =>
    recurrence.has(date) &&
    !taken.has(date) &&
    !(after && isPending(after) && date < (declaration.nextDueDate ?? ""));
  const unplaced = (): Row[] =>
    kept.filter((row) => !layout.has(row)).sort((a, b) => byDate(a.after ?? {}, b.after ?? {}));

  for (const row of kept)
    if (row.desired && (!isExact || isFree(row.desired.label, row))) place(row, row.desired.label);
  let date = latest(taken);
  for (const row of unplaced()) if (row.after && isFree(row.after.date, row)) place(row, row.after.date);
  for (const row of unplaced()) {
    do date = date === "" ? declaration.startDate : recurrence.firstAfter(date);
    while (!isFree(date, row) || declaration.skip?.includes(date));
    place(row, date);
  }
  return layout;
}

function skipsFor(
  declaration: RecurringDeclaration,
  { rows, skippedDates, isWhole }: Accepted<PaymentRow>,
  layout: Layout,
  isExact: boolean,
): IsoDate[] {
  const recurrence = recurrenceOf(declaration);
  const [taken, end] = [new Set(layout.values()), latest(layout.values())];
  const skip = new Set([...(declaration.skip ?? []), ...skippedDates]);
  for (const { desired, live } of rows.filter((row) => !layout.has(row)))
    if (desired && (desired.label < end || (live && isCancelled(live)))) skip.add(desired.label);
  // An empty date may be one that a payment under earlier terms stands for, or one that has its own notice.
  const namesEveryGap =
    isExact || (isWhole && !declaration.nextDueDate && [...taken].every((date) => recurrence.has(date)));
  const declaredEnd = namesEveryGap ? "" : latest(rows.flatMap(({ desired }) => desired?.label ?? []));
  for (let index = 0; recurrence.at(index) < end; index++)
    if (recurrence.at(index) > declaredEnd && !taken.has(recurrence.at(index)))
      skip.add(recurrence.at(index));
  for (const [row, date] of layout) if (row.isAccepted || isExact) skip.delete(date);
  return [...skip];
}

function overridesFor(
  declaration: RecurringDeclaration,
  rows: readonly Row[],
  layout: Layout,
  skip: readonly IsoDate[],
  newSkips: readonly IsoDate[],
  isExact: boolean,
): { overrides: Record<IsoDate, Override>; steps: string[] } {
  const overrides = new Map(Object.entries(declaration.overrides ?? {}));
  const steps: string[] = [];
  const theOverride = (date: IsoDate): string =>
    newSkips.length === 1 && newSkips[0] === date ? "its override" : `the override of "${date}"`;

  const inUse = new Set([...layout.keys()].map(({ overriddenOn }) => overriddenOn));
  const dropped = new Set(rows.map(({ overriddenOn }) => overriddenOn));
  for (const date of overrides.keys()) {
    if (inUse.has(date) || !(isExact || dropped.has(date) || skip.includes(date))) continue;
    overrides.delete(date);
    steps.push(`remove ${theOverride(date)}`);
  }
  const staying = new Set([...layout].flatMap(([row, date]) => (row.overriddenOn === date ? date : [])));
  for (const [{ overriddenOn: from = "", after }, to] of layout) {
    const override = overrides.get(from);
    if (!override || staying.has(from) || !(isExact || skip.includes(from))) continue;
    const isUnlinked = override.linkedPayments?.some((id) => !after?.paymentIds.includes(id));
    overrides.delete(from);
    overrides.set(to, {
      ...override,
      scheduledDate: undefined,
      ...(isUnlinked && { linkedPayments: undefined }),
    });
    steps.push(
      `move ${theOverride(from)} to "${to}" without any scheduledDate${isUnlinked ? " or linkedPayments" : ""}`,
    );
  }

  const entries = [...layout].flatMap(([row, date]) => {
    const stated =
      row.isAccepted || isExact ? toState(declaration, row, date, overrides.get(date), isExact) : {};
    if (Object.values(stated).every((value) => value === undefined)) return [];
    overrides.set(date, { ...overrides.get(date), ...stated });
    return `"${date}": ${objectLine(stated)}`;
  });
  if (entries.length > 0) steps.push(`declare overrides: { ${entries.sort().join(", ")} }`);
  return { overrides: Object.fromEntries(overrides), steps };
}

/** What an override must say, on top of what it does, for the payment to be as it is in Zuora. */
function toState(
  declaration: RecurringDeclaration,
  { desired, live, after, values }: Row,
  originalDate: IsoDate,
  override: Override | undefined,
  isExact: boolean,
): JsonObject {
  if (!after) return {};
  const byTerms = {
    date: override?.scheduledDate ?? originalDate,
    amount: override?.amount ?? declaration.amount,
  };
  const { date, amount } = (isExact ? undefined : desired) ?? byTerms;
  const [hasDate, hasAmount] = [date === after.date, amount === after.amount];
  // A settled payment is stated whole, so that the line can be checked against the notice.
  const isInFull = !(hasDate && hasAmount) && isSettled(after) && !isExact;
  return {
    ...((isInFull || !hasDate) && { scheduledDate: after.date }),
    ...((isInFull || !hasAmount) && { amount: fixed(after.amount, after.currency) }),
    ...(desired || !live ? values : valuesInZuora(itemDefaults(declaration), live)),
  };
}
