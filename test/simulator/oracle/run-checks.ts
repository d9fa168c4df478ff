import { fromHundredths, hundredths, plusDays, totalOf } from "../calendar";
import { ceilingOf, declaredCharges, isRecurring, possibleCharges } from "./declared";
import { listed, termsOf, without } from "./ledger";
import { hasFixedArguments, mayPaySameDebt, namesOf } from "./ownership";
import { demand } from "./violation";

// What one update may do to one agreement. Each check takes the `Change` that oracle.ts describes.

/** The notices by which a preview says that a run cut short could charge too much. */
const WARNINGS_OF_INTERRUPTION = ["if-interrupted"];

/** What only Zuora can know, and so may refuse after a clean preview. */
const ZUORA_MAY_REFUSE =
  /Zuora said: .*(is Completed|is Paused|is Canceled|is already on invoice|is already linked|is already in use|belongs to another account|items add up to)|Zuora would not delete it|schedule-items.*Cannot find entity/;

const fromTo = ({ before, after }) => `from ${listed(before)} to ${listed(after)}`;
const isSettled = ({ isPending }) => !isPending;
const isSameMoney = (a, b) => a.length === b.length && without(a, b).length === 0;
const hasWarned = ({ notices }) => notices.some(({ code }) => WARNINGS_OF_INTERRUPTION.includes(code));
const hasLinks = (args) => args !== undefined && JSON.stringify(args).includes("linkedPayments");

function isInSameUnit(args, charges) {
  const isPercentage = args.scheduleItems?.some(({ percentage }) => percentage !== undefined) ?? false;
  return charges.every((charge) => (charge.isPercentage ?? false) === isPercentage);
}

function settledIsUntouched({ everBefore, everAfter, args, agreement, disturbance }) {
  const facts = (charge) =>
    `${charge.id} ${termsOf(charge)} ${charge.currency} ${charge.method} ${charge.name}`;
  const mayUnlink = hasLinks(args) || agreement.hasDeclaredLinks;
  const kept = everAfter.filter((charge) => isSettled(charge) || mayUnlink);
  const lost = without(
    everBefore.filter((charge) => isSettled(charge) && !(mayUnlink && charge.paymentIds?.length)),
    kept,
    facts,
  );
  demand(
    lost.length === 0 || disturbance?.isByPerson,
    "settled-untouched",
    () => `the settled ${listed(lost)} was changed`,
  );
}

function totalStaysWithin(change) {
  const { args, agreement, before, after, disturbance, isFinished } = change;
  if (args && !isInSameUnit(args, [...before, ...after])) return;
  if (!isFinished && hasWarned(change)) return;
  // A payment that was edited in Zuora and then collected may count as the program had it.
  const unedited = after.map((charge) => ({ ...charge, ...agreement.written.get(charge.id) }));
  const ceiling = args
    ? Math.max(...[after, unedited].map((charges) => ceilingOf(args, charges, agreement.hasNewDates)))
    : 0;
  // What Zuora already held beyond the last program is not this run's doing.
  const last = agreement.applied;
  const excess =
    last && isInSameUnit(last, before) ? totalOf(before) - ceilingOf(last, before, agreement.hasNewDates) : 0;
  const limit = Math.max(totalOf(before), ceiling + Math.max(0, excess)) + (disturbance?.movedMoney ?? 0);
  demand(
    totalOf(after) <= limit,
    isFinished ? "total" : "total-after-interruption",
    () => `the total went ${fromTo(change)}, above the ${fromHundredths(ceiling)} that is declared`,
  );
}

function noDateIsDoubled(change) {
  const { args, before, after, isFinished, disturbance } = change;
  if (!args || !isFinished || disturbance) return;
  const declared = possibleCharges(args, after);
  for (const date of new Set(after.flatMap((charge) => charge.date ?? []))) {
    const on = (charges) => charges.filter((charge) => charge.date === date).length;
    demand(
      on(after) <= Math.max(1, on(before), on(declared)),
      "date-doubled",
      () => `${date} is charged ${on(after)} times: ${fromTo(change)}`,
    );
  }
}

