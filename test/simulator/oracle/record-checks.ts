import { hundredths } from "../calendar";
import { termsOf } from "./ledger";
import { demand } from "./violation";

// The other checks judge the schedules. These tie the schedules to what the tenant really collects and bills.

const itemsIn = (schedules) =>
  new Map(
    [...schedules.values()].flatMap((schedule) =>
      schedule.charges.map((charge) => [charge.id, { charge, schedule }]),
    ),
  );

/** `entries` were collected or billed while time passed, and `schedules` are from before. */
export function checkOnlyExpectedIsCharged(entries, schedules) {
  const items = itemsIn(schedules);
  for (const entry of entries) {
    const { charge, schedule } = items.get(entry.itemId) ?? {};
    items.delete(entry.itemId);
    const method = charge?.method ?? schedule?.record.account.defaultPaymentMethodId;
    const isExpected =
      charge?.isPending &&
      entry.date >= (charge.billedOn ?? charge.date) &&
      entry.currency === charge.currency &&
      (entry.paymentMethodId ?? method) === method &&
      (charge.isPercentage || hundredths(entry.amount) <= charge.size);
    demand(isExpected, "unexpected-charge", () => `the tenant charged ${JSON.stringify(entry)}`);
  }
}

/** After the last date. Only a paid invoice or a shrunken order lets a charge fall short. */
export function checkAllExpectedIsCharged(entries, schedules) {
  const charged = new Map(entries.map(({ itemId, amount }) => [itemId, hundredths(amount)]));
  for (const { charge, schedule } of itemsIn(schedules).values()) {
    if (!charge.isComing || charge.date === undefined) continue;
    const { documents = [], items } = schedule.record;
    if (documents.some(({ balance }) => balance === "0")) continue;
    const item = items.find(({ id }) => id === charge.id);
    const due = hundredths(item.actualAmount ?? item.amount);
    demand(
      (charged.get(charge.id) ?? 0) === due,
      "missing-charge",
      () => `${termsOf(charge)} of ${schedule.number} was not charged`,
    );
  }
}
