import { displayed } from "../../core/fields";
import { sameMembers } from "../../core/lists";
import type { FieldChange } from "../../core/report";
import type { Scope, SpecificSubscription } from "./live";
import type { InvoiceDeclaration } from "./schema";

/** Compares what schedules bill. Orders must be named by number on both sides. */

export function declaredScope({ orders, specificSubscriptions = [] }: InvoiceDeclaration): Scope {
  return { orders, specificSubscriptions };
}

function twinOf(
  entry: SpecificSubscription,
  others: readonly SpecificSubscription[],
): SpecificSubscription | undefined {
  return others.find(
    ({ orderKey, subscriptionKey }) =>
      orderKey === entry.orderKey && subscriptionKey === entry.subscriptionKey,
  );
}

/** Zuora may spell out the charges of a subscription that was given whole, so only declared charges are compared. */
function hasSubscriptions(live: Scope, wanted: readonly SpecificSubscription[]): boolean {
  return (
    wanted.length === live.specificSubscriptions.length &&
    wanted.every((entry) => {
      const twin = twinOf(entry, live.specificSubscriptions);
      return twin && (!entry.chargeNumbers || sameMembers(entry.chargeNumbers, twin.chargeNumbers ?? []));
    })
  );
}

export function hasScope(live: Scope, wanted: Scope): boolean {
  return sameMembers(live.orders, wanted.orders) && hasSubscriptions(live, wanted.specificSubscriptions);
}

export function isSameScope(a: Scope, b: Scope): boolean {
  return hasScope(a, b) && hasScope(b, a);
}

/** Whether both could bill one charge. */
export function overlaps(a: Scope, b: Scope): boolean {
  return a.orders.some((order) => {
    if (!b.orders.includes(order)) return false;
    const [ours = [], theirs = []] = [a, b].map((scope) =>
      scope.specificSubscriptions.filter(({ orderKey }) => orderKey === order),
    );
    if (ours.length === 0 || theirs.length === 0) return true;
    return ours.some((entry) => {
      const twin = twinOf(entry, theirs);
      return (
        twin &&
        (!twin.chargeNumbers ||
          !entry.chargeNumbers ||
          entry.chargeNumbers.some((charge) => twin.chargeNumbers?.includes(charge)))
      );
    });
  });
}

/** Subscriptions that were never declared are not managed, and stay as Zuora has them. */
export function wantedScope(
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
export function isStillNarrowed(live: Scope, wanted: Scope, last: Scope): boolean {
  return wanted.specificSubscriptions.some((entry) => {
    const before = twinOf(entry, last.specificSubscriptions)?.chargeNumbers;
    return (
      !entry.chargeNumbers &&
      before &&
      sameMembers(before, twinOf(entry, live.specificSubscriptions)?.chargeNumbers ?? [])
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
