import { fromHundredths, plusDays, totalOf } from "../calendar";
import { fromTo, hasLinks, isInSameUnit, isSettled } from "./change";
import { ceilingOf, declaredCharges, isRecurring, possibleCharges } from "./declared";
import { listed, termsOf, without } from "./ledger";
import { mayPaySameDebt, namesOf } from "./ownership";
import { previewIsTrue } from "./preview-check";
import { repairIsWhole } from "./repair-check";
import { cancellationIsRespected, zuoraOutranksState } from "./state-checks";
import { demand } from "./violation";

// What one update may do to one agreement. Each check takes the `Change` that oracle.ts describes.

/** The notices by which a preview says that a run cut short could charge too much. */
const WARNINGS_OF_INTERRUPTION = ["if-interrupted"];

const hasWarned = ({ notices }) => notices.some(({ code }) => WARNINGS_OF_INTERRUPTION.includes(code));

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

/** A skipped date that has passed stays skipped, though the program no longer lists it. */
function withPastSkips({ args, agreement, today }) {
  const past = agreement.applied?.skip?.filter((date) => date < today) ?? [];
  return { ...args, skip: [...(args.skip ?? []), ...past] };
}

function totalStaysWithin(change) {
  const { args, agreement, before, after, disturbance, isFinished } = change;
  if (args && !isInSameUnit(args, [...before, ...after])) return;
  if (!isFinished && hasWarned(change)) return;
  // A payment that was edited in Zuora and then collected may count as the program had it.
  const unedited = after.map((charge) => ({ ...charge, ...agreement.written.get(charge.id) }));
  const ceilings = (terms) =>
    [after, unedited].map((charges) => ceilingOf(terms, charges, agreement.hasNewDates));
  const ceiling = args ? Math.max(...[args, withPastSkips(change)].flatMap(ceilings)) : 0;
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