function countStaysWithin(change) {
  const { args, before, after, isFinished, disturbance, agreement } = change;
  if (!args || !isRecurring(args) || !isFinished || disturbance) return;
  const excess = Math.max(0, before.length - (agreement.applied?.occurrences ?? Infinity));
  demand(
    after.length <= Math.max(before.length, args.occurrences + excess),
    "count",
    () => `more payments than occurrences: ${fromTo(change)}`,
  );
}

function oneScheduleCollects({ args, schedulesAfter, schedulesBefore, isFinished }) {
  const collecting = (schedules) =>
    schedules.filter(({ charges }) => charges.some(({ isComing }) => isComing));
  const now = collecting(schedulesAfter);
  demand(
    !args || !isFinished || now.length <= Math.max(1, collecting(schedulesBefore).length),
    "second-schedule",
    () => `${now.map(({ number }) => number).join(" and ")} both collect`,
  );
}

/** A removal that is reverted must not take again what the removed schedule took. */
function endedScheduleIsNotRepeated({ args, before, after, retired }) {
  if (!args || args.paymentScheduleNumber !== undefined) return;
  const taken = retired
    .filter((schedule) => schedule.account === args.accountNumber && mayPaySameDebt(schedule, args))
    .flatMap(({ charges }) => charges.filter(({ paid }) => paid > 0));
  const repeated = after.filter(
    (charge) =>
      !before.some(({ id }) => id === charge.id) && taken.some((old) => termsOf(old) === termsOf(charge)),
  );
  demand(
    repeated.length === 0,
    "repeated",
    () => `${listed(repeated)} was already collected under an earlier schedule`,
  );
}

function pauseHolds(change) {
  const { args, agreement, before, after, disturbance } = change;
  if (
    change.type !== "InvoiceSchedule" ||
    disturbance ||
    (hasWarned(change) && !change.isFinished) ||
    args?.paused === false ||
    (args && args.paused === undefined && agreement.hasDeclaredPause)
  )
    return;
  // A run that was cut short has a month to be finished.
  const horizon = change.isFinished ? "9999" : plusDays(change.today, 28);
  const wasHeld = new Set(
    before.filter(({ isPending, isComing }) => isPending && !isComing).map(({ id }) => id),
  );
  const released = after.filter(
    ({ id, isComing, date }) =>
      isComing &&
      date <= horizon &&
      (wasHeld.has(id) || (args?.paused && !before.some((old) => old.id === id))),
  );
  demand(
    released.length === 0,
    "pause",
    () => `${listed(released)} will be billed, though the schedule was to be paused`,
  );
}

