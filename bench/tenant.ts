import { fork } from "node:child_process";
import { once } from "node:events";
import { startEmulator } from "../emulator";
import { accountNumber, ORDER_AMOUNT, orderNumber } from "./workload";

export const LATENCY_MS = 150;

export interface Traffic {
  /** Every request, OAuth included. */
  calls: number;
  writes: number;
  /** How many the tenant now holds. */
  schedules: number;
}

export interface Tenant {
  env: Record<string, string>;
  /** Since the last time that it was asked. */
  traffic: () => Promise<Traffic>;
  stop: () => void;
}

/** An emulator in a process of its own, so that it does not share an event loop with the program. */
export async function startTenant(accounts: number): Promise<Tenant> {
  const child = fork(__filename, [String(accounts)]);
  const reply = async <T>(): Promise<T> => ((await once(child, "message")) as [T])[0];
  return {
    env: await reply<Record<string, string>>(),
    traffic: () => {
      child.send("traffic");
      return reply<Traffic>();
    },
    stop: () => child.kill(),
  };
}

async function serve(accounts: number): Promise<void> {
  const zuora = await startEmulator({ latencyMs: LATENCY_MS, seed: {} });
  for (let n = 0; n < accounts; n++) {
    zuora.addAccount({ accountNumber: accountNumber(n) });
    zuora.addOrder({ accountNumber: accountNumber(n), orderNumber: orderNumber(n), amount: ORDER_AMOUNT });
  }
  process.on("disconnect", () => process.exit());
  process.on("message", () => {
    const writes = zuora.requests.filter(
      ({ method, path }) => method !== "GET" && path !== "/oauth/token",
    ).length;
    const schedules = zuora.paymentSchedules().length + zuora.invoiceSchedules().length;
    const traffic: Traffic = { calls: zuora.requests.length, writes, schedules };
    zuora.clearRequests();
    process.send?.(traffic);
  });
  process.send?.(zuora.env);
}

if (require.main === module) void serve(Number(process.argv[2]));
