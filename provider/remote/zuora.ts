import { Accounts } from "../zuora/accounts";
import { ZuoraClient } from "../zuora/client";
import { ObjectQuery } from "../zuora/object-query";
import type { Settings } from "../zuora/settings";
import { REAL_SYSTEM, type System } from "../zuora/system";
import { InvoiceApi } from "./invoice/api";
import { PaymentApi } from "./payment/api";
import { PaymentBatches } from "./payment/batches";
import { Documents } from "./payment/documents";

/** One tenant, as one run sees it. */
export interface Zuora {
  client: ZuoraClient;
  query: ObjectQuery;
  accounts: Accounts;
  documents: Documents;
  payments: PaymentApi;
  batches: PaymentBatches;
  invoices: InvoiceApi;
}

export function connect(
  settings: Settings,
  say: (message: string) => void,
  system: System = REAL_SYSTEM,
): Zuora {
  const client = new ZuoraClient(settings, system, say);
  const query = new ObjectQuery(client);
  const payments = new PaymentApi(client, query);
  const accounts = new Accounts(client, query);
  return {
    client,
    query,
    accounts,
    documents: new Documents(client, query, accounts),
    payments,
    batches: new PaymentBatches(client, payments),
    invoices: new InvoiceApi(client, query),
  };
}
