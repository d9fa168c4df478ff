import { totalOf } from "../calendar";
import { fromTo, isInSameUnit, isSameMoney, isSettled } from "./change";
import { declaredCharges, isRecurring } from "./declared";
import { listed, without } from "./ledger";
import { demand } from "./violation";

const byId = ({ id }) => id;
const byDate = ({ date }) => date;

function isDeclaredBy(args) {
  const declared = declaredCharges(args).filter(({ originalDate }) => !(originalDate < args.nextDueDate));
  return (charge) => declared.some(({ date, size }) => date === charge.date && size === charge.size);
}

/** A payment under earlier terms that is due again comes under the present ones. */
function hasReopenedUnderOtherTerms({ args, before }, target) {
  const isDeclared = isDeclaredBy(args);
  const isReopened = ({ id }) => before.some((charge) => charge.id === id && charge.isPending);
  return target.some((charge) => isSettled(charge) && isReopened(charge) && !isDeclared(charge));
}

/** Negative if the update brought the total closer to the target's. */
function growthOfDifferenceInTotal({ before, after }, target) {
  // A surplus in one currency makes up for no shortfall in another.
  if (new Set([...before, ...target].map(({ currency = "USD" }) => currency)).size > 1) return 0;
  const difference = (charges) => Math.abs(totalOf(charges) - totalOf(target));
  return difference(after) - difference(before);
}

/** A date that was skipped in Zuora is respected, and so is the payment that this adds at the end. */
function areDatesNoFurther({ args, before, after }, target, skipped) {
  const isDeclared = isDeclaredBy(args);
  const kept = target.filter((charge) => !skipped.includes(charge));
  // One that was settled ahead of its date, under earlier terms, is not where these terms end.
  const end = target
    .filter((charge) => charge.isPending !== false || isDeclared(charge))
    .map(byDate)
    .sort()
    .at(-1);
  const difference = (charges, owedAtTheEnd) => {
    const extra = without(charges, kept, byDate);
    const atTheEnd = Math.min(skipped.length, extra.filter(({ date }) => date > end).length);
    return (
      extra.length - atTheEnd + without(kept, charges, byDate).length + Math.max(0, owedAtTheEnd - atTheEnd)
    );
  };
  // A cancelled item does not show whether it was skipped, and so whether a payment is owed at the end.
  return [0, Math.min(skipped.length, before.length - kept.length)].some(
    (owed) => difference(after, owed) <= difference(before, owed),
  );
}

/** Once a payment before nextDueDate is collected, the terms end sooner than they did at rest. */
function endsOnDeclaredDates({ args, after }) {
  return (
    args.nextDueDate !== undefined &&
    without(after, declaredCharges(args), byDate).length === 0 &&
    after.length === args.occurrences
  );
}

/** An update of an unchanged program leaves the total and the dates no further from it. */
export function repairIsWhole(change) {
  const { args, agreement, before, after, isUnchanged, isFinished, disturbance, schedulesBefore } = change;
  if (!isUnchanged || !isFinished || disturbance || change.isReplaced || !isInSameUnit(args, before)) return;
  const target = isRecurring(args) ? agreement.atRest : declaredCharges(args);
  if (!target || (isRecurring(args) && hasReopenedUnderOtherTerms(change, target))) return;
  const skipped = isRecurring(args) ? without(target, before, byId) : [];
  // A skip leaves a cancelled item, so one that is gone was deleted and then added again.
  const isGone = ({ id }) => !schedulesBefore.some(({ record }) => record.items.some((one) => one.id === id));
  if (skipped.every(isGone) && isSameMoney(after, target)) return;

  const growth = growthOfDifferenceInTotal(change, target);
  // A payment that was added in Zuora and collected uses up an occurrence, so a declared date has to go.
  const givesUpDate = growth < 0 && isRecurring(args) && without(before, target, byId).some(isSettled);
  demand(
    growth <= 0 && (givesUpDate || endsOnDeclaredDates(change) || areDatesNoFurther(change, target, skipped)),
    "partial-repair",
    () => `a repair went ${fromTo(change)}, which is further from the declared ${listed(target)}`,
  );
}
