import { availableParallelism, cpus } from "node:os";
import { parseArgs } from "node:util";
import { ensureEngine, hasLanguageHost } from "../tools/engine";
import { measurePlanning } from "./planning";
import type { Usage } from "./project";
import { measureScript, SCRIPT_THREADS } from "./script-runs";
import { measure, ROWS, type Workload } from "./stack-runs";
import { LATENCY_MS } from "./tenant";

const PARTS = ["payments", "invoices", "large", "script", "planning"];

const time = (seconds: number): string => `${seconds.toFixed(1)} s`;
const used = ({ cpuSeconds, megabytes }: Usage): string => `${time(cpuSeconds)}, ${megabytes.toFixed(0)} MB`;

function printRow(...cells: (string | number)[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

function printHead(...cells: string[]): void {
  console.log();
  printRow(...cells);
  printRow(...cells.map(() => "---"));
}

async function printWorkload(workload: Workload): Promise<void> {
  const title = `${workload.schedules.toLocaleString("en")} ${workload.kind} schedules`;
  printHead(title, "Time", "Floor", "In floors", "Calls", "Writes", "Program's CPU, memory", "Provider's");
  for await (const { row, seconds, floorSeconds, calls, writes, program, provider } of measure(workload)) {
    const ratio = (seconds / floorSeconds).toFixed(2);
    printRow(row, time(seconds), time(floorSeconds), ratio, calls, writes, used(program), used(provider));
  }
}

async function printScript(schedules: number): Promise<void> {
  printHead(`A Python script on ${SCRIPT_THREADS} threads`, "Time", "After imports", "Calls", "Writes");
  for (const [index, { calls, writes, seconds, working }] of (await measureScript(schedules)).entries())
    printRow(index === 0 ? "Create" : "Read and compare", time(seconds), time(working), calls, writes);
}

function printPlanning(): void {
  const { first, median } = measurePlanning();
  console.log(
    `\nPlanning 999 moved items: ${first.toFixed(0)} ms the first time, ${median.toFixed(0)} ms at the median.`,
  );
}

async function main(): Promise<void> {
  const { values } = parseArgs({
    options: { schedules: { type: "string", default: "1000" }, only: { type: "string" } },
  });
  const schedules = Number(values.schedules);
  const parts = values.only?.split(",") ?? PARTS;
  if (!Number.isInteger(schedules) || schedules < 2 || !parts.every((part) => PARTS.includes(part))) {
    throw new Error(`Usage: npm run bench -- [--schedules N] [--only ${PARTS.join(",")}]`);
  }

  const host = hasLanguageHost(await ensureEngine())
    ? "Pulumi's language host"
    : "a stand-in for the language host";
  console.log(
    `${availableParallelism()} cores of ${cpus()[0]?.model ?? "a CPU"}, Node ${process.version}, ${host}, ${LATENCY_MS} ms a request.`,
  );
  if (parts.includes("payments")) await printWorkload({ kind: "payment", schedules, rows: ROWS.length });
  if (parts.includes("invoices")) await printWorkload({ kind: "invoice", schedules, rows: 3 });
  if (parts.includes("large"))
    await printWorkload({ kind: "payment", schedules: 10 * schedules, rows: 3, hasOneFloor: true });
  if (parts.includes("script")) await printScript(schedules);
  if (parts.includes("planning")) printPlanning();
}

main().catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
});
