import { present, type Draft } from "./draft";
import type { Declaration } from "./schedule";

/** One row for each invoice. The rows keep their order, which is that of the invoices with no date. */
export function declareInvoices(draft: Draft): Declaration {
  const { sheet } = draft;
  // An invoice schedule has no currency of its own, so the column only says what the account's should be.
  const currency = draft.shared("currency") as string | undefined;
  const currencyRow = draft.rowWith("currency");
  if (currency !== undefined && currencyRow)
    draft.checkUnit(
      { written: currency, row: currencyRow.number, field: "currency", codes: [currency] },
      undefined,
    );

  const scheduleItems = draft.rows.map((row) => {
    const { key, name, runDate, amount, percentage, targetDateForAdditionalSubscriptions } = row.values;
    if (amount === undefined && percentage === undefined)
      sheet.report(
        row.number,
        sheet.has("amount") ? "amount" : "percentage",
        "is empty. Write the invoice's amount or percentage.",
      );
    if (amount !== undefined && percentage !== undefined)
      sheet.report(row.number, "percentage", "is filled in, and so is Amount. Keep one of them.");
    return present({
      ...{ key, name, runDate, amount: draft.amount(row, "amount", currency), percentage },
      targetDateForAdditionalSubscriptions,
      customFields: draft.itemCustomFields(row),
    });
  });
  if (!draft.rowWith("orders"))
    sheet.report(draft.first.number, "orders", "is empty. Write the numbers of the orders to invoice.");
  const terms = present({
    accountKey: draft.account().key,
    ...draft.sharedValues(["orders", "specificSubscriptions", "additionalSubscriptionsToBill"]),
    ...draft.sharedValues(["invoiceSeparately", "notes", "paused", "adopt"]),
    customFields: draft.scheduleCustomFields(),
    allowBackdated: draft.dates("allowBackdated", ({ values }) => values.runDate),
    scheduleItems,
  });
  return { terms, itemRows: [...draft.rows] };
}
