import {
  argumentPath,
  changeOf,
  editsFor,
  initialFields,
  withoutBlanks,
  type FieldEdit,
} from "../../core/fields";
import type { FieldChange, Notice } from "../../core/report";
import { quoted } from "../../core/text";
import type { Calendar } from "../calendar";
import { resetsOf, type FieldTable } from "../field-table";
import { sizeOf } from "../items";
import { untouched } from "../ledger";
import { pairItems } from "../pairing";
import { emptyPlan, wasTried, type Draft } from "../plan";
import { reviewSettled } from "../settled";
import { heldRepair, INVOICE_WORDS } from "../wording";
import { describeListing, recordOf } from "./describe";
import { INVOICE_SCHEDULE_FIELDS } from "./fields";
import { rowProblems, updateProblems } from "./guards";
import type { LiveInvoiceSchedule } from "./live";
import {
  declaredItems,
  measureOf,
  PAUSED,
  scheduleFields,
  withCurrency,
  type InvoiceCall,
  type InvoiceContext,
  type InvoicePlan,
} from "./model";
import { invoiceNotices, undatedNames } from "./notices";
import { planPause, runningMeanwhile, wantsPause } from "./pausing";
import { listItems, type Listing } from "./rows";
import type { InvoiceDeclaration } from "./schema";
import { declaredScope } from "./scope";
import { hasScopeDrift, newScope, scopeChanges, scopeInZuora } from "./scope-changes";
import { itemBody, scopeBody, updateCall } from "./update-call";

export function draftInvoice(
  declaration: InvoiceDeclaration,
  read: LiveInvoiceSchedule | undefined,
  context: InvoiceContext,
): Draft<InvoiceCall> {
  if (!read) return { ...planCreation(declaration, context), words: INVOICE_WORDS };
  const live = withCurrency(read, context.accountCurrency);
  const [{ currency }, measure] = [live, measureOf(live.items)];
  const lastDesired = context.last ? declaredItems(context.last.declaration) : [];
  const pairs = pairItems(declaredItems(declaration), lastDesired, live.items, context);
  const settled = reviewSettled(pairs, INVOICE_WORDS);
  const switched = `the schedule's items have ${measure}s in Zuora, which does not switch between amounts and percentages. Declare ${measure}s.`;
  const refusals = measureOf(declaration.scheduleItems) === measure ? settled.refusals : [switched];
  if (refusals.length > 0)
    return { ...emptyPlan({ refusals, ledger: pairs.map(untouched) }), words: INVOICE_WORDS };

  const { edits, notices } = scheduleEdits(declaration, live, context);
  const change = {
    ...listItems(pairs, live.items, context, live.status === PAUSED),
    edits,
    scope: newScope(declaration, live, context),
  };
  const { rows, removed, scope, order } = change;
  const needsUpdate =
    scope !== undefined ||
    order === "changes" ||
    removed.length + edits.length > 0 ||
    rows.some((row) => !row.live || row.edits.length > 0);
  const update = needsUpdate ? updateCall(change, live, measure) : undefined;
  const pause = planPause(declaration, live, rows, update, context);
  const described = describeListing(change, pairs, {
    measure,
    currency,
    total: scope ? undefined : live.totalAmount,
  });
  const isScopeEdited = hasScopeDrift(declaration, live, context);
  return {
    ...emptyPlan({ ...described, ...pause }),
    words: INVOICE_WORDS,
    reasonToHold: isScopeEdited ? SCOPE_EDITED : reasonToHold(declaration, live, context),
    fields: [
      ...(scope ? scopeChanges(live, scope) : []),
      ...edits.map(changeOf),
      ...orderChange(live, change),
      ...pause.fields,
    ],
    notices: [
      ...settled.notices,
      ...(isScopeEdited ? [heldRepair(SCOPE_EDITED, { arguments: scopeInZuora(declaration, live) })] : []),
      ...notices,
      ...invoiceNotices(live, change, context, pause.paused?.after === true),
      ...pause.notices,
    ],
    refusals: needsUpdate
      ? updateProblems(change, live, scope !== undefined, calendarOf(declaration, context))
      : [],
    record: recordOf(change, context),
    drifted: [
      ...described.drifted,
      ...edits.map(({ field, from }) => ({ path: argumentPath(field), value: from })),
      ...pause.fields.map(() => ({ path: ["paused"], value: live.status === PAUSED })),
    ],
  };
}

