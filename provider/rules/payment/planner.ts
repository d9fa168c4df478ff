import { argumentPath, changeOf, withoutBlanks, type FieldEdit } from "../../core/fields";
import { isCurrency, precisionProblem, type Money } from "../../core/money";
import type { ItemChange } from "../../core/report";
import { CANCELED, isPending } from "../items";
import { emptyPlan, type Draft } from "../plan";
import { reviewSettled } from "../settled";
import { CUSTOM_WORDS, RECURRING_WORDS } from "../wording";
import { endingRefusals, planCancelled } from "./cancelled";
import { caughtUp } from "./catch-up";
import { creationBody, expectedSchedule, newScheduleFields } from "./creation";
import { customCalls, linksAfterAdding } from "./custom-calls";
import { describeSteps, driftedArguments, paymentLedger, recordOf, type PaymentRow } from "./describe";
import { riskOfPlainTerms } from "./interruption";
import { losesLastPayment } from "./links";
import type { LivePaymentSchedule } from "./live";
import {
  additions,
  itemDefaults,
  type ItemStep,
  type Pairing,
  type PaymentCall,
  type PaymentContext,
  type PaymentPlan,
} from "./model";
import { paymentNotices } from "./notices";
import { pairCustom } from "./pair-custom";
import { pairRecurring } from "./pair-recurring";
import { Reconciliation } from "./reconcile";
import { Recurrence } from "./recurrence";
import { recurringCalls } from "./recurring-calls";
import { scheduleEdits } from "./schedule-edits";
import { scheduleNotices } from "./schedule-notices";
import { isRecurring, type PaymentDeclaration } from "./schema";
import { unlinkRefusals } from "./unlinking";

export function draftPayment(
  declaration: PaymentDeclaration,
  live: LivePaymentSchedule | undefined,
  given: PaymentContext,
): Draft<PaymentCall> {
  const words = isRecurring(declaration) ? RECURRING_WORDS : CUSTOM_WORDS;
  const imprecise = precisionRefusals(declaration, live, given);
  if (imprecise.length > 0) return { ...emptyPlan({ refusals: imprecise }), words };

  const context = withUsableRecord(declaration, live, given);
  const pairing = isRecurring(declaration)
    ? pairRecurring(declaration, live, context)
    : pairCustom(declaration, live, context);
  const settled = reviewSettled(pairing.pairs, words, losesLastPayment);
  if (live?.status === CANCELED)
    return { ...planCancelled(declaration, live, pairing, settled, context), words };

  const reconciled = new Reconciliation({
    declaration,
    pairs: pairing.pairs,
    cancelDate: live?.cancelDate,
    context,
  });
  const { steps, held } = reconciled;
  const ledger = paymentLedger(pairing, steps, context);
  const writes = live
    ? updateWrites(declaration, live, pairing, reconciled, context)
    : creationWrites(declaration, pairing, steps, context);
  const items = describeSteps(steps, pairing, context);
  return {
    ...writes,
    words,
    reasonToHold: live && reasonToHold(live, items),
    totalAmount: statedTotal(declaration),
    ledger,
    items,
    refusals: [
      ...[settled, reconciled, pairing, writes].flatMap(({ refusals }) => refusals),
      ...unlinkRefusals(declaration, live, pairing, steps, context),
      ...endingRefusals(live, steps),
    ],
    notices: [
      ...paymentNotices(ledger, declaration),
      ...[settled, reconciled, pairing, writes].flatMap(({ notices }) => notices),
      ...(live ? scheduleNotices(live, ledger, declaration, context) : []),
    ],
    approvedDates: ledger.flatMap((row) =>
      row.after && (!row.live || isPending(row.live)) ? row.after.date : [],
    ),
    pinned: pinnedValues(ledger, held),
    inherited: withoutBlanks({ currency: context.accountCurrency, ...pairing.inherited }),
    record: recordOf(live?.items ?? [], pairing),
    drifted: [...driftedArguments(steps, isRecurring(declaration)), ...writes.drifted],
  };
}

function reasonToHold({ cancelDate }: LivePaymentSchedule, items: readonly ItemChange[]): string | undefined {
  if (cancelDate === undefined) return undefined;
  return items.some(({ drift, before, after }) => drift && !before && (after?.date ?? "") >= cancelDate)
    ? `someone has cancelled it there as of ${cancelDate}, and a payment would be added after that.`
    : undefined;
}

