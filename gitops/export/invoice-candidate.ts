import { withoutBlanks } from "../../provider/core/fields";
import type { Json } from "../../provider/core/json";
import { byDate, isPending, PAUSED, termsOf, type LiveInvoiceSchedule } from "../../provider/rules";
import type { Account } from "../../provider/tooling";
import { ownCustomFields, type Candidate } from "./candidate";

export function invoiceCandidate(live: LiveInvoiceSchedule, account: Account): Candidate {
  const remarks = new Map<Json, string>();
  const scheduleItems = live.items.toSorted(byDate).map((item) => {
    const { date, amount, percentage } = termsOf({ ...item, currency: live.currency ?? account.currency });
    const declared = withoutBlanks({
      name: item.fields.name,
      runDate: date,
      ...(percentage === undefined ? { amount } : { percentage }),
      targetDateForAdditionalSubscriptions: item.fields.targetDateForAdditionalSubscriptions,
      customFields: ownCustomFields(item.fields),
    });
    if (!isPending(item)) remarks.set(declared, item.status === "Processed" ? "billed" : item.status);
    return declared;
  });
  const args = withoutBlanks({
    adopt: live.number,
    accountKey: account.number,
    orders: live.orders.toSorted(),
    specificSubscriptions: live.specificSubscriptions.map((entry) => withoutBlanks({ ...entry })),
    additionalSubscriptionsToBill: live.fields.additionalSubscriptionsToBill,
    invoiceSeparately: live.fields.invoiceSeparately,
    notes: live.fields.notes,
    paused: live.status === PAUSED ? true : undefined,
    customFields: ownCustomFields(live.fields),
    scheduleItems,
  });
  return { args, remarks };
}