const SCOPE_EDITED =
  "its orders or subscriptions were changed there, and undoing that could bill them twice.";

function orderChange(live: LiveInvoiceSchedule, { rows, order }: Listing): FieldChange[] {
  if (order !== "changes") return [];
  const before = undatedNames(
    live.items.map((item) => ({ live: item, date: item.date, size: sizeOf(item) })),
  );
  return [{ field: "order of undated items", before, after: undatedNames(rows), drift: false }];
}

function calendarOf({ allowBackdated }: InvoiceDeclaration, { today }: InvoiceContext): Calendar {
  return { today, allowed: new Set(allowBackdated) };
}

function planCreation(declaration: InvoiceDeclaration, context: InvoiceContext): InvoicePlan {
  const [measure, currency] = [measureOf(declaration.scheduleItems), context.accountCurrency];
  const pairs = declaredItems(declaration).map((desired) => ({ desired }));
  const listing = listItems(pairs, [], context);
  const scope = declaredScope(declaration);
  const body = withoutBlanks({
    accountKey: declaration.accountKey,
    ...scopeBody(scope),
    ...scheduleFields(declaration),
    scheduleItems: listing.rows.map((row) => itemBody(row, measure)),
  });
  const paused = declaration.paused === true || undefined;
  return emptyPlan({
    ...describeListing(listing, pairs, { measure, currency }),
    fields: [...scopeChanges(undefined, scope), ...initialFields({ ...scheduleFields(declaration), paused })],
    refusals: rowProblems(listing.rows, measure, currency, calendarOf(declaration, context)),
    calls: [{ kind: "create", body }],
    laterCalls: paused ? 1 : 0,
    paused: { before: false, after: paused ?? false },
    notices: paused
      ? runningMeanwhile(
          "Zuora creates the schedule running, and a second call pauses it",
          listing.rows,
          context.today,
        )
      : [],
  });
}

function scheduleEdits(
  declaration: InvoiceDeclaration,
  live: LiveInvoiceSchedule,
  context: InvoiceContext,
): { edits: FieldEdit[]; notices: Notice[] } {
  const { last, progress, holdsRepairs, ignores } = context;
  const table: FieldTable = INVOICE_SCHEDULE_FIELDS;
  const all = editsFor(
    scheduleFields(declaration),
    last && scheduleFields(last.declaration),
    live.fields,
    resetsOf(table),
  );
  const kept = all.filter(({ field, to }) => to === null && table[field]?.hasTenantDefault);
  const edits = all.filter((edit) => {
    const { field, drift } = edit;
    if (kept.includes(edit)) return false;
    // Zuora may leave such a field out of a reply, and then there is nothing to compare.
    if (table[field]?.hasTenantDefault && live.fields[field] === undefined)
      return !drift && !wasTried(progress, "update", "accepted") && !wasTried(progress, "create");
    return !drift || (!holdsRepairs && !ignores(argumentPath(field)));
  });
  const notices = kept.map(({ field, from }): Notice => ({
    code: "no-effect",
    message: `${field} stays ${quoted(from)}, since the tenant's default is not known. Declare it to change it`,
  }));
  return { edits, notices };
}

function reasonToHold(
  declaration: InvoiceDeclaration,
  live: LiveInvoiceSchedule,
  context: InvoiceContext,
): string | undefined {
  if (live.items.some(({ status }) => status === "Executing")) return "an item is being billed right now.";
  return live.status === PAUSED && wantsPause(declaration, live, context) === undefined
    ? "someone has paused it there."
    : undefined;
}