function withUsableRecord(
  declaration: PaymentDeclaration,
  live: LivePaymentSchedule | undefined,
  context: PaymentContext,
): PaymentContext {
  // A change between custom and recurring is a replacement, and the old kind's labels mean nothing to the new.
  if (context.last && isRecurring(context.last.declaration) !== isRecurring(declaration))
    return { ...context, last: undefined };
  return isRecurring(declaration) ? caughtUp(declaration, live, context) : context;
}

/** The calls for an existing schedule, with the changes to its own fields. */
function updateWrites(
  declaration: PaymentDeclaration,
  live: LivePaymentSchedule,
  pairing: Pairing,
  reconciled: Reconciliation,
  context: PaymentContext,
): PaymentPlan {
  const { edits, refusals, notices } = scheduleEdits(declaration, live, reconciled.steps, context);
  const { calls, laterCalls, risk } = isRecurring(declaration)
    ? recurringCalls(declaration, live, pairing, reconciled, edits, context)
    : customCalls(reconciled.steps, pairing.pairs, edits, context.today);
  const shown = calls.length > 0 ? [...edits, ...periodEdit(declaration, live, context)] : edits;
  return emptyPlan({
    calls,
    laterCalls,
    refusals,
    notices: risk ? [...notices, risk] : notices,
    fields: shown.map(changeOf),
    drifted: shown.map(({ field, from }) => ({ path: argumentPath(field), value: from })),
  });
}

function creationWrites(
  declaration: PaymentDeclaration,
  { share }: Pairing,
  steps: ItemStep[],
  context: PaymentContext,
): PaymentPlan {
  const added = additions(steps);
  const calls: PaymentCall[] = [
    { kind: "create", body: creationBody(declaration, added, share, context.today) },
  ];
  const plan = emptyPlan({ calls, fields: newScheduleFields(declaration) });
  if (!isRecurring(declaration)) return { ...plan, laterCalls: linksAfterAdding(added) };
  const { skip, overrides, totalAmount, monthEnd } = declaration;
  if (!skip && !overrides && !totalAmount && !monthEnd) return plan;

  // Zuora first makes a plain schedule. Drafting the changes to that gives the number of calls that follow.
  const amount = share ?? added[0]?.amount ?? "0";
  const expected = expectedSchedule(declaration, amount, context.today, context.accountCurrency);
  const first: PaymentPlan = emptyPlan({ approvedDates: added.map(({ date }) => date) });
  const corrections = draftPayment(declaration, expected, { ...context, progress: { first, attempts: [] } });
  const plainDates = new Recurrence(expected.startDate ?? declaration.startDate, declaration.period);
  const risk = riskOfPlainTerms(added, { amount, ...itemDefaults(declaration) }, plainDates);
  return {
    ...plan,
    laterCalls: corrections.calls.length + corrections.laterCalls,
    notices: risk ? [risk] : [],
  };
}

function pinnedValues(ledger: readonly PaymentRow[], held: Reconciliation["held"]): PaymentPlan["pinned"] {
  const items = ledger.flatMap(({ after }) => (after && held.has(after.id) ? after : []));
  return Object.fromEntries(
    items.map(({ id, date, amount }) => [id, { ...held.get(id), scheduledDate: date, amount }]),
  );
}

/** A custom schedule's total may leave out the payments that were accepted as unpaid, and so says nothing new. */
function statedTotal({ totalAmount, items }: PaymentDeclaration): Money | undefined {
  return items?.some(({ acceptUnpaid }) => acceptUnpaid) ? undefined : totalAmount;
}

function periodEdit(
  { period }: PaymentDeclaration,
  live: LivePaymentSchedule,
  { last }: PaymentContext,
): FieldEdit[] {
  if (period === undefined || period === live.period) return [];
  return [
    { field: "period", from: live.period ?? null, to: period, drift: last?.declaration.period === period },
  ];
}

/** Refused here once, rather than for each of the items that the amount expands to. */
function precisionRefusals(
  declaration: PaymentDeclaration,
  live: LivePaymentSchedule | undefined,
  context: PaymentContext,
): string[] {
  const currency = declaration.currency ?? live?.items[0]?.currency ?? context.accountCurrency;
  if (!isRecurring(declaration) || !isCurrency(currency)) return [];
  return (["amount", "totalAmount"] as const).flatMap((term) => {
    const problem = declaration[term] && precisionProblem(declaration[term], currency);
    return problem ? `${term}: ${problem}.` : [];
  });
}
