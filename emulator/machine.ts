import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";

/** All that the emulator takes from the machine. With each part replaced, it is deterministic. */
export interface Machine {
  /** Milliseconds, for measuring intervals. The tenant's date has a clock of its own. */
  now: () => number;
  sleep: (ms: number) => Promise<unknown>;
  uuid: () => string;
}

export const REAL_MACHINE: Machine = {
  now: () => performance.now(),
  sleep: (ms) => sleep(ms, undefined, { ref: false }),
  uuid: randomUUID,
};

export function randomHex(machine: Machine): string {
  return machine.uuid().replaceAll("-", "");
}
