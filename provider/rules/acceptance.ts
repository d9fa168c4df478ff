import { subtract } from "../core/lists";
import { sum } from "../core/money";
import { dateAndSize, isSettled, type DesiredItem, type Item, type LiveItem } from "./items";
import { beforeOf } from "./ledger";
import type { Draft } from "./plan";
import { itemLine, type Vocabulary } from "./wording";

/**
 * What to change in the program so that it says what Zuora holds, either before the draft or after it.
 * Nothing if the dates and amounts agree already.
 */
export function acceptance(
  { ledger, words, totalAmount }: Draft,
  side: "before" | "after",
): string | undefined {
  const rows = ledger.map((row) => {
    const { desired, live, was, after } = row;
    const now =
      side === "before" || !after
        ? beforeOf(row)
        : { id: "", fields: live?.fields ?? {}, ...after, amount: after.amount ?? "0" };
    return {
      desired: side === "before" && !(live && isSettled(live)) ? was : desired,
      now: side === "after" && !after ? undefined : now,
    };
  });
  const changes = words.list === "overrides" ? asOverrides(rows, words) : asItems(rows, words);
  const total = sum(rows.flatMap(({ now }) => now?.amount ?? []));
  if (changes.length > 0 && totalAmount !== undefined && total !== totalAmount)
    changes.push(`set totalAmount to "${total}"`);
  return changes.length > 0 ? changes.join(", and ") : undefined;
}

interface Row {
  desired?: DesiredItem;
  now?: LiveItem;
}

function asItems(rows: readonly Row[], words: Vocabulary): string[] {
  const differing = rows.filter(
    ({ desired, now }) => !desired || !now || dateAndSize(desired) !== dateAndSize(now),
  );
  const wanted = differing.flatMap(({ desired }) => desired ?? []);
  const held = differing.flatMap(({ now }) => now ?? []);
  const currency = rows.find(({ now }) => now)?.now?.currency ?? "";
  const missing = subtract<Item>(wanted, held, dateAndSize).map((item) =>
    itemLine({ ...item, currency }, words),
  );
  const extra = subtract<Item>(held, wanted, dateAndSize).map((item) => itemLine(item as LiveItem, words));
  return [
    ...(missing.length > 0 ? [`remove ${missing.join(", ")}`] : []),
    ...(extra.length > 0 ? [`add ${extra.join(", ")}`] : []),
  ];
}

function asOverrides(rows: readonly Row[], words: Vocabulary): string[] {
  const entries = rows.flatMap(({ desired, now }) =>
    desired && now && dateAndSize(desired) !== dateAndSize(now)
      ? `"${desired.label}": ${itemLine(now, words)}`
      : [],
  );
  const extra = rows.filter(({ desired, now }) => now && !desired).length;
  return [
    ...(entries.length > 0 ? [`declare overrides: { ${entries.join(", ")} }`] : []),
    ...(extra > 0 ? [`raise occurrences by ${extra}`] : []),
  ];
}
