import { compareText, type JsonObject } from "../../provider/core/json";
import { shown } from "../problems";
import { DEFAULTS, type Field } from "./columns";
import { isSame, present, type Draft } from "./draft";
import { itemDetails, paymentScheduleArgs } from "./payment-schedule";
import type { Declaration } from "./schedule";
import type { Row } from "./sheet";

/** What only a row of terms or an override can give. */
const OF_ONE_ROW: Field[] = ["amount", "description", ...DEFAULTS];

/** One row for each agreement, and one for each payment that differs from it. */
export function declareAgreement(draft: Draft): Declaration {
  const { sheet } = draft;
  const plain = draft.rows.filter(({ values }) => values.originalDate === undefined);
  const termsRow = plain.find(({ values }) => values.startDate !== undefined) ?? plain[0];
  if (!termsRow) {
    const message = `${shown(draft.name)} has only overrides. Add a row with its terms and no Original date, or correct the name.`;
    sheet.report(draft.first.number, "schedule", message);
    return { terms: {}, itemRows: [] };
  }
  const itemFields = [...sheet.headings.columns.keys()].filter(
    (field) =>
      field.startsWith("item:") || ["scheduledDate", "linkedPayments", "acceptUnpaid"].includes(field),
  );
  for (const row of plain) {
    draft.forbid(
      row,
      itemFields,
      "is for one payment, so its row needs that payment's Original date. Add a row for it, or clear the cell.",
    );
    if (row !== termsRow && ["startDate" as const, ...OF_ONE_ROW].some((field) => field in row.values)) {
      const message = `gives terms for ${shown(draft.name)}, as row ${termsRow.number} does. Give it a name of its own, or an Original date if it changes one payment.`;
      sheet.report(row.number, undefined, message);
    }
  }

  const { values } = termsRow;
  const cures = {
    startDate: "the first payment's date",
    period: "Monthly, say",
    occurrences: "the number of payments",
  };
  for (const [field, cure] of Object.entries(cures) as [Field, string][])
    draft.required(termsRow, field, `Write ${cure}.`);
  const totalRow = draft.rowWith("totalAmount");
  draft.shared("totalAmount");
  if (values.amount === undefined && !totalRow)
    sheet.report(
      termsRow.number,
      sheet.has("amount") ? "amount" : "totalAmount",
      "is empty. Write the Amount of each payment, or the Total amount.",
    );
  if (values.amount !== undefined && totalRow)
    sheet.report(
      totalRow.number,
      "totalAmount",
      "is filled in, and so is Amount. Keep Amount for equal payments, or Total amount to share it out.",
    );

  const defaults = present(Object.fromEntries(DEFAULTS.map((field) => [field, values[field]])));
  const overrides = overridesOf(draft, defaults);
  const terms = present({
    ...paymentScheduleArgs(draft),
    description: draft.shared("schedule:description") ?? values.description,
    ...defaults,
    ...(plain.length > 1 && plain.filter((row) => "startDate" in row.values).length > 1
      ? { startDate: values.startDate, period: values.period, occurrences: values.occurrences }
      : draft.sharedValues(["startDate", "period", "occurrences"])),
    nextDueDate: draft.shared("nextDueDate"),
    monthEnd: draft.shared("monthEnd") === true ? true : undefined,
    amount: draft.amount(termsRow, "amount", defaults.currency),
    totalAmount: draft.amount(totalRow, "totalAmount", defaults.currency),
    skip: draft.dates("skip", (row) => row.values.originalDate),
    overrides:
      overrides.length === 0
        ? undefined
        : Object.fromEntries(overrides.map(({ date, override }) => [date, override])),
  });
  return { terms, termsRow, itemRows: overrides.map(({ row }) => row) };
}

function overridesOf(draft: Draft, defaults: JsonObject): { date: string; row: Row; override: JsonObject }[] {
  const { sheet } = draft;
  const rowsByDate = new Map<string, Row>();
  const overrides = draft.rows.flatMap((row) => {
    const { values } = row;
    const date = values.originalDate;
    if (typeof date !== "string") return [];
    const twin = rowsByDate.get(date);
    if (twin)
      sheet.report(
        row.number,
        "originalDate",
        `is in row ${twin.number} too. Put the changes to one payment in one row.`,
      );
    rowsByDate.set(date, row);

    // A value that is filled down from the row of terms changes nothing.
    const own = Object.fromEntries(
      DEFAULTS.map((field) => [
        field,
        values[`item:${field}`] ?? (isSame(values[field], defaults[field]) ? undefined : values[field]),
      ]),
    );
    const override = present({
      scheduledDate: values.scheduledDate,
      amount: draft.amount(
        row,
        "item:amount" in values ? "item:amount" : "amount",
        own.currency ?? defaults.currency,
      ),
      ...own,
      ...itemDetails(draft, row, values["item:description"] ?? values.description),
    });
    if (Object.keys(override).length > 0) return { date, row, override };
    const isExplained =
      values.skip === true ||
      values.allowBackdated === true ||
      ["amount", "item:amount"].some((field) => field in values);
    if (!isExplained && !Object.values(values).includes(null))
      sheet.report(
        row.number,
        undefined,
        "has an Original date, but changes nothing. Give the payment's new Date or Amount, or delete the row.",
      );
    return [];
  });
  return overrides.sort((a, b) => compareText(a.date, b.date));
}
