import { displayed } from "../../core/fields";
import type { JsonObject } from "../../core/json";
import { sameMembers } from "../../core/lists";
import type { FieldChange } from "../../core/report";
import { wasTried } from "../plan";
import type { LiveInvoiceSchedule, Scope } from "./live";
import type { InvoiceContext } from "./model";
import type { InvoiceDeclaration } from "./schema";
import { counterpartIn, declaredScope, hasScope, isSameScope } from "./scope";

function isScopeAsLastApplied(declaration: InvoiceDeclaration, { last }: InvoiceContext): boolean {
  return last !== undefined && isSameScope(declaredScope(declaration), declaredScope(last.declaration));
}

export function newScope(
  declaration: InvoiceDeclaration,
  live: LiveInvoiceSchedule,
  context: InvoiceContext,
): Scope | undefined {
  if (isScopeAsLastApplied(declaration, context)) return undefined;
  const last = context.last?.declaration;
  const wanted = wantedScope(declaration, last, live);
  const isWidened =
    last &&
    !wasTried(context.progress, "update", "accepted") &&
    isStillNarrowed(live, wanted, declaredScope(last));
  return isWidened || !hasScope(live, wanted) ? wanted : undefined;
}

/** Never repaired: taking an order off a schedule hands its charges to the next ordinary bill run. */
export function hasScopeDrift(
  declaration: InvoiceDeclaration,
  live: LiveInvoiceSchedule,
  context: InvoiceContext,
): boolean {
  if (
    !isScopeAsLastApplied(declaration, context) ||
    [["orders"], ["specificSubscriptions"]].some(context.ignores)
  )
    return false;
  return !hasScope(live, wantedScope(declaration, context.last?.declaration, live));
}

/** The arguments that would accept what Zuora has. */
export function scopeInZuora(
  declaration: InvoiceDeclaration,
  { orders, specificSubscriptions }: Scope,
): JsonObject {
  const subscriptions = specificSubscriptions.map((entry) => ({ ...entry }));
  return { orders, ...(declaration.specificSubscriptions && { specificSubscriptions: subscriptions }) };
}

/** Subscriptions that were never declared are not managed, and stay as Zuora has them. */
function wantedScope(
  declaration: InvoiceDeclaration,
  last: InvoiceDeclaration | undefined,
  live: Scope,
): Scope {
  if (declaration.specificSubscriptions ?? last?.specificSubscriptions) return declaredScope(declaration);
  const { orders } = declaration;
  return {
    orders,
    specificSubscriptions: live.specificSubscriptions.filter(({ orderKey }) => orders.includes(orderKey)),
  };
}

/** A subscription whose list of charges was removed from the program, and which Zuora still has narrowed to it. */
function isStillNarrowed(live: Scope, wanted: Scope, last: Scope): boolean {
  return wanted.specificSubscriptions.some((entry) => {
    const before = counterpartIn(entry, last.specificSubscriptions)?.chargeNumbers;
    return (
      !entry.chargeNumbers &&
      before &&
      sameMembers(before, counterpartIn(entry, live.specificSubscriptions)?.chargeNumbers ?? [])
    );
  });
}

export function scopeChanges(before: Scope | undefined, after: Scope): FieldChange[] {
  const shown = (scope: Scope | undefined): (string | undefined)[] => [
    displayed(scope?.orders.toSorted()),
    displayed(
      scope?.specificSubscriptions
        .map(({ subscriptionKey, chargeNumbers }) =>
          chargeNumbers ? `${subscriptionKey} (${chargeNumbers.toSorted().join(", ")})` : subscriptionKey,
        )
        .sort(),
    ),
  ];
  const [was, will] = [shown(before), shown(after)];
  return ["orders", "specificSubscriptions"]
    .map((field, index) => ({ field, before: was[index], after: will[index], drift: false }))
    .filter((change) => change.before !== change.after);
}
