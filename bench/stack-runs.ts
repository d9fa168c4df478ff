import { readFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import type { automation } from "@pulumi/pulumi";
import { createLocalStack } from "../tools/local-stack";
import { startTenant, type Traffic } from "./tenant";
import { program, type Provider, type Workload } from "./workload";

export interface Step {
  operation: "up" | "preview";
  isEdited?: boolean;
  parallel?: number;
  env?: Record<string, string>;
  /** The schedules that Pulumi must report under each operation. A run that did other work is no measurement. */
  expected: Partial<Record<"create" | "update", number>>;
}

export interface Measurement extends Traffic {
  seconds: number;
  providerMegabytes: number;
}

/** Runs the steps in turn on a new stack and a new tenant. */
export async function measure(
  workload: Workload,
  steps: readonly Step[],
  provider: Provider,
): Promise<Measurement[]> {
  const isIdle = provider !== "ours";
  const tenant = await startTenant(isIdle ? 0 : workload.schedules);
  const { stack, workDir, dispose } = await createLocalStack({
    program: program(workload, provider),
    env: tenant.env,
  });
  const memoryFile = path.join(workDir, "peak-memory");
  const baseEnv = {
    ...stack.workspace.envVars,
    PEAK_MEMORY_FILE: memoryFile,
    NODE_OPTIONS: `--import=${pathToFileURL(path.join(__dirname, "peak-memory.mjs")).href}`,
  };
  try {
    const measurements: Measurement[] = [];
    for (const { operation, isEdited, parallel, env, expected } of steps) {
      stack.workspace.envVars = { ...baseEnv, ...env };
      const options = { parallel, program: program({ ...workload, isEdited }, provider) };
      const start = performance.now();
      const changes =
        operation === "up"
          ? (await stack.up(options)).summary.resourceChanges
          : (await stack.preview(options)).changeSummary;
      const seconds = (performance.now() - start) / 1000;
      const traffic = await tenant.traffic();
      assertWork(changes ?? {}, expected, isIdle || traffic.schedules === workload.schedules);
      measurements.push({
        ...traffic,
        seconds,
        providerMegabytes: Number(readFileSync(memoryFile, "utf8")) / 1024,
      });
    }
    return measurements;
  } finally {
    tenant.stop();
    await dispose();
  }
}

function assertWork(changes: automation.OpMap, expected: Step["expected"], hasEverySchedule: boolean): void {
  // The first update also creates the stack's own resource.
  const created = changes.create === undefined ? undefined : changes.create - 1;
  if (
    hasEverySchedule &&
    created === expected.create &&
    changes.update === expected.update &&
    !changes.delete
  )
    return;
  throw new Error(
    `The run did other work than was meant: ${JSON.stringify(changes)}, not ${JSON.stringify(expected)}.`,
  );
}
