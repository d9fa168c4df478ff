import type { Settings } from "../settings";
import { Accounts } from "./accounts";
import { ZuoraClient } from "./client";
import { InvoiceApi } from "./invoice-api";
import { ObjectQuery } from "./object-query";
import { PaymentApi } from "./payment-api";
import { PaymentBatches } from "./payment-batches";
import { REAL_TIMING, type Timing } from "./timing";

/** One tenant, as one run sees it. */
export interface Zuora {
  client: ZuoraClient;
  query: ObjectQuery;
  accounts: Accounts;
  payments: PaymentApi;
  batches: PaymentBatches;
  invoices: InvoiceApi;
}

export function connect(
  settings: Settings,
  say: (message: string) => void,
  timing: Timing = REAL_TIMING,
): Zuora {
  const client = new ZuoraClient(settings, timing, say);
  const query = new ObjectQuery(client);
  const payments = new PaymentApi(client, query);
  return {
    client,
    query,
    accounts: new Accounts(client, query),
    payments,
    batches: new PaymentBatches(client, payments),
    invoices: new InvoiceApi(client, query),
  };
}
