import { z } from "zod";
import { found } from "../tenant/errors";
import type { BillingDocument } from "../tenant/records";
import { parseBody } from "./fields";
import { succeeded, type Call, type Route } from "./route";

const updateRequest = z.strictObject({ autoPay: z.boolean() });

export const documentRoutes: readonly Route[] = [
  ...routesFor("/v1/invoices/:key", "Invoice", "invoiceNumber"),
  ...routesFor("/v1/debit-memos/:key", "DebitMemo", "number"),
];

/** The fields that v1 and Object Query both give. Each route has its own name for the number. */
export function documentSummary({
  id,
  accountId,
  status,
  currency,
  amount,
  balance,
  autoPay,
}: BillingDocument): object {
  return { id, accountId, status, currency, amount: Number(amount), balance: Number(balance), autoPay };
}

function routesFor(path: string, type: BillingDocument["type"], numberField: string): Route[] {
  const documentOf = ({ tenant, key }: Call): BillingDocument =>
    found(tenant.documents[type].byKey(key), key);
  const read = (call: Call): object => {
    const document = documentOf(call);
    return succeeded({ ...documentSummary(document), [numberField]: document.number });
  };
  const update = (call: Call): object => {
    call.tenant.changeDocument(documentOf(call), parseBody(updateRequest, call.body));
    return read(call);
  };
  return [
    ["GET", path, read],
    ["PUT", path, update],
  ];
}
