import { fromHundredths, hundredths, totalOf } from "../calendar";
import { fromTo, hasLinks, isSameMoney, isSettled, ZUORA_MAY_REFUSE } from "./change";
import { ceilingOf, declaredCharges, possibleCharges } from "./declared";
import { termsOf } from "./ledger";
import { hasFixedArguments } from "./ownership";
import { demand } from "./violation";

// What Zuora holds decides an update, whatever Pulumi's state remembers.

/** An item that Zuora has deleted leaves no trace, so only the state of the last update can tell of it. */
function hasLostTrace({ isUnchanged, isReplaced, deleted, agreement, schedulesBefore }) {
  const items = new Set(schedulesBefore.flatMap(({ record }) => record.items.map(({ id }) => id)));
  // Under --replace with retainOnDelete there is no delete, and so no call that carries the state.
  const isStateWithheld = isReplaced && !schedulesBefore.some(({ id }) => deleted.has(id));
  return (!isUnchanged || isStateWithheld) && !agreement.itemIds.every((id) => items.has(id));
}

/** The customer has probably paid another way. */
export function cancellationIsRespected(change) {
  const { type, isSameProgram, before, after, disturbance } = change;
  if (type !== "PaymentSchedule" || !isSameProgram || disturbance || before.length === 0) return;
  if (hasLostTrace(change)) return;
  demand(
    after.length <= before.length || !change.isFinished,
    "cancellation-undone",
    () => `an unchanged program went ${fromTo(change)}`,
  );
}

function holdsDeclaration({ args, before, schedulesBefore, agreement }) {
  const [schedule, ...others] = schedulesBefore.filter(({ charges }) => charges.length > 0);
  if (!args || !schedule || others.length > 0 || !hasFixedArguments(schedule, args)) return false;
  const declared = declaredCharges(args);
  const named = [...(args.skip ?? []), ...Object.keys(args.overrides ?? {})];
  const last = declared.at(-1).originalDate;
  const fits = (charge) =>
    declared.some(
      (one) =>
        termsOf(one) === termsOf(charge) &&
        one.method === charge.method &&
        (one.currency ?? "USD") === charge.currency,
    );
  return (
    hundredths(args.totalAmount ?? fromHundredths(totalOf(before))) === totalOf(before) &&
    args.standalone === agreement.applied?.standalone &&
    // To take a declared number away is to ask for a replacement.
    (args.paymentScheduleNumber !== undefined || agreement.applied?.paymentScheduleNumber === undefined) &&
    String(args.orders) === String(schedule.record.orders) &&
    !hasLinks(args) &&
    !agreement.hasDeclaredLinks &&
    args.nextDueDate === undefined &&
    declared.every(({ size }) => size !== undefined) &&
    named.every(
      (date) =>
        date <= last &&
        possibleCharges({ ...args, skip: [] }, before).some(({ originalDate }) => originalDate === date),
    ) &&
    isSameMoney(before, declared) &&
    before.every((charge) => isSettled(charge) || fits(charge))
  );
}

export function zuoraOutranksState(change) {
  const { before, after, failure, isInterfered, isReplaced, isHeld, isFinished, agreement } = change;
  if (isInterfered || isReplaced) return;
  // With no state, a schedule that was ended before it charged anything looks destroyed.
  const wasQuiet = before.length > 0 && agreement.lastQuiet === change.signature && !hasLostTrace(change);
  // Without state, a difference may be the program's, so a payment may be put on a later date that it declares.
  const isSooner = after.some(({ id, date }) => date < before.find((old) => old.id === id)?.date);
  // A repair that was held may be made in part, if the payments then pair otherwise.
  const losesExcess = () =>
    totalOf(after) < totalOf(before) &&
    totalOf(after) === ceilingOf(change.args, after, agreement.hasNewDates);
  if (isFinished && wasQuiet)
    demand(
      (totalOf(before) === totalOf(after) || losesExcess()) && !isSooner,
      "state-matters",
      () => `with other state, a program that had nothing to do went ${fromTo(change)}`,
    );
  if (!holdsDeclaration(change)) return;
  demand(
    !isFinished || isSameMoney(before, after),
    "needless-write",
    () => `Zuora held what is declared, and went ${fromTo(change)}`,
  );
  // These are no part of the charges, and Zuora takes no change to them once all is billed.
  const isTooLate =
    [change.args, agreement.applied].some((args) => (args?.notes ?? args?.invoiceSeparately) !== undefined) &&
    /fully billed/.test(failure);
  demand(
    !failure || !isHeld || change.isReviewed || isTooLate || ZUORA_MAY_REFUSE.test(failure),
    "needless-refusal",
    () => `Zuora holds what is declared, and yet: ${failure}`,
  );
}
