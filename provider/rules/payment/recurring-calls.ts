import type { IsoDate } from "../../core/dates";
import { bodyOf, clearsOf, sameValue, type FieldEdit } from "../../core/fields";
import { compareText, type JsonObject } from "../../core/json";
import { wireNumber } from "../../core/money";
import { isDueWithinMonth, isImminent } from "../calendar";
import { isPending } from "../items";
import { wasTried } from "../plan";
import { riskOfPlainTerms } from "./interruption";
import { editOf, isPlainLink, itemCalls, lowersAmount, raisesAmount } from "./item-calls";
import type { LivePaymentItem, LivePaymentSchedule } from "./live";
import {
  additions,
  itemDefaults,
  type Calls,
  type DesiredPayment,
  type ItemStep,
  type Pairing,
  type PaymentCall,
  type PaymentContext,
  type Update,
} from "./model";
import { Reconciliation } from "./reconcile";
import { Recurrence, recurrenceOf } from "./recurrence";
import type { PaymentDeclaration, RecurringDeclaration } from "./schema";

/** A payment still to come: pending now, or to be added by Zuora. */
interface Target {
  desired: DesiredPayment;
  live?: LivePaymentItem;
  update?: Update;
}

function wantedOf({ desired }: Target): JsonObject {
  return { amount: desired.amount, ...desired.fields };
}

/**
 * Turns item steps into skips and one PUT of the terms. How Zuora lays items out after either is only partly
 * documented, so the calls stop there, and what still differs is planned from the next read.
 */
export function recurringCalls(
  declaration: RecurringDeclaration,
  live: LivePaymentSchedule,
  pairing: Pairing,
  { steps, held }: Reconciliation,
  scheduleEdits: FieldEdit[],
  context: PaymentContext,
): Calls {
  const updates = new Map(
    steps.flatMap((step) => (step.action === "update" ? [[step.desired, step] as const] : [])),
  );
  const linking = [...updates.values()].filter(isPlainLink);
  const linked = new Set(linking.map(({ desired }) => desired));
  const targets = pairing.pairs.flatMap(({ desired, live: item }): Target | [] =>
    desired && !linked.has(desired) && (!item || isPending(item))
      ? { desired, live: item, update: updates.get(desired) }
      : [],
  );
  const skips = steps.filter(({ action }) => action === "skip");
  const cancels = steps.filter(({ action }) => action === "cancel");
  const growth = additions(steps).length - skips.length;

  const isFirstPut = !wasTried(context.progress, "update-schedule", "accepted");
  const mayResetItems =
    isFirstPut && [...held.keys()].every((id) => linking.some((one) => one.live.id === id));
  const needsRestart = mayBackdate(declaration, live, context.today);
  // A restart would move a payment that is due, only for the next call to move it back.
  const staysDue = needsRestart && targets.some(({ desired }) => desired.date <= context.today);
  const mayLower = isFirstPut && growth <= 0 && linking.length === 0 && !staysDue;
  const lowering = mayLower && canLower(live, cancels) ? cancels.length : 0;
  const base: JsonObject = { amount: pairing.share, ...itemDefaults(declaration) };
  const addsOrRaises = growth > 0 || targets.some(({ update }) => update && raisesAmount(update));
  const dueFirst = addsOrRaises ? dueLowerings(targets, context.today) : [];
  // The PUT is planned again once those are done, and must then be the one that the preview reckoned with.
  const shared = mayResetItems
    ? sharedChanges(declaration, base, withoutEditsOf(dueFirst, targets), context)
    : {};
  const mustRestart = (growth > 0 || lowering > 0) && needsRestart;
  const isRestart = mustRestart || (mayResetItems && hasNewDates(declaration, live, targets, context));
  const restart = isRestart ? restartDate(declaration, targets, context.today) : undefined;

  const body: JsonObject = { ...bodyOf(scheduleEdits), ...shared };
  if (growth > 0 || lowering > 0)
    body.occurrences = (live.occurrences ?? live.items.length) + growth - lowering;
  if (restart !== undefined) Object.assign(body, { period: declaration.period, periodStartDate: restart });
  const hasPut = Object.keys(body).length > 0;
  // Zuora keeps an amount for the schedule, which no read shows, and may add or reset payments at that.
  const keepsAmounts = targets.every(({ desired, live: item }) => !item || desired.amount === pairing.share);
  if (hasPut && mayResetItems && targets.length > 0 && keepsAmounts) shared.amount = pairing.share;
  if (typeof shared.amount === "string") body.amount = wireNumber(shared.amount);
  if (!hasPut && skips.length === 0) return { calls: itemCalls(steps, context.today), laterCalls: 0 };

  const opening = itemCalls(
    [...linking, ...(lowering > 0 ? [] : cancels), ...skips, ...dueFirst],
    context.today,
  );
  const put: PaymentCall[] = hasPut
    ? [{ kind: "update-schedule", body, clears: clearsOf("the schedule", scheduleEdits) }]
    : [];
  const unlinks = [...updates.values()].filter(({ unlink }) => unlink.length > 0).length;
  const corrections = expectedCorrections(declaration, targets, base, shared, restart) + unlinks;
  const risk = hasPut
    ? riskOfPlainTerms(
        targets.map(({ desired }) => desired),
        { ...base, amount: shared.amount },
        restart === undefined ? undefined : new Recurrence(restart, declaration.period),
      )
    : undefined;
  // A skip or a cancellation may change the count that `occurrences` is reckoned from.
  if (opening.length > 0) return { calls: opening, laterCalls: put.length + corrections, risk };
  return { calls: put, laterCalls: corrections, risk };
}

