import type { FaultRule } from "./http/faults";
import type { Limits } from "./http/limits";
import type { LoggedRequest, RequestListener } from "./http/log";
import type { InvoiceScheduleView } from "./invoice/views";
import type { PaymentScheduleView } from "./payment/views";
import type { Switches } from "./switches";
import type { CustomFieldObject, CustomFieldOptions } from "./tenant/custom-fields";
import type { Collection, LedgerEntry } from "./tenant/records";
import type { AccountSeed, InvoiceSeed, OrderSeed, PaymentSeed, Seed } from "./tenant/seed";

/** The settings of {@link startEmulator}. */
export interface EmulatorOptions {
  /** The port on 127.0.0.1. Default: any free one. */
  port?: number;
  /** Where the clock starts: 00:30 on a date, or a time such as `2026-12-01T09:00`. Default: 2026-12-01. */
  today?: string;
  /** The tenant's IANA time zone. Default: UTC. */
  timeZone?: string;
  /** Appears in a token's scope as `tenant.<id>`, and decides the ids of all objects. Default: 10001. */
  tenantId?: string | number;
  /** How long each request takes. Default: 0. */
  latencyMs?: number;
  /** How far behind, in real time, a lagging Object Query is; may be `Infinity`. Default: 2000. */
  queryLagMs?: number;
  switches?: Partial<Switches>;
  limits?: Limits;
  /** In real time. Default: 3599. */
  tokenLifetimeSeconds?: number;
  /** What the tenant holds at the start. Default: the sample tenant. `{}` is an empty one. */
  seed?: Seed;
}

/** The environment variables that point the provider at an emulator. */
export type EmulatorEnv = Record<
  "ZUORA_BASE_URL" | "ZUORA_CLIENT_ID" | "ZUORA_CLIENT_SECRET" | "ZUORA_TIME_ZONE",
  string
>;

/** A running Zuora tenant. */
export interface Emulator {
  /** The base URL, such as `http://127.0.0.1:50123`. */
  readonly url: string;
  readonly env: EmulatorEnv;
  /** Can be changed while the emulator runs, as can the two below. */
  readonly switches: Switches;
  latencyMs: number;
  queryLagMs: number;

  addAccount(account: AccountSeed): { id: string; accountNumber: string; currency: string };
  addInvoice(invoice: InvoiceSeed): { id: string; number: string; type: "Invoice" | "DebitMemo" };
  addOrder(order: OrderSeed): { id: string; orderNumber: string };
  addPayment(payment: PaymentSeed): { id: string };
  /** A request that names a custom field that was not defined is refused with category 21. */
  defineCustomField(object: CustomFieldObject, name: string, options?: CustomFieldOptions): void;

  /** The date on the tenant's clock, which stands still between calls of {@link advanceTo}. */
  readonly today: string;
  /**
   * Moves the clock to 23:30 on a date, or to a time such as `2027-02-01T09:00`, and does every payment run
   * and bill run on the way.
   */
  advanceTo(when: string): void;
  /** Makes the account's items fail with `message` as they fall due. `undefined` ends that. */
  declinePayments(accountNumber: string, message: string | undefined): void;
  /**
   * Puts a payment item or an invoice item in any status, where the clock leaves it unless it is `Pending`.
   * Back to `Pending` stands for a refund or a reversed invoice.
   */
  setItemStatus(itemId: string, status: string): void;
  /** Removes products worth `by` from an order. Actual amounts fall, last items first; planned ones stay. */
  shrinkOrder(orderNumber: string, by: number | string): void;
  /** Lets a lagging Object Query show every write so far. */
  catchUp(): void;

  /** Complete and current copies, oldest first, whatever the switches do to reads. */
  paymentSchedules(): PaymentScheduleView[];
  /** Complete and current copies, oldest first, whatever the switches do to reads. */
  invoiceSchedules(): InvoiceScheduleView[];
  /** Every payment taken by a payment run or a retry, in order. A refund does not remove it. */
  collections(): Collection[];
  /** Every invoice raised for an item, in order. A reversal does not remove it. */
  billings(): LedgerEntry[];
  /** Calls the API as a person in Zuora's UI would: as another user, with no token, fault, latency, limit or log entry. */
  call(method: string, path: string, body?: unknown): Promise<{ status: number; body: unknown }>;

  /** Every request since the start or {@link clearRequests}, in order of arrival. */
  readonly requests: readonly LoggedRequest[];
  /** The most API requests in progress at once over the same time. Token requests do not count. */
  readonly peakConcurrency: number;
  clearRequests(): void;
  /** If several rules match a request, the oldest wins. */
  injectFault(rule: FaultRule): void;
  clearFaults(): void;
  /** The request waits for the listener. Returns a function that removes it. */
  onRequest(listener: RequestListener): () => void;

  /** Makes every token issued so far answer 401. */
  expireTokens(): void;
  /** Replaces the client secret, in {@link env} too, and expires every token. */
  rotateSecret(): void;
  /** Stops the server and closes its connections. Rejects with the first error that a listener threw. */
  close(): Promise<void>;
}
