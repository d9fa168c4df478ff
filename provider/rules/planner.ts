import { isDeepStrictEqual } from "node:util";
import { Advice, MATCH_ZUORA } from "./advice";
import { byDate, sizeOf } from "./items";
import { isFurther, overcharge, possibleRepeats } from "./last-check";
import { outcomeOf, untouched } from "./ledger";
import { EMPTY_RECORD, emptyPlan, type Draft, type ItemRecord, type Plan, type PlanContext } from "./plan";
import type { Declaration, LiveSchedule, Rules } from "./rules";
import { heldRepair } from "./wording";

const NOTICES_OF_WRITES = ["if-interrupted", "overdue-on-resume"];

/**
 * The one way to a plan, for a create, an update, a repair, a takeover or a replacement. A kind's rules draft it,
 * and this decides whether edits made in Zuora are undone or held, and whether the result may be written.
 */
export function planSchedule(
  rules: Rules,
  declaration: Declaration,
  live: LiveSchedule | undefined,
  context: PlanContext<Declaration>,
): Plan {
  const planOf = (declared: Declaration, given: PlanContext<Declaration>, cure?: () => string): Plan =>
    checkedPlan(
      (holdsRepairs) => {
        const drafted = rules.draft(declared, live, { ...given, holdsRepairs });
        return { ...drafted, holdsRepairs, outcome: outcomeOf(drafted.ledger) };
      },
      given,
      cure,
    );
  const replan = (edited: Declaration): Plan =>
    planOf(edited, { ...context, unchanged: false, rejection: undefined });
  const acceptZuoraFirst = (): string => {
    const before = context.last?.declaration ?? declaration;
    const asItIs = withNoWrite(planOf(before, { ...context, unchanged: context.last !== undefined }), []);
    return new Advice(rules, before, asItIs, replan).cureForAll() ?? MATCH_ZUORA;
  };
  const plan = planOf(declaration, context, acceptZuoraFirst);
  const isShown = !context.progress && plan.refusals.length === 0;
  return { ...plan, notices: new Advice(rules, declaration, plan, isShown ? replan : undefined).notices() };
}

/** Whether every write would undo an edit made in Zuora, so that the program's own change needs none. */
export function isOnlyRepair(
  rules: Rules,
  declaration: Declaration,
  live: LiveSchedule,
  context: PlanContext<Declaration>,
): boolean {
  return (
    context.unchanged ||
    (context.last !== undefined &&
      rules.draft(declaration, live, { ...context, holdsRepairs: true }).calls.length === 0)
  );
}

function checkedPlan(
  draft: (holdsRepairs: boolean) => Draft,
  context: PlanContext,
  cure?: () => string,
): Plan {
  // The first plan of an apply was checked, and `converge` stops if a later one has another outcome.
  const first = context.progress?.first;
  const plan = first
    ? withGuess(draft(first.holdsRepairs), first.record.isGuessed)
    : checked(draft, context, cure);
  if (context.rejection)
    return withNoWrite(plan, [context.rejection.reason], context.rejection.record ?? plan.record);
  // Nothing done in Zuora may fail a run whose program has not changed.
  return context.unchanged && plan.refusals.length > 0
    ? withNoWrite(plan, plan.refusals, context.last?.record)
    : plan;
}

function checked(draft: (holdsRepairs: boolean) => Draft, context: PlanContext, cure?: () => string): Draft {
  const repaired = draft(false);
  const repeats = possibleRepeats(repaired, context);
  const chosen = repeats.length > 0 ? repaired : repairedOrHeld(repaired, () => draft(true), context);
  const refusals = [...chosen.refusals, ...repeats];
  const excess = refusals.length === 0 && overcharge(chosen, context);
  if (!excess) return { ...chosen, refusals };
  const remedy =
    cure && !context.unchanged ? ` Undo this change, or first ${cure()}, and make the rest add up.` : "";
  return { ...chosen, refusals: [`with what Zuora holds, ${excess}.${remedy}`] };
}

/** An edit made in Zuora is undone whole, or as far as that brings the schedule closer to the program, or not at all. */
function repairedOrHeld(repaired: Draft, hold: () => Draft, context: PlanContext): Draft {
  // With the record lost, any change may be the undoing of an edit.
  if (![...repaired.items, ...repaired.fields].some(({ drift }) => drift || context.recovering))
    return repaired;
  const held = hold();
  if (
    isDeepStrictEqual([held.items, held.fields], [repaired.items, repaired.fields]) ||
    held.refusals.length > 0
  )
    return repaired;
  const weighed = overcharge(held, context) ? repaired : { ...repaired, withoutRepairs: held.ledger };
  const excess = overcharge(weighed, context);
  const isGuessed =
    (context.recovering || context.last?.record.isGuessed) && changesMoneyInPart(repaired, context);
  const reason =
    repaired.reasonToHold ??
    repaired.refusals[0] ??
    (excess ? `only a part can be undone, and then ${excess}.` : undefined) ??
    (isGuessed
      ? "its state was lost, and only a part can be undone, which would bring a payment forward or change its amount."
      : undefined) ??
    (isFurther(repaired, held, context)
      ? "only a part can be undone, and that would leave it further from the program."
      : undefined);
  if (reason === undefined) return weighed;
  const isExplained = held.notices.some(({ code, item }) => code === "repair-held" && !item);
  const position = held.notices.findLastIndex(({ item }) => item) + 1;
  const notices = isExplained ? held.notices : held.notices.toSpliced(position, 0, heldRepair(reason));
  return withGuess({ ...held, notices }, isGuessed);
}

/** A later date is the one change that is safe whichever payment it meets. */
function changesMoneyInPart({ items, notices }: Draft, { recovering }: PlanContext): boolean {
  return (
    notices.some(({ difference }) => difference) &&
    items.some(
      ({ before, after, drift }) =>
        (drift || recovering) &&
        before &&
        after &&
        (byDate(after, before) < 0 || sizeOf(after) !== sizeOf(before) || after.currency !== before.currency),
    )
  );
}

/** The next run has state again, and must not take the guess for a fact. */
function withGuess(draft: Draft, isGuessed: boolean | undefined): Draft {
  return isGuessed ? { ...draft, record: { ...draft.record, isGuessed } } : draft;
}

/** The plan's notices, and why none of its writes is made. */
function withNoWrite(
  { notices, ledger, paused }: Plan,
  reasons: readonly string[],
  record: ItemRecord = EMPTY_RECORD,
): Plan {
  const asItIs = ledger.map(untouched);
  const pause = paused && paused.before !== paused.after ? { arguments: { paused: paused.before } } : {};
  return emptyPlan({
    record,
    ledger: asItIs,
    outcome: outcomeOf(asItIs),
    paused: paused && { before: paused.before, after: paused.before },
    notices: [
      ...notices.filter(({ code }) => !NOTICES_OF_WRITES.includes(code)),
      ...reasons.map((reason) => heldRepair(reason, pause)),
    ],
  });
}
