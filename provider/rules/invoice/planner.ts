import {
  argumentPath,
  changeOf,
  editsFor,
  initialFields,
  withoutBlanks,
  type FieldEdit,
} from "../../core/fields";
import type { Calendar } from "../calendar";
import { resetsOf } from "../field-table";
import { isPending } from "../items";
import { pairItems } from "../pairing";
import { emptyPlan } from "../plan";
import { mayRepeat, reviewSettled } from "../settled";
import { heldRepair, INVOICE_WORDS } from "../wording";
import { describeListing, recordOf } from "./describe";
import { INVOICE_SCHEDULE_FIELDS } from "./fields";
import { listProblems, rowProblems } from "./guards";
import type { LiveInvoiceSchedule, Scope } from "./live";
import {
  declaredItems,
  measureOf,
  PAUSED,
  scheduleFields,
  withCurrency,
  type InvoiceContext,
  type InvoicePair,
  type InvoicePlan,
} from "./model";
import { describePause, sequence, wantsPause } from "./pausing";
import { listItems, type Listing } from "./rows";
import type { InvoiceDeclaration } from "./schema";
import { declaredScope } from "./scope";
import { hasScopeDrift, newScope, scopeChanges } from "./scope-changes";
import { itemBody, scopeBody, updateCall } from "./update-call";

/** One way that the schedule could end up. */
interface Draft extends Listing {
  edits: FieldEdit[];
  /** Only when it changes. */
  scope?: Scope;
  problems: string[];
}

export function planInvoice(
  declaration: InvoiceDeclaration,
  read: LiveInvoiceSchedule | undefined,
  context: InvoiceContext,
): InvoicePlan {
  if (!read) return planCreation(declaration, context);
  const live = withCurrency(read, context.accountCurrency);
  const { currency } = live;
  const measure = measureOf(live.items);
  if (measureOf(declaration.scheduleItems) !== measure) {
    const refusal = `the schedule's items have ${measure}s in Zuora, which does not switch between amounts and percentages. Declare ${measure}s, or replace it with \`pulumi up --replace\`.`;
    return emptyPlan({ refusals: [refusal] });
  }
  const lastDesired = context.last ? declaredItems(context.last.declaration) : [];
  const pairs = pairItems(declaredItems(declaration), lastDesired, live.items, context);
  const settled = reviewSettled(pairs, INVOICE_WORDS);
  for (const { desired, live: item } of !context.last && pairs.some((pair) => !pair.live) ? pairs : [])
    if (item && !desired && !isPending(item)) settled.refusals.push(mayRepeat(item, INVOICE_WORDS));
  if (settled.refusals.length > 0) return emptyPlan({ refusals: settled.refusals });

  // Items must add up, so repairs go in together or not at all.
  const repaired = draft(declaration, live, pairs, true, context);
  const obstacle = reasonToHold(declaration, live, context) ?? repaired.problems[0];
  const unrepaired =
    obstacle !== undefined && hasRepairs(repaired)
      ? draft(declaration, live, pairs, false, context)
      : undefined;
  const chosen = unrepaired?.problems.length === 0 ? unrepaired : repaired;
  const isHeld = chosen !== repaired || hasScopeDrift(declaration, live, context);

  const pause = describePause(declaration, live, chosen.rows, context);
  const described = describeListing(chosen, live.items, {
    measure,
    currency,
    total: chosen.scope ? undefined : live.totalAmount,
  });
  const update = needsUpdate(chosen) ? updateCall(chosen, live, measure) : undefined;
  return emptyPlan({
    ...described,
    ...sequence(update, wantsPause(declaration, live, context), live, chosen.rows, context),
    fields: [
      ...(chosen.scope ? scopeChanges(live, chosen.scope) : []),
      ...chosen.edits.map(changeOf),
      ...pause.fields,
    ],
    notices: [
      ...settled.notices,
      ...(isHeld && obstacle !== undefined ? [heldRepair(obstacle)] : []),
      ...pause.notices,
    ],
    refusals: chosen.problems,
    record: recordOf(chosen),
    drifted: [
      ...described.drifted,
      ...chosen.edits.map(({ field, from }) => ({ path: argumentPath(field), value: from })),
      ...pause.fields.map(() => ({ path: ["paused"], value: live.status === PAUSED })),
    ],
  });
}