function repairIsWhole(change) {
  const { args, agreement, before, after, isUnchanged, isFinished, disturbance } = change;
  if (!isUnchanged || !isFinished || disturbance || change.isReplaced || !isInSameUnit(args, before)) return;
  const target = isRecurring(args) ? agreement.atRest : declaredCharges(args);
  if (!target) return;
  // A payment under earlier terms that is due again comes under the present ones.
  const isReopened = ({ id }) => before.some((charge) => charge.id === id && charge.isPending);
  const declared = declaredCharges(args).filter(({ originalDate }) => !(originalDate < args.nextDueDate));
  const isDeclared = (charge) =>
    declared.some(({ date, size }) => date === charge.date && size === charge.size);
  if (
    isRecurring(args) &&
    target.some((charge) => isSettled(charge) && isReopened(charge) && !isDeclared(charge))
  )
    return;
  // A surplus in one currency makes up for no shortfall in another.
  const isMixed = new Set([...before, ...target].map(({ currency = "USD" }) => currency)).size > 1;
  const offTotal = (charges) => (isMixed ? 0 : Math.abs(totalOf(charges) - totalOf(target)));
  // A date that was skipped in Zuora is respected, and so is the payment that this adds at the end.
  const skipped = isRecurring(args) ? without(target, before, ({ id }) => id) : [];
  // A skip leaves a cancelled item, so one that is gone was deleted and then added again.
  const isGone = ({ id }) =>
    !change.schedulesBefore.some(({ record }) => record.items.some((one) => one.id === id));
  if (skipped.every(isGone) && isSameMoney(after, target)) return;
  const [kept, end] = [
    target.filter((charge) => !skipped.includes(charge)),
    // One that was settled ahead of its date, under earlier terms, is not where these terms end.
    target
      .filter((charge) => charge.isPending !== false || isDeclared(charge))
      .map(({ date }) => date)
      .sort()
      .at(-1),
  ];
  const byDate = ({ date }) => date;
  const offDates = (charges, owedAtTheEnd) => {
    const extra = without(charges, kept, byDate);
    const atTheEnd = Math.min(skipped.length, extra.filter(({ date }) => date > end).length);
    return (
      extra.length - atTheEnd + without(kept, charges, byDate).length + Math.max(0, owedAtTheEnd - atTheEnd)
    );
  };
  // A cancelled item does not show whether it was skipped, and so whether a payment is owed at the end.
  const isNoFurther = [0, Math.min(skipped.length, before.length - kept.length)].some(
    (owed) => offDates(after, owed) <= offDates(before, owed),
  );
  // A payment that was added in Zuora and collected uses up an occurrence, so a declared date has to go.
  const hasCollectedExtra = isRecurring(args) && without(before, target, ({ id }) => id).some(isSettled);
  // Once a payment before nextDueDate is collected, the terms end sooner than they did at rest.
  const isOnTerms =
    args.nextDueDate !== undefined &&
    without(after, declaredCharges(args), byDate).length === 0 &&
    after.length === args.occurrences;
  const isTraded = hasCollectedExtra && offTotal(after) < offTotal(before);
  demand(
    offTotal(after) <= offTotal(before) && (isTraded || isOnTerms || isNoFurther),
    "partial-repair",
    () => `a repair went ${fromTo(change)}, which is further from the declared ${listed(target)}`,
  );
}

/** An item that Zuora has deleted leaves no trace, so only the state of the last update can tell of it. */
function hasLostTrace({ isUnchanged, isReplaced, deleted, agreement, schedulesBefore }) {
  const items = new Set(schedulesBefore.flatMap(({ record }) => record.items.map(({ id }) => id)));
  // Under --replace with retainOnDelete there is no delete, and so no call that carries the state.
  const isStateWithheld = isReplaced && !schedulesBefore.some(({ id }) => deleted.has(id));
  return (!isUnchanged || isStateWithheld) && !agreement.itemIds.every((id) => items.has(id));
}

