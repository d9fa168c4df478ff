import type { IsoDate } from "../core/dates";
import { groupBy, subtract } from "../core/lists";
import { exceeds, minus, spoken, sum, type Money } from "../core/money";
import { counted } from "../core/text";
import { dateAndSize, isSettled, sizeOf, type Item } from "./items";
import { beforeOf, isSettledRow, type LedgerRow } from "./ledger";
import type { Draft, PlanContext } from "./plan";
import { itemLine, theItem, whatHappened } from "./wording";

type Side = (row: LedgerRow) => Pick<Item, "date" | "amount" | "percentage"> | undefined;

const declared: Side = ({ desired, hasZuorasDate }) =>
  hasZuorasDate ? { ...desired, date: undefined } : desired;
const planned: Side = ({ after }) => after;
/** A settled item that is declared only now was not the last declaration's doing, nor an excess over it. */
const lastDeclared: Side = (row) => row.was ?? (isSettledRow(row) ? row.desired : undefined);

const itemsOn = (rows: readonly LedgerRow[], side: Side): NonNullable<ReturnType<Side>>[] =>
  rows.flatMap((row) => side(row) ?? []);
const totalOn = (rows: readonly LedgerRow[], side: Side): Money => sum(itemsOn(rows, side).map(sizeOf));
const datesOn = (rows: readonly LedgerRow[], side: Side): IsoDate[] =>
  itemsOn(rows, side).flatMap(({ date }) => date ?? []);

/** The rows of each currency, with the total that the declaration gives them. */
function byCurrency(
  { ledger, totalAmount }: Draft,
  { accountCurrency }: PlanContext,
): { currency: string; rows: LedgerRow[]; total: Money }[] {
  const currencyOf = (row: LedgerRow): string => {
    const named = row.desired?.fields.currency;
    return typeof named === "string" ? named : ((beforeOf(row) ?? row.after)?.currency ?? accountCurrency);
  };
  const groups = groupBy(ledger, (row) => currencyOf(totalAmount === undefined ? row : (ledger[0] ?? row)));
  return [...groups].map(([currency, rows]) => ({
    currency,
    rows,
    total: totalAmount ?? totalOn(rows, declared),
  }));
}

/**
 * The check that every plan ends in. A plan must not be what puts more payments on a date than the declaration
 * does, or what takes the total above the declaration's. Returns the facts if it would be.
 */
export function overcharge(draft: Draft, context: PlanContext): string | undefined {
  const { ledger, words, totalAmount, withoutRepairs } = draft;
  if (draft.items.length === 0) return undefined;
  const dates = datesOn(ledger, planned);
  const [undeclared, added] = [declared, beforeOf].map(
    (side) => new Set(subtract(dates, datesOn(ledger, side), String)),
  );
  const crowded = dates.find((date) => undeclared?.has(date) && added?.has(date));
  if (crowded !== undefined) {
    const count = (side: Side): number => datesOn(ledger, side).filter((date) => date === crowded).length;
    return `${crowded} would have ${counted(count(planned), words.noun)}, and the program has ${count(declared)} on that date`;
  }
  const groups = byCurrency(draft, context);
  // A repair that adds nothing would pass in the next run, so holding it now would only leave work for that.
  if (
    withoutRepairs &&
    groups.length === 1 &&
    !exceeds(totalOn(ledger, planned), totalOn(withoutRepairs, planned))
  )
    return undefined;
  // An item whose currency differs between Zuora and the program could otherwise leave the group that it belongs to.
  const whole = { currency: "", rows: ledger, total: sum(groups.map(({ total }) => total)) };
  for (const { currency, rows, total } of groups.length > 1 ? [...groups, whole] : groups) {
    const after = totalOn(rows, planned);
    // An excess that was there before is Zuora's doing. It has its own notice, and may stay but not grow.
    const hadOtherTotal = context.last && !context.unchanged && totalAmount === undefined;
    const excessBefore = minus(totalOn(rows, beforeOf), hadOtherTotal ? totalOn(rows, lastDeclared) : total);
    if (!exceeds(after, total) || !exceeds(minus(after, total), excessBefore)) continue;
    const shown = (size: string): string =>
      rows.some((row) => row.after?.percentage) ? `${size}%` : spoken(size, currency);
    return `the schedule would ${words.verb} ${shown(after)}, and ${totalAmount === undefined ? "the program's total" : "totalAmount"} is ${shown(total)}`;
  }
  return undefined;
}

/** An undeclared item that Zuora has settled may be the very one that the program now asks for under another date. */
export function possibleRepeats({ ledger, words }: Draft, { last }: PlanContext): string[] {
  const asked = ledger.flatMap(({ desired, live, was, after }) => {
    if (!desired || was || !after) return [];
    // Zuora fixes an invoice schedule's total. Elsewhere, moving or raising a stranger's item asks for new money too.
    const isNew =
      !live ||
      (words.verb === "collect" && (after.date !== live.date || exceeds(sizeOf(after), live.amount)));
    return isNew ? sizeOf(after) : [];
  });
  if (asked.length === 0) return [];
  const byTerms = groupBy(ledger, ({ live }) => live && dateAndSize(live));
  return ledger.flatMap(({ desired, live, was }) => {
    if (desired || was || !live || !isSettled(live)) return [];
    if (last && (last.record.others.includes(live.id) || !asked.includes(sizeOf(live)))) return [];
    const hasTwin = (byTerms.get(dateAndSize(live))?.length ?? 0) > 1;
    return (
      `${theItem(live, words)} ${whatHappened(live, words)} but is not declared, so this change may ${words.verb} it again. ` +
      `Declare it with ${itemLine(live, words)}, and remove any item that stood for it.` +
      (hasTwin ? " Zuora has another on the same terms, and each needs its own item." : "")
    );
  });
}

/** Whether `repaired` leaves the total or the dates further from the declaration than `held` does. */
export function isFurther(repaired: Draft, held: Draft, context: PlanContext): boolean {
  const totalsOff = (draft: Draft): Money[] =>
    byCurrency(draft, context).map(({ rows, total }) =>
      minus(totalOn(rows, planned), total).replace("-", ""),
    );
  const datesOff = ({ ledger }: Draft): number => {
    const [wanted, after] = [datesOn(ledger, declared), datesOn(ledger, planned)];
    return subtract(wanted, after, String).length + subtract(after, wanted, String).length;
  };
  return exceeds(sum(totalsOff(repaired)), sum(totalsOff(held))) || datesOff(repaired) > datesOff(held);
}
