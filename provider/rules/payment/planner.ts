import {
  argumentPath,
  changeOf,
  displayed,
  editsFor,
  initialFields,
  isBlank,
  type FieldEdit,
} from "../../core/fields";
import { exceeds, isCurrency, precisionProblem, spoken, sum } from "../../core/money";
import { resetsOf } from "../field-table";
import { CANCELED, isCancelled, isPending, isSettled } from "../items";
import { emptyPlan } from "../plan";
import { reviewSettled } from "../settled";
import { CUSTOM_WORDS, heldRepair, RECURRING_WORDS } from "../wording";
import { creationBody, expectedSchedule } from "./creation";
import { customCalls, linksAfterAdding } from "./custom-calls";
import { describeSteps, driftedArguments, recordOf, resultingItems } from "./describe";
import { PAYMENT_SCHEDULE_FIELDS } from "./fields";
import type { LivePaymentItem, LivePaymentSchedule } from "./live";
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
import { failedNotice } from "./notices";
import { pairCustom } from "./pair-custom";
import { pairRecurring } from "./pair-recurring";
import { Reconciliation } from "./reconcile";
import { recurringCalls } from "./recurring-calls";
import { documentsOf, isRecurring, MAX_ITEMS, type PaymentDeclaration } from "./schema";

export function planPayment(
  declaration: PaymentDeclaration,
  live: LivePaymentSchedule | undefined,
  context: PaymentContext,
): PaymentPlan {
  const imprecise = precisionRefusals(declaration, live, context);
  if (imprecise.length > 0) return emptyPlan({ refusals: imprecise });
  const pairing = isRecurring(declaration)
    ? pairRecurring(declaration, live, context)
    : pairCustom(declaration, live, context);
  if (live?.status === CANCELED) return planCancelled(live, pairing, context);

  const items = live?.items ?? [];
  const reconciled = new Reconciliation(declaration, pairing.pairs, context);
  const { steps, held } = reconciled;
  const settled = reviewSettled(pairing.pairs, isRecurring(declaration) ? RECURRING_WORDS : CUSTOM_WORDS);
  const resulting = resultingItems(items, steps, context);
  const closed = new Set(items.flatMap((item) => (isPending(item) ? [] : item.id)));
  const plan: PaymentPlan = emptyPlan({
    ...describeSteps(items, steps, resulting, context),
    notices: [...settled.notices, ...reconciled.notices, ...pairing.notices],
    refusals: [...pairing.refusals, ...settled.refusals, ...reconciled.refusals],
    approvedDates: resulting.filter(({ id }) => !closed.has(id)).map(({ date }) => date),
    pinned: Object.fromEntries(
      resulting.flatMap(({ id, date, amount }) => (held.has(id) ? [[id, { date, amount }]] : [])),
    ),
    record: recordOf(items, pairing),
    drifted: driftedArguments(steps, isRecurring(declaration)),
  });
  if (!live)
    return {
      ...plan,
      fields: newScheduleFields(declaration),
      ...creationCalls(declaration, pairing, steps, context),
    };

  const edits = scheduleEdits(declaration, live, plan, context);
  const calls = isRecurring(declaration)
    ? recurringCalls(declaration, live, pairing, reconciled, edits, context)
    : customCalls(steps, pairing.pairs, edits, context.today);
  if (isRecurring(declaration) && live.period !== declaration.period && calls.calls.length > 0) {
    const drift = context.last?.declaration.period === declaration.period;
    edits.push({ field: "period", from: live.period ?? null, to: declaration.period, drift });
  }
  if (plan.refusals.length === 0) plan.refusals.push(...limitRefusals(declaration, live, steps, resulting));
  plan.drifted.push(...edits.map(({ field, from }) => ({ path: argumentPath(field), value: from })));
  return { ...plan, fields: edits.map(changeOf), ...calls };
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
function planCancelled(live: LivePaymentSchedule, pairing: Pairing, { last }: PaymentContext): PaymentPlan {
  const record = recordOf(live.items, pairing);
  const open = pairing.pairs.filter(({ desired, live: item }) => desired && !(item && isSettled(item)));
  const plan: PaymentPlan = emptyPlan({
    record,
    notices: live.items.filter(({ status }) => status === "Error").map(failedNotice),
  });
  const afresh =
    "declare what is still owed under a new resource name, with no adopt or earlier paymentScheduleNumber";
  if (pairing.pairs.some(({ live: item }) => !item) && (last || open.every(({ live: item }) => !item))) {
    plan.refusals.push(
      `${live.number} is cancelled in Zuora, so it takes no new payments. Restore the program, or ${afresh}.`,
    );
  } else if (open.length > 0) {
    plan.notices.push({
      code: "schedule-cancelled",
      message: "the schedule was cancelled in Zuora, and the program no longer changes it",
      remedy: `To accept that, remove the resource. To charge after all, ${afresh}.`,
    });
  }
  return plan;
}

/** Adds to `plan` what cannot be done, and returns what can. */
function scheduleEdits(
  declaration: PaymentDeclaration,
  live: LivePaymentSchedule,
  plan: PaymentPlan,
  context: PaymentContext,
): FieldEdit[] {
  const was = context.last && scheduleFields(context.last.declaration);
  const edits = editsFor(
    scheduleFields(declaration),
    was,
    live.fields,
    resetsOf(PAYMENT_SCHEDULE_FIELDS),
  ).filter(({ field, drift }) => !(drift && context.ignores(argumentPath(field))));
  if (isRecurring(declaration)) return edits;

  const description = edits.find(({ field }) => field === "description");
  if (description) {
    const reason = `Zuora cannot change the description of a custom schedule, which is ${displayed(description.from) ?? "empty"}.`;
    if (description.drift || context.recovering) plan.notices.push(heldRepair(reason));
    else plan.refusals.push(`description: ${reason} Restore it, or describe the items instead.`);
  }
  if (
    !isBlank(live.fields.paymentOption) &&
    plan.items.some(({ fields }) => fields.some(({ field }) => field === "paymentOption"))
  ) {
    plan.refusals.push(
      "paymentOption: the schedule has its own in Zuora, which overrides its items' and cannot change. Remove the argument.",
    );
  }
  return edits.filter((edit) => edit !== description);
}

function limitRefusals(
  declaration: PaymentDeclaration,
  live: LivePaymentSchedule,
  steps: Step[],
  resulting: LivePaymentItem[],
): string[] {
  const count = live.items.length + additions(steps).length;
  if (count > MAX_ITEMS && count > live.items.length) {
    return [
      `the schedule would have ${count} items, cancelled ones included, and Zuora's limit is ${MAX_ITEMS}. Declare the rest as another schedule.`,
    ];
  }
  const { totalAmount } = declaration;
  if (totalAmount === undefined || steps.length === 0) return [];
  const before = sum(live.items.filter((item) => !isCancelled(item)).map(({ amount }) => amount));
  const after = sum(resulting.map(({ amount }) => amount));
  if (!exceeds(after, totalAmount) || !exceeds(after, before)) return [];
  const currency = resulting[0]?.currency ?? "";
  return [
    `with what Zuora has settled, the schedule would collect ${spoken(after, currency)}, and totalAmount is ${spoken(totalAmount, currency)}. ` +
      "Declare the settled items as Zuora has them, and make the others add up.",
  ];
}

function newScheduleFields(declaration: PaymentDeclaration): PaymentPlan["fields"] {
  const { period, standalone, prepayment } = declaration;
  const documents = documentsOf(declaration).map(({ id, number }) => number ?? id ?? "");
  const billingDocument = documents.length === 1 ? documents[0] : documents;
  // Each item shows its own currency.
  const { currency, ...defaults } = itemDefaults(declaration);
  return initialFields({
    ...scheduleFields(declaration),
    billingDocument,
    period,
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
  if (!declaration.skip && !declaration.overrides && !declaration.totalAmount)
    return { calls, laterCalls: 0 };
  const expected = expectedSchedule(
    declaration,
    share ?? added[0]?.amount ?? "0",
    context.today,
    context.accountCurrency,
  );
  const first: PaymentPlan = emptyPlan({ approvedDates: added.map(({ date }) => date) });
  const corrections = planPayment(declaration, expected, { ...context, progress: { first, attempts: [] } });
  return { calls, laterCalls: corrections.calls.length + corrections.laterCalls };
}
