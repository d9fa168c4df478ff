import type { Json, JsonObject } from "../../provider/core/json";
import { isZuoraId, present, type Draft } from "./draft";
import type { Field } from "./columns";
import type { Row } from "./sheet";

/** What the two layouts of a payment schedule have in common. */

export function paymentScheduleArgs(draft: Draft): JsonObject {
  const { key, isId } = draft.account();
  const documents = documentsOf(draft);
  return present({
    [isId ? "accountId" : "accountNumber"]: key,
    ...(documents.length > 1 ? { billingDocuments: documents } : { billingDocument: documents[0] }),
    ...draft.sharedValues(["paymentScheduleNumber", "standalone", "prepayment"]),
    adopt: draft.shared("adopt") ?? draft.shared("exportedNumber") ?? draft.shared("exportedId"),
    customFields: draft.scheduleCustomFields(),
    allowBackdated: draft.dates("allowBackdated", ({ values }) =>
      [values.scheduledDate, values.originalDate, values.startDate].find((date) => date !== undefined),
    ),
  });
}

/** What a payment declares besides its date, its amount and the schedule's defaults. */
export function itemDetails(draft: Draft, row: Row, description: Json | undefined): JsonObject {
  const { linkedPayments, acceptUnpaid } = row.values;
  return {
    description,
    customFields: draft.itemCustomFields(row),
    linkedPayments,
    acceptUnpaid: acceptUnpaid === true ? true : undefined,
  };
}

function documentsOf(draft: Draft): JsonObject[] {
  const listed = (type: Json | undefined, numbers: Field, ids: Field): JsonObject[] => {
    // Zuora's formats give a document's number and its id side by side.
    const keys = (draft.shared(numbers) ?? draft.shared(ids) ?? []) as string[];
    return keys.map((key) => (isZuoraId(key) ? { type, id: key } : { type, number: key }));
  };
  return [
    ...listed("Invoice", "invoice", "invoiceId"),
    ...listed("DebitMemo", "debitMemo", "debitMemoId"),
    ...listed(draft.shared("documentType") ?? "Invoice", "document", "documentId"),
  ];
}
