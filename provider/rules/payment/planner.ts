import { argumentPath, changeOf, initialFields, withoutBlanks, type FieldEdit } from "../../core/fields";
import { isCurrency, precisionProblem, type Money } from "../../core/money";
import { counted } from "../../core/text";
import { CANCELED, isPending, isSettled } from "../items";
import { emptyPlan, type Draft } from "../plan";
import { reviewSettled } from "../settled";
import { CUSTOM_WORDS, RECURRING_WORDS } from "../wording";
import { caughtUp } from "./catch-up";
import { creationBody, expectedSchedule } from "./creation";
import { customCalls, linksAfterAdding } from "./custom-calls";
import { describeSteps, driftedArguments, paymentLedger, recordOf } from "./describe";
import { riskOfPlainTerms } from "./interruption";
import type { LivePaymentSchedule } from "./live";
import {
  additions,
  itemDefaults,
  scheduleFields,
  type Calls,
  type Pairing,
  type PaymentCall,
  type PaymentContext,
  type PaymentPlan,
  type Step,
} from "./model";
import { cancelledBy, paymentNotices, scheduleNotices } from "./notices";
import { pairCustom } from "./pair-custom";
import { pairRecurring } from "./pair-recurring";
import { Reconciliation } from "./reconcile";
import { Recurrence } from "./recurrence";
import { recurringCalls } from "./recurring-calls";
import { scheduleEdits } from "./schedule-edits";
import { documentsOf, isRecurring, type PaymentDeclaration } from "./schema";