function calendarOf({ allowBackdated }: InvoiceDeclaration, { today }: InvoiceContext): Calendar {
  return { today, allowed: new Set(allowBackdated) };
}

function planCreation(declaration: InvoiceDeclaration, context: InvoiceContext): InvoicePlan {
  const [measure, currency] = [measureOf(declaration.scheduleItems), context.accountCurrency];
  const listing = listItems(
    declaredItems(declaration).map((desired) => ({ desired })),
    [],
    true,
    context,
  );
  const scope = declaredScope(declaration);
  const body = withoutBlanks({
    accountKey: declaration.accountKey,
    ...scopeBody(scope),
    ...scheduleFields(declaration),
    scheduleItems: listing.rows.map((row) => itemBody(row, measure)),
  });
  const paused = declaration.paused === true || undefined;
  return emptyPlan({
    ...describeListing(listing, [], { measure, currency }),
    fields: [...scopeChanges(undefined, scope), ...initialFields({ ...scheduleFields(declaration), paused })],
    refusals: rowProblems(listing.rows, measure, currency, calendarOf(declaration, context)),
    calls: [{ kind: "create", body }],
    laterCalls: paused ? 1 : 0,
  });
}

function draft(
  declaration: InvoiceDeclaration,
  live: LiveInvoiceSchedule,
  pairs: InvoicePair[],
  repair: boolean,
  context: InvoiceContext,
): Draft {
  const { last, progress, ignores } = context;
  const currency = live.currency ?? context.accountCurrency;
  const edits = editsFor(
    scheduleFields(declaration),
    last && scheduleFields(last.declaration),
    live.fields,
    resetsOf(INVOICE_SCHEDULE_FIELDS),
  ).filter(({ field, drift }) => {
    // Zuora may leave invoiceSeparately out of a reply, and then there is nothing to compare.
    if (field === "invoiceSeparately" && live.fields[field] === undefined)
      return !drift && !progress?.attempts.some(({ result }) => result === "accepted");
    return !drift || (repair && !ignores(argumentPath(field)));
  });
  const listing = listItems(pairs, live.items, repair, context);
  const scope = newScope(declaration, live, context);
  const result: Draft = { ...listing, edits, scope, problems: [] };
  if (!needsUpdate(result)) return result;

  if (!live.items.some(isPending)) {
    result.problems.push(
      "the schedule is fully billed, and Zuora takes no more changes to it. Restore the program, or remove the resource.",
    );
  } else if (scope && !live.items.every(isPending)) {
    result.problems.push(
      "billing has begun, so Zuora no longer changes orders or specificSubscriptions. Restore them, and bill the rest with another schedule.",
    );
  } else {
    result.problems.push(
      ...rowProblems(listing.rows, measureOf(live.items), currency, calendarOf(declaration, context)),
      ...listProblems(listing, live, scope !== undefined, currency),
    );
  }
  return result;
}

function reasonToHold(
  declaration: InvoiceDeclaration,
  live: LiveInvoiceSchedule,
  context: InvoiceContext,
): string | undefined {
  if (hasScopeDrift(declaration, live, context))
    return "its orders or subscriptions were changed there, and undoing that could bill them twice.";
  if (live.items.some(({ status }) => status === "Executing")) return "an item is being billed right now.";
  if (live.status === PAUSED && wantsPause(declaration, live, context) === undefined)
    return "someone has paused it there.";
  return undefined;
}

function hasRepairs({ rows, removed, edits }: Draft): boolean {
  return [...rows, ...removed, ...edits].some(({ drift }) => drift);
}

function needsUpdate({ rows, removed, edits, scope }: Draft): boolean {
  return (
    scope !== undefined ||
    removed.length + edits.length > 0 ||
    rows.some((row) => !row.live || row.edits.length > 0)
  );
}
