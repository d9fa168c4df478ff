import { sameMembers } from "../../core/lists";
import type { Scope, SpecificSubscription } from "./live";
import type { InvoiceDeclaration } from "./schema";

/** Compares what schedules bill. Orders must be named by number on both sides. */

export function declaredScope({ orders, specificSubscriptions = [] }: InvoiceDeclaration): Scope {
  return { orders, specificSubscriptions };
}

export function counterpartIn(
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
      const counterpart = counterpartIn(entry, live.specificSubscriptions);
      return (
        counterpart &&
        (!entry.chargeNumbers || sameMembers(entry.chargeNumbers, counterpart.chargeNumbers ?? []))
      );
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
      const counterpart = counterpartIn(entry, theirs);
      return (
        counterpart &&
        (!counterpart.chargeNumbers ||
          !entry.chargeNumbers ||
          entry.chargeNumbers.some((charge) => counterpart.chargeNumbers?.includes(charge)))
      );
    });
  });
}
