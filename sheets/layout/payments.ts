import { compareText, type Json, type JsonObject } from "../../provider/core/json";
import { shown } from "../problems";
import { DEFAULTS, type Field } from "./columns";
import { isSame, present, type Draft } from "./draft";
import { itemDetails, paymentScheduleArgs } from "./payment-schedule";
import type { Declaration } from "./schedule";
import type { Row, Sheet } from "./sheet";

export function amountField(sheet: Sheet): Field {
  return sheet.has("item:amount") ? "item:amount" : "amount";
}

/** "Description" is a row's own, except where the items have a column for theirs, as in Data Loader's template. */
export function descriptionFields(sheet: Sheet): { schedule: Field; item: Field } {
  const isLoader = sheet.has("item:description") || sheet.has("isNewSchedule");
  return {
    schedule: isLoader && !sheet.has("schedule:description") ? "description" : "schedule:description",
    item: isLoader ? "item:description" : "description",
  };
}

/** One row for each payment. */
export function declarePayments(draft: Draft): Declaration {
  const { sheet } = draft;
  const [amountAt, descriptionAt] = [amountField(sheet), descriptionFields(sheet)];
  // Data Loader may give the schedule a row of its own, above its items.
  const isHeadOnly = ({ values }: Row): boolean =>
    values.isNewSchedule === true && values.scheduledDate === undefined && values[amountAt] === undefined;
  const rows = draft.rows.length > 1 ? draft.rows.filter((row) => !isHeadOnly(row)) : draft.rows;
  const { ofSchedule, ofRow } = defaultsOf(draft, rows);

  const entries = rows.map((row) => {
    const own = ofRow.get(row);
    const scheduledDate = draft.required(
      row,
      "scheduledDate",
      'Write the payment\'s date. If the row is a total, write "Total" in it.',
    );
    draft.required(row, amountAt, "Write the payment's amount.");
    if (amountAt !== "amount")
      draft.forbid(
        row,
        ["amount"],
        `is for a recurring schedule, and this row has ${sheet.heading(amountAt)}. Clear it.`,
      );
    const item = present({
      key: row.values.key,
      scheduledDate,
      amount: draft.amount(row, amountAt, own?.currency ?? ofSchedule.currency),
      ...own,
      ...itemDetails(draft, row, row.values[descriptionAt.item]),
    });
    return { row, item };
  });
  const dateOf = ({ scheduledDate }: JsonObject): string => (scheduledDate ?? "") as string;
  entries.sort((a, b) => compareText(dateOf(a.item), dateOf(b.item)));
  for (const [index, { row, item }] of entries.entries()) {
    const earlier = entries[index - 1];
    if (earlier && dateOf(item) === dateOf(earlier.item) && isSame(item, earlier.item))
      sheet.warn(
        row.number,
        undefined,
        `repeats row ${earlier.row.number} of ${shown(draft.name)}, and both will be collected. Delete one if that is not meant.`,
      );
  }

  draft.shared("totalAmount");
  const terms = present({
    ...paymentScheduleArgs(draft),
    description: draft.shared(descriptionAt.schedule),
    ...ofSchedule,
    totalAmount: draft.amount(draft.rowWith("totalAmount"), "totalAmount", ofSchedule.currency),
    items: entries.map(({ item }) => item),
  });
  return { terms, itemRows: entries.map(({ row }) => row) };
}

/**
 * A row that continues another has that row's currency, payment method and so on, unless it gives its own.
 * What every row has is the schedule's.
 */
function defaultsOf(
  draft: Draft,
  itemRows: readonly Row[],
): { ofSchedule: JsonObject; ofRow: Map<Row, JsonObject> } {
  const ofSchedule: JsonObject = {};
  const ofRow = new Map<Row, JsonObject>();
  for (const field of DEFAULTS) {
    if (!draft.sheet.has(field) && !draft.sheet.has(`item:${field}`)) continue;
    const values = new Map<Row, Json | undefined>();
    let head: Json | undefined;
    for (const row of draft.rows) {
      if (!row.continues) head = row.values[field];
      values.set(row, row.values[field] ?? head);
    }
    const given = itemRows
      .flatMap((row) => [values.get(row) ?? undefined])
      .filter((value) => value !== undefined);
    // A currency that is written once is not meant for that one payment.
    const isEverywhere = given.length === itemRows.length || field === "currency";
    const isShared = isEverywhere && given.every((value) => isSame(value, given[0]));
    if (isShared) ofSchedule[field] = given[0];
    for (const row of itemRows) {
      const own = row.values[`item:${field}`] ?? (isShared ? undefined : values.get(row));
      if (own !== undefined) ofRow.set(row, { ...ofRow.get(row), [field]: own });
      else if (field === "currency" && !isShared)
        draft.required(
          row,
          field,
          "The schedule's other rows are in several currencies, so write this one's.",
        );
    }
  }
  return { ofSchedule, ofRow };
}
