import { randomUUID } from "node:crypto";
import { httpTransport, type Transport } from "./transport";

export interface Clock {
  /** Milliseconds, for measuring intervals. Today's date comes from Zuora. */
  now: () => number;
  sleep: (ms: number) => Promise<unknown>;
  /** Returns a function that cancels the action. */
  schedule: (ms: number, action: () => void) => () => void;
}

export interface Random {
  /** From 0 up to 1. */
  fraction: () => number;
  uuid: () => string;
}

export interface Timing {
  /** Covers the body too. Zuora's gateway gives up at 120 s, so by then no answer is coming. */
  timeoutMs: number;
  firstBackoffMs: number;
  /** How long a batch waits for one more member. Pulumi spaces its calls with checkpoint writes. */
  quietMs: number;
}

/** All that a run takes from the machine. With each part replaced, a run is deterministic. */
export interface System {
  transport: (baseUrl: string) => Transport;
  clock: Clock;
  random: Random;
  timing: Timing;
}

export const REAL_SYSTEM: System = {
  transport: httpTransport,
  clock: {
    now: () => performance.timeOrigin + performance.now(),
    sleep: (ms) => new Promise((resolve) => setTimeout(resolve, ms)),
    schedule: (ms, action) => {
      const timer = setTimeout(action, ms);
      return () => clearTimeout(timer);
    },
  },
  random: { fraction: Math.random, uuid: randomUUID },
  timing: { timeoutMs: 130_000, firstBackoffMs: 500, quietMs: 250 },
};