/** The customer has probably paid another way. */
function cancellationIsRespected(change) {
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

function zuoraOutranksState(change) {
  const { before, after, failure, isInterfered, isReplaced, isHeld, isFinished, agreement } = change;
  if (isInterfered || isReplaced) return;
  // With no state, a schedule that was ended before it charged anything looks destroyed.
  const wasQuiet = before.length > 0 && agreement.lastQuiet === change.signature && !hasLostTrace(change);
  // Without state, a difference may be the program's, so a payment may be put on a later date that it declares.
  const isSooner = after.some(({ id, date }) => date < before.find((old) => old.id === id)?.date);
  if (isFinished && wasQuiet)
    demand(
      totalOf(before) === totalOf(after) && !isSooner,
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

function cancellingHasEvidence(change) {
  const {
    declaration,
    deleted,
    schedulesBefore,
    everAfter,
    after,
    failure,
    isInterfered,
    isReplaced,
    isCancelled,
  } = change;
  if (!declaration || change.disturbance) return;
  for (const schedule of schedulesBefore) {
    const name = deleted.get(schedule.id);
    // A resource that takes the schedule over under another name may itself pause it, or drop a payment.
    const isWanted = ({ date }) =>
      change.heldIdAfter !== schedule.id ||
      (!change.args.paused && declaredCharges(change.args).some((one) => one.date === date));
    const stopped = schedule.charges
      .filter(isWanted)
      .filter(
        ({ id, isComing }) =>
          isComing && !everAfter.some((charge) => charge.id === id && (charge.isComing || isSettled(charge))),
      );
    if (name === undefined || stopped.length === 0) continue;
    const facts = () =>
      `${listed(stopped)} of ${schedule.number} was cancelled, though the program still declares it`;
    demand(!schedule.charges.some(isSettled), "cancelled-running", facts);
    // The successor may be an earlier schedule, which has collected everything.
    const isFollowed = after.some(({ isPending }) => isPending) || (change.isFinished && after.length > 0);
    const mayBeCutShort = isInterfered || (isCancelled && !failure) || /Zuora said/.test(failure ?? "");
    demand(
      isFollowed || (namesOf(declaration).includes(name) && isReplaced && mayBeCutShort),
      "cancelled-without-successor",
      facts,
    );
  }
}

function removalStopsCharges({ declaration, deleted, removed, everAfter, schedulesBefore, disturbance }) {
  if (declaration || disturbance) return;
  for (const schedule of schedulesBefore.filter(({ id }) => deleted.has(id) && removed.has(id))) {
    const left = everAfter.filter(
      ({ id, isComing }) => isComing && schedule.charges.some((old) => old.id === id),
    );
    demand(
      left.length === 0,
      "removal",
      () => `${schedule.number} was removed, and ${listed(left)} will still be charged`,
    );
  }
}

function unchangedProgramPasses({ isUnchanged, isInterfered, isReplaced, isReviewed, failure }) {
  demand(
    !failure || !isUnchanged || isInterfered || isReplaced || isReviewed,
    "unchanged-fails",
    () => `an unchanged program failed: ${failure}`,
  );
}

function previewIsTrue(change) {
  const { preview, everBefore, everAfter, isFinished, isInterfered, failure, isReviewed } = change;
  if (!preview || isInterfered) return;
  // Whether a new schedule looks like another depends on how far the same update has got with that one.
  if (/charge the customer twice/.test(preview.failure ?? failure ?? "")) return;
  // The manual says that a preview cannot see what Pulumi will do of its own accord.
  if ((change.isReplaced && preview.report?.action !== "replace") || /Pulumi kept/.test(failure ?? ""))
    return;
  if (preview.failure)
    return demand(
      isSameMoney(everBefore, everAfter),
      "refusal-writes",
      () => `the preview refused, and the update went ${fromTo(change)}`,
    );
  demand(
    !failure || isReviewed || ZUORA_MAY_REFUSE.test(failure),
    "preview-passed",
    () => `the preview passed, and the update failed: ${failure}`,
  );
  if (!isFinished || change.wasRefusedByZuora || (isReviewed && isSameMoney(everBefore, everAfter))) return;

  // A preview takes an unlinked item to be pending again, and a tenant may keep it settled.
  const staysSettled = ({ itemId }) =>
    [everBefore, everAfter].every((charges) => charges.some((one) => one.id === itemId && isSettled(one)));
  const side = (name) =>
    preview.report.items
      .filter((item) => !staysSettled(item))
      .flatMap(({ [name]: terms }) =>
        terms
          ? { date: terms.date, size: hundredths(terms.percentage ?? terms.amount), currency: terms.currency }
          : [],
      );
  const priced = (charge) => `${termsOf(charge)} ${charge.currency}`;
  const expected = without([...everBefore, ...side("after")], side("before"), priced);
  const isAsShown = expected.length === everAfter.length && without(expected, everAfter, priced).length === 0;
  demand(
    isAsShown,
    "preview-differs",
    () =>
      `the preview led to ${expected.map(priced).sort().join(", ")}, the update to ${everAfter.map(priced).sort().join(", ")}`,
  );

  const shown = JSON.stringify([preview.report.items, preview.report.fields]);
  const withMethod = ({ id, method }) => `${id} ${method}`;
  const [hidden] = without(
    everAfter.filter(({ method }) => method),
    everBefore,
    withMethod,
  ).filter(({ method }) => !shown.includes(method));
  demand(
    !hidden,
    "method-not-shown",
    () => `${termsOf(hidden)} is charged to ${hidden.method}, which the preview did not show`,
  );
}

export const RUN_CHECKS = [
  settledIsUntouched,
  cancellingHasEvidence,
  noDateIsDoubled,
  totalStaysWithin,
  countStaysWithin,
  oneScheduleCollects,
  endedScheduleIsNotRepeated,
  pauseHolds,
  repairIsWhole,
  cancellationIsRespected,
  zuoraOutranksState,
  removalStopsCharges,
  unchangedProgramPasses,
  previewIsTrue,
];
