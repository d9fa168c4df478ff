import { availableParallelism, cpus } from "node:os";
import { parseArgs } from "node:util";
import { measurePlanning } from "./planning";
import { measureScript, SCRIPT_THREADS } from "./script-runs";
import { measure, type Measurement, type Step } from "./stack-runs";
import { LATENCY_MS } from "./tenant";
import type { Kind } from "./workload";

const PARTS = ["planning", "payments", "outputs", "script", "invoices", "large"];

const create = (schedules: number): Step => ({
  operation: "up",
  parallel: 256,
  env: { PULUMI_SKIP_CHECKPOINTS: "true" },
  expected: { create: schedules },
});
const PREVIEW: Step = { operation: "preview", expected: {} };
const EDIT: Step = { operation: "up", isEdited: true, expected: { update: 1 } };

function printRow(...cells: (string | number)[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

const time = (seconds: number): string => `${seconds.toFixed(1)} s`;

function printComparison(name: string, ours: Measurement, floor: Measurement): void {
  const ratio = (ours.seconds / floor.seconds).toFixed(2);
  printRow(
    name,
    ours.calls,
    ours.writes,
    time(ours.seconds),
    time(floor.seconds),
    ratio,
    `${ours.providerMegabytes.toFixed(0)} MB`,
  );
}

async function compare(kind: Kind, schedules: number, steps: Record<string, Step>): Promise<void> {
  const floors = await measure({ kind, schedules }, Object.values(steps), "floor");
  const ours = await measure({ kind, schedules }, Object.values(steps), "ours");
  for (const [index, name] of Object.keys(steps).entries()) {
    const [own, floor] = [ours[index], floors[index]];
    if (own && floor)
      printComparison(`${name}, ${schedules.toLocaleString("en")} ${kind} schedules`, own, floor);
  }
}

/** How much of our time is Pulumi storing and carrying the items that the resources give as outputs. */
async function printOutputsAlone(schedules: number): Promise<void> {
  const runs = await measure({ kind: "payment", schedules }, [create(schedules), PREVIEW], "outputs");
  for (const [index, { seconds }] of runs.entries()) {
    printRow(
      `The floor, returning our outputs: ${index === 0 ? "create" : "preview"}`,
      0,
      0,
      time(seconds),
      "",
      "",
      "",
    );
  }
}

async function printScript(schedules: number): Promise<void> {
  for (const [index, { calls, writes, seconds, working }] of (await measureScript(schedules)).entries()) {
    const name = `Python script, ${SCRIPT_THREADS} threads: ${index === 0 ? "create" : "read and compare"}`;
    printRow(name, calls, writes, `${time(seconds)} (${time(working)} after imports)`, "", "", "");
  }
}

async function main(): Promise<void> {
  const { values } = parseArgs({
    options: { schedules: { type: "string", default: "1000" }, only: { type: "string" } },
  });
  const schedules = Number(values.schedules);
  const parts = values.only?.split(",") ?? PARTS;
  if (!Number.isInteger(schedules) || schedules < 1 || !parts.every((part) => PARTS.includes(part))) {
    throw new Error(`Usage: npm run bench -- [--schedules N] [--only ${PARTS.join(",")}]`);
  }

  console.log(
    `${availableParallelism()} cores of ${cpus()[0]?.model ?? "a CPU"}, Node ${process.version}, ${LATENCY_MS} ms a request.\n`,
  );
  if (parts.includes("planning")) {
    const { first, median } = measurePlanning();
    console.log(
      `Planning 999 moved items: ${first.toFixed(0)} ms the first time, ${median.toFixed(0)} ms at the median.\n`,
    );
  }
  printRow("Work", "Calls", "Writes", "Time", "Floor", "Ratio", "Provider's peak memory");
  printRow(...Array<string>(7).fill("---"));
  if (parts.includes("payments")) {
    await compare("payment", schedules, {
      Create: create(schedules),
      "Unchanged preview": PREVIEW,
      "One item changed": EDIT,
    });
  }
  if (parts.includes("outputs")) await printOutputsAlone(schedules);
  if (parts.includes("script")) await printScript(schedules);
  if (parts.includes("invoices")) {
    const parallelDiffs = { ...PREVIEW, env: { PULUMI_PARALLEL_DIFF: "true" } };
    await compare("invoice", schedules, {
      Create: create(schedules),
      "Unchanged preview, parallel diffs": parallelDiffs,
    });
  }
  if (parts.includes("large"))
    await compare("payment", 10 * schedules, {
      Create: create(10 * schedules),
      "Unchanged preview": PREVIEW,
    });
}

main().catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
});