/** Zuora may collect these at the old amount at any moment. A PUT would pass over them then, and still add or raise others. */
function dueLowerings(targets: readonly Target[], today: IsoDate): Update[] {
  return targets.flatMap(({ update }) => {
    if (!update || !isImminent(update.live.date, today) || !lowersAmount(update)) return [];
    return {
      ...update,
      edits: update.edits.filter(({ field }) => field === "amount" || field === "currency"),
    };
  });
}

function withoutEditsOf(done: readonly Update[], targets: readonly Target[]): Target[] {
  const made = new Set(done.flatMap(({ edits }) => edits));
  return targets.map(({ update, ...target }) => ({
    ...target,
    update: update && { ...update, edits: update.edits.filter((edit) => !made.has(edit)) },
  }));
}

/** Zuora removes the latest pending items, and refuses a count below the number of the others. */
function canLower(live: LivePaymentSchedule, cancels: readonly ItemStep[]): boolean {
  const doomed = new Set(cancels.flatMap((step) => (step.action === "cancel" ? step.live : [])));
  const pending = live.items.filter(isPending).sort((a, b) => compareText(a.date, b.date));
  const lastKept = pending.findLast((item) => !doomed.has(item));
  const closed = live.items.length - pending.length;
  return (
    lastKept !== undefined &&
    [...doomed].every(({ date }) => date > lastKept.date) &&
    (live.occurrences ?? 0) - doomed.size > closed
  );
}

/** The values worth setting on every pending item at once. */
function sharedChanges(
  declaration: RecurringDeclaration,
  base: JsonObject,
  targets: readonly Target[],
  { last, today }: PaymentContext,
): JsonObject {
  const shared: JsonObject = {};
  for (const field of Object.keys(base)) {
    if (base[field] === undefined) continue;
    const fixes = targets.filter(({ update }) =>
      update?.edits.some((edit) => edit.field === field && sameValue(edit.to, base[field])),
    );
    const exceptions = targets.filter((target) => !sameValue(wantedOf(target)[field], base[field]));
    if (fixes.length === 0 || exceptions.some(({ live }) => live && isDueWithinMonth(live.date, today)))
      continue;
    const pricing =
      declaration.totalAmount === undefined ? ["amount", "totalAmount"] : ["totalAmount", "occurrences"];
    const behind = (field === "amount" ? pricing : [field]) as (keyof PaymentDeclaration)[];
    const isNewTerm =
      last !== undefined && behind.some((term) => last.declaration[term] !== declaration[term]);
    if (isNewTerm || fixes.length > exceptions.length + 1) shared[field] = base[field];
  }
  return shared;
}

function hasNewDates(
  declaration: RecurringDeclaration,
  live: LivePaymentSchedule,
  targets: readonly Target[],
  { last, ignores }: PaymentContext,
): boolean {
  if (live.period !== declaration.period && !(last && ignores(["period"]))) return true;
  const isNewStart = last !== undefined && last.declaration.startDate !== declaration.startDate;
  return isNewStart && targets.some(({ update }) => update && editOf(update, "scheduledDate"));
}

/** Given a new count and no date, Zuora may lay items out from the last closed one, and so put them in the past. */
function mayBackdate(declaration: RecurringDeclaration, live: LivePaymentSchedule, today: IsoDate): boolean {
  const lastClosed = live.items.reduce(
    (latest, item) => (!isPending(item) && item.date > latest ? item.date : latest),
    "",
  );
  const from =
    lastClosed === ""
      ? (live.startDate ?? declaration.startDate)
      : new Recurrence(lastClosed, declaration.period).at(1);
  return from <= today;
}

/** The `periodStartDate` from which pending items are laid out again. Zuora takes only a future one. */
function restartDate(
  declaration: RecurringDeclaration,
  targets: readonly Target[],
  today: IsoDate,
): IsoDate | undefined {
  if (targets.length === 0) return undefined;
  return (
    targets.find(({ desired }) => desired.label > today)?.desired.label ??
    recurrenceOf(declaration).firstAfter(today)
  );
}

function expectedCorrections(
  declaration: RecurringDeclaration,
  targets: readonly Target[],
  base: JsonObject,
  shared: JsonObject,
  restart: IsoDate | undefined,
): number {
  const relaid = restart === undefined ? undefined : new Recurrence(restart, declaration.period);
  return targets.filter((target, index) => {
    const { desired, live, update } = target;
    const wanted = wantedOf(target);
    if (desired.date !== (relaid?.at(index) ?? live?.date ?? desired.label)) return true;
    if (!live)
      return (
        desired.linkedPayments.length > 0 ||
        Object.keys(wanted).some((field) => !sameValue(wanted[field], base[field]))
      );
    const isUndone = Object.keys(shared).some((field) => !sameValue(wanted[field], shared[field]));
    return (
      isUndone ||
      update?.link.length ||
      update?.edits.some(({ field }) => field !== "scheduledDate" && !(field in shared))
    );
  }).length;
}
