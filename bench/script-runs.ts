import { execFileSync } from "node:child_process";
import path from "node:path";
import { pythonWithZuoraSdk } from "../test/conformance/python";
import { startTenant, type Traffic } from "./tenant";
import { paymentArgs } from "./workload";

/** The provider's own default limit. */
export const SCRIPT_THREADS = 20;

/** Times the Python script creating the schedules, and then reading and comparing them. */
export async function measureScript(
  schedules: number,
): Promise<(Traffic & { seconds: number; working: number })[]> {
  const python = pythonWithZuoraSdk();
  const tenant = await startTenant(schedules);
  const input = JSON.stringify(Array.from({ length: schedules }, (_, n) => paymentArgs(n, false)));
  const env = {
    ...process.env,
    ...tenant.env,
    PYTHONPATH: path.join(__dirname, "..", "test", "conformance"),
  };
  try {
    const measurements = [];
    for (const task of ["create", "compare"]) {
      const start = performance.now();
      const output = execFileSync(python, [path.join(__dirname, "script.py"), task, String(SCRIPT_THREADS)], {
        input,
        env,
      });
      measurements.push({
        seconds: (performance.now() - start) / 1000,
        working: Number(output.toString()),
        ...(await tenant.traffic()),
      });
    }
    return measurements;
  } finally {
    tenant.stop();
  }
}