export function draftPayment(
  declaration: PaymentDeclaration,
  live: LivePaymentSchedule | undefined,
  given: PaymentContext,
): Draft<PaymentCall> {
  const words = isRecurring(declaration) ? RECURRING_WORDS : CUSTOM_WORDS;
  const imprecise = precisionRefusals(declaration, live, given);
  if (imprecise.length > 0) return { ...emptyPlan({ refusals: imprecise }), words };
  // A change between custom and recurring is a replacement, and the old kind's labels mean nothing to the new.
  const isSameKind = !given.last || isRecurring(given.last.declaration) === isRecurring(declaration);
  const known = isSameKind ? given : { ...given, last: undefined };
  const context = isRecurring(declaration) ? caughtUp(declaration, live, known) : known;
  const pairing = isRecurring(declaration)
    ? pairRecurring(declaration, live, context)
    : pairCustom(declaration, live, context);
  if (live?.status === CANCELED) return { ...planCancelled(declaration, live, pairing, context), words };

  const reconciled = new Reconciliation({ declaration, pairs: pairing.pairs, context });
  const { steps, held } = reconciled;
  const ledger = paymentLedger(pairing, steps, context);
  const own = live && scheduleEdits(declaration, live, steps, context);
  const { risk, ...calls } = !own
    ? creationCalls(declaration, pairing, steps, context)
    : isRecurring(declaration)
      ? recurringCalls(declaration, live, pairing, reconciled, own.edits, context)
      : customCalls(steps, pairing.pairs, own.edits, context.today);
  const edits = [
    ...(own?.edits ?? []),
    ...(live && calls.calls.length > 0 ? periodEdit(declaration, live, context) : []),
  ];
  const objections = [reviewSettled(pairing.pairs, words), reconciled, pairing, ...(own ? [own] : [])];
  return {
    ...emptyPlan(calls),
    words,
    totalAmount: statedTotal(declaration),
    ledger,
    items: describeSteps(steps, pairing, context),
    fields: live ? edits.map(changeOf) : newScheduleFields(declaration),
    refusals: objections.flatMap(({ refusals }) => refusals),
    notices: [
      ...ledger.flatMap((row) => (row.after ? paymentNotices(row.after, row, declaration) : [])),
      ...objections.flatMap(({ notices }) => notices),
      ...(live ? scheduleNotices(live, ledger, declaration, context) : []),
      ...(risk ? [risk] : []),
    ],
    approvedDates: ledger.flatMap(({ live: item, after }) =>
      after && (!item || isPending(item)) ? after.date : [],
    ),
    pinned: Object.fromEntries(
      ledger.flatMap(({ after }) =>
        after && held.has(after.id)
          ? [[after.id, { ...held.get(after.id), scheduledDate: after.date, amount: after.amount }]]
          : [],
      ),
    ),
    inherited: withoutBlanks({ currency: context.accountCurrency, ...pairing.inherited }),
    record: recordOf(live?.items ?? [], pairing),
    drifted: [
      ...driftedArguments(steps, isRecurring(declaration)),
      ...edits.map(({ field, from }) => ({ path: argumentPath(field), value: from })),
    ],
  };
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

/** Nothing reverses a cancellation, and the customer has probably paid another way. */
function planCancelled(
  declaration: PaymentDeclaration,
  live: LivePaymentSchedule,
  pairing: Pairing,
  context: PaymentContext,
): PaymentPlan {
  const ledger = paymentLedger(pairing, [], context);
  const open = ledger.filter(({ desired, live: item }) => desired && !(item && isSettled(item)));
  const notices = ledger.flatMap((row) => (row.after ? paymentNotices(row.after, row, declaration) : []));
  const plan: PaymentPlan = emptyPlan({ ledger, notices, record: recordOf(live.items, pairing) });
  const afresh =
    "declare what is still owed under a new resource name, with no adopt or earlier paymentScheduleNumber";
  const by = cancelledBy(live.items, context);
  if (
    !context.unchanged &&
    ledger.some(({ live: item, was }) => !item && !was) &&
    (context.last || open.every(({ live: item }) => !item))
  ) {
    plan.refusals.push(
      `${live.number} was cancelled ${by}, so it takes no new payments. Restore the program, or ${afresh}.`,
    );
  } else if (open.length > 0) {
    plan.notices.push({
      code: "schedule-cancelled",
      message: `the schedule was cancelled ${by}, so ${counted(open.length, "declared payment")} will not be collected`,
      remedy: `To accept that, remove the resource. To charge after all, remove it and ${afresh}.`,
    });
  }
  return plan;
}

function newScheduleFields(declaration: PaymentDeclaration): PaymentPlan["fields"] {
  const { period, monthEnd, standalone, prepayment } = declaration;
  const documents = documentsOf(declaration).map(({ id, number }) => number ?? id ?? "");
  const billingDocument = documents.length === 1 ? documents[0] : documents;
  // Each item shows its own currency.
  const { currency, ...defaults } = itemDefaults(declaration);
  return initialFields({
    ...scheduleFields(declaration),
    billingDocument,
    period,
    monthEnd,
    standalone,
    prepayment,
    ...defaults,
  });
}

function creationCalls(
  declaration: PaymentDeclaration,
  { share }: Pairing,
  steps: Step[],
  context: PaymentContext,
): Calls {
  const added = additions(steps);
  const calls: PaymentCall[] = [
    { kind: "create", body: creationBody(declaration, added, share, context.today) },
  ];
  if (!isRecurring(declaration)) return { calls, laterCalls: linksAfterAdding(added) };
  if (!declaration.skip && !declaration.overrides && !declaration.totalAmount && !declaration.monthEnd)
    return { calls, laterCalls: 0 };
  const amount = share ?? added[0]?.amount ?? "0";
  const expected = expectedSchedule(declaration, amount, context.today, context.accountCurrency);
  const first: PaymentPlan = emptyPlan({ approvedDates: added.map(({ date }) => date) });
  const corrections = draftPayment(declaration, expected, { ...context, progress: { first, attempts: [] } });
  const relaid = new Recurrence(expected.startDate ?? declaration.startDate, declaration.period);
  const risk = riskOfPlainTerms(added, { amount, ...itemDefaults(declaration) }, relaid);
  return { calls, laterCalls: corrections.calls.length + corrections.laterCalls, risk };
}
