import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { availableParallelism, cpus, tmpdir } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import type { Browser, Page } from "playwright-core";
import { planHtml } from "../gitops/page/plan-page";
import { launchChromium } from "../tools/chromium";
import { largePlan } from "./page-plan";

const RUNS = 5;
const TARGETS = { usableMs: 3000, searchMs: 200 };
/** From nearly every schedule to none. */
const QUERIES = ["a", "usd 2027", "cedar foods", "ps-00000042", "137.15", "no such customer"];

/** A timer set in a frame's callback runs once that frame is laid out and painted. */
const PAINTED = "new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)))";

const searchScript = (query: string): string => `(async () => {
  const [box, start] = [document.getElementById("search"), performance.now()];
  box.value = ${JSON.stringify(query)};
  box.dispatchEvent(new Event("input", { bubbles: true }));
  await ${PAINTED};
  return performance.now() - start;
})()`;

async function opened(browser: Browser, file: string): Promise<{ page: Page; ms: number }> {
  const page = await browser.newPage();
  await page.goto(pathToFileURL(file).href);
  return { page, ms: await page.evaluate<number>(`${PAINTED}.then(() => performance.now())`) };
}

async function searches(page: Page): Promise<number[]> {
  const [times, answers] = [[] as number[], new Set<string>()];
  for (const query of QUERIES) {
    times.push(await page.evaluate<number>(searchScript(query)));
    answers.add(await page.locator("#status").innerText());
  }
  if (answers.size < 3) throw new Error("The page did not answer the searches.");
  return times;
}

function printRow(name: string, times: number[], target?: number): void {
  const sorted = times.toSorted((a, b) => a - b);
  const [median, worst] = [sorted[Math.floor(sorted.length / 2)] ?? NaN, sorted.at(-1) ?? NaN];
  const verdict = target === undefined ? "" : `${target} ms, ${worst <= target ? "met" : "missed"}`;
  console.log(`| ${name} | ${median.toFixed(0)} ms | ${worst.toFixed(0)} ms | ${verdict} |`);
}

async function measure(browser: Browser, file: string, floorFile: string): Promise<void> {
  const times: Record<"floor" | "usable" | "search" | "expanded", number[]> = {
    floor: [],
    usable: [],
    search: [],
    expanded: [],
  };
  for (let run = 0; run < RUNS; run += 1) {
    const floor = await opened(browser, floorFile);
    await floor.page.close();
    const { page, ms } = await opened(browser, file);
    times.floor.push(floor.ms);
    times.usable.push(ms);
    times.search.push(...(await searches(page)));
    await page.locator("#expand").click();
    times.expanded.push(...(await searches(page)));
    await page.close();
  }
  console.log("| Work | Median | Worst | Target |\n| --- | --- | --- | --- |");
  printRow("Floor: a file of that size with nothing to show", times.floor);
  printRow("From opening the file until it is drawn and searchable", times.usable, TARGETS.usableMs);
  printRow("A search, until it is drawn", times.search, TARGETS.searchMs);
  printRow("The same, with all items shown", times.expanded, TARGETS.searchMs);
}

async function main(): Promise<void> {
  const { values } = parseArgs({ options: { schedules: { type: "string", default: "10000" } } });
  const schedules = Number(values.schedules);
  if (!Number.isInteger(schedules) || schedules < 100)
    throw new Error("Usage: npm run bench:page -- [--schedules N], with N from 100");
  const plan = largePlan(schedules);
  const start = performance.now();
  const html = planHtml(plan);
  const [seconds, bytes] = [(performance.now() - start) / 1000, Buffer.byteLength(html)];

  const browser = await launchChromium();
  const folder = await mkdtemp(path.join(tmpdir(), "zuora-bench-"));
  try {
    const [file, floorFile] = [path.join(folder, "plan.html"), path.join(folder, "floor.html")];
    await writeFile(file, html);
    await writeFile(
      floorFile,
      `<!doctype html><meta charset="utf-8"><p>Floor</p><!--${"x".repeat(bytes)}-->`,
    );
    console.log(
      `${availableParallelism()} cores of ${cpus()[0]?.model ?? "a CPU"}, Chromium ${browser.version()}, ${RUNS} runs.`,
    );
    console.log(
      `${schedules} schedules of 12 changed items: ${(bytes / 1e6).toFixed(1)} MB, written in ${seconds.toFixed(1)} s.\n`,
    );
    await measure(browser, file, floorFile);
  } finally {
    await browser.close();
    await rm(folder, { recursive: true });
  }
}

main().catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
});
