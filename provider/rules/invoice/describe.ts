import { argumentPath, changeOf, initialFields } from "../../core/fields";
import { minus, percentOf, sum, type Money } from "../../core/money";
import type { ItemChange, Terms } from "../../core/report";
import { byDate, nameOf, removalOf, sizeOf, termsOf } from "../items";
import type { ItemRecord } from "../plan";
import type { InvoiceContext, InvoicePair, InvoicePlan, Measure, Row } from "./model";
import { undatedLabels, type Listing } from "./rows";

export interface Pricing {
  measure: Measure;
  currency: string;
  /** What the percentages are of. Unknown until Zuora has seen the orders. */
  total?: Money;
}

const SHOWN_IN_TERMS = new Set(["runDate", "amount", "percentage"]);

function amountsOf(rows: readonly Row[], { measure, currency, total }: Pricing): (Money | undefined)[] {
  if (measure === "amount") return rows.map(({ size }) => size);
  if (total === undefined) return rows.map(() => undefined);
  const amounts = rows.map(({ live, size }) =>
    live?.percentage === size ? live.amount : percentOf(total, size, currency),
  );
  if (rows.every(({ live, size }) => live?.percentage === size)) return amounts;
  return amounts.with(-1, minus(total, sum(amounts.slice(0, -1))));
}

export function shownName({ desired, live }: Pick<Row, "desired" | "live">): string | undefined {
  return (desired && nameOf(desired)) ?? desired?.key ?? (live && nameOf(live));
}

export function describeListing(
  { rows, removed }: Listing,
  pairs: readonly InvoicePair[],
  pricing: Pricing,
): Pick<InvoicePlan, "items" | "ledger" | "drifted"> {
  const { measure, currency } = pricing;
  const amounts = amountsOf(rows, pricing);
  const termsAt = ({ date, size }: Row, index: number): Terms => ({
    date,
    amount: amounts[index],
    percentage: measure === "percentage" ? size : undefined,
    currency,
  });
  const changes = rows.flatMap((row, index): ItemChange | [] => {
    const { desired, live, edits, drift } = row;
    if (live && edits.length === 0) return [];
    const after = termsOf(termsAt(row, index));
    if (!live)
      return {
        action: "add",
        name: shownName(row),
        after,
        fields: initialFields({ ...desired?.fields, name: undefined }),
        drift,
      };
    const fields = edits.filter(({ field }) => !SHOWN_IN_TERMS.has(field)).map(changeOf);
    return {
      action: "update",
      itemId: live.id,
      name: shownName(row),
      before: termsOf(live),
      after,
      fields,
      drift,
    };
  });
  const removals = removed.map(({ live, drift }) => ({
    ...removalOf(live, "remove", drift),
    name: nameOf(live),
  }));
  const after = new Map(
    rows.map((row, index) => [
      row.live ?? row.desired,
      { ...termsAt(row, index), status: row.live?.status ?? "Pending" },
    ]),
  );
  return {
    items: [...removals, ...changes].sort((a, b) =>
      byDate(a.before ?? a.after ?? {}, b.before ?? b.after ?? {}),
    ),
    ledger: pairs.map((pair) => ({ ...pair, after: after.get(pair.live ?? pair.desired) })),
    drifted: rows.flatMap(({ desired, live, edits }) => {
      const path = ["scheduleItems", desired?.label ?? ""];
      return live
        ? edits.map(({ field, from }) => ({ path: [...path, ...argumentPath(field)], value: from }))
        : { path, value: null };
    }),
  };
}

export function recordOf(
  { rows, declaredOrder }: Listing,
  { last, hasItemOrder }: InvoiceContext,
): ItemRecord {
  const undated = undatedLabels(declaredOrder);
  return {
    bindings: rows.flatMap(({ desired, live }) =>
      desired && live ? [[desired.label, live.id, desired.date ?? null, sizeOf(desired)]] : [],
    ),
    others: rows.flatMap(({ desired, live }) => (live && !desired ? live.id : [])),
    skippedInZuora: [],
    undatedOrder: undated.length < 2 ? undefined : hasItemOrder ? undated : last?.record.undatedOrder,
  };
}
