import { expect } from "chai";
import { afterEach } from "mocha";
import {
  startEmulator,
  type Emulator,
  type EmulatorOptions,
  type InvoiceScheduleView,
  type PaymentScheduleView,
  type Switches,
} from "../../emulator";

export const PAYMENTS = "/v1/payment-schedules";
export const ITEMS = "/v1/payment-schedule-items";
export const INVOICES = "/v1/invoice-schedules";

export const MONTHLY = {
  accountNumber: "A00000002",
  startDate: "2027-01-31",
  period: "Monthly",
  occurrences: 3,
  amount: 100,
};

export const CUSTOM = {
  accountNumber: "A00000001",
  items: [
    { scheduledDate: "2027-01-15", amount: 1000 },
    { scheduledDate: "2027-02-15", amount: 249.5, runHour: "9" },
  ],
};

export const MILESTONES = {
  accountKey: "A00000003",
  orders: ["O-00001446"],
  scheduleItems: [
    { runDate: "2027-01-01", amount: 500, name: "Signing" },
    { runDate: "2027-02-01", amount: 200, name: "Pilot" },
    { runDate: "2027-03-01", amount: 100, name: "Go-live" },
  ],
};

export interface Failure {
  success?: boolean;
  reasons: { code: number | string; message: string }[];
}

/** An emulator, with shorthands that assert whether a call worked. */
export interface TestTenant {
  zuora: Emulator;
  ok<Body = PaymentScheduleView>(method: string, path: string, body?: unknown): Promise<Body>;
  /** The category of the refusal that the call must end in. */
  refused(method: string, path: string, body?: unknown): Promise<number>;
  payment(): PaymentScheduleView;
  invoice(): InvoiceScheduleView;
}

/** Call inside `describe`. Returns a function that starts emulators, which are closed after each test. */
export function useTenants(): (
  switches?: Partial<Switches>,
  options?: EmulatorOptions,
) => Promise<TestTenant> {
  const running: Emulator[] = [];
  afterEach(() => Promise.all(running.splice(0).map((zuora) => zuora.close())));
  return async (switches, options) => {
    const zuora = await startEmulator({ ...options, switches });
    running.push(zuora);
    return {
      zuora,
      async ok<Body>(method: string, path: string, body?: unknown) {
        const reply = await zuora.call(method, path, body);
        expect(reply.status, JSON.stringify(reply.body)).to.equal(200);
        return reply.body as Body;
      },
      async refused(method, path, body) {
        const reply = await zuora.call(method, path, body);
        expect(reply.status).to.be.within(400, 499);
        return categoryOf(reply.body);
      },
      payment: () => zuora.paymentSchedules()[0],
      invoice: () => zuora.invoiceSchedules()[0],
    };
  };
}

export function categoryOf(body: unknown): number {
  return Number((body as Failure).reasons[0].code) % 100;
}

export function pluck<Row, Key extends keyof Row>(rows: readonly Row[], key: Key): Row[Key][] {
  return rows.map((row) => row[key]);
}

export function requestToken(zuora: Emulator, secret = zuora.env.ZUORA_CLIENT_SECRET): Promise<Response> {
  const form = {
    grant_type: "client_credentials",
    client_id: zuora.env.ZUORA_CLIENT_ID,
    client_secret: secret,
  };
  return fetch(`${zuora.url}/oauth/token`, { method: "POST", body: new URLSearchParams(form) });
}

export type Send = (
  method: string,
  path: string,
  body?: unknown,
  headers?: Record<string, string>,
) => Promise<Response>;

/** An HTTP client with a token. A string or a buffer is sent as it is, and any other body as JSON. */
export async function signIn(zuora: Emulator): Promise<Send> {
  const { access_token: token } = (await (await requestToken(zuora)).json()) as { access_token: string };
  return (method, path, body, headers) =>
    fetch(zuora.url + path, {
      method,
      redirect: "manual",
      headers: {
        authorization: `Bearer ${token}`,
        "content-type": "application/json",
        "zuora-version": "2025-08-12",
        ...headers,
      },
      body: typeof body === "string" || Buffer.isBuffer(body) ? body : JSON.stringify(body),
    });
}

export function rejectionOf(promise: Promise<unknown>): Promise<Error> {
  return promise.then(
    () => expect.fail("It should have been rejected."),
    (error: Error) => error,
  );
}
