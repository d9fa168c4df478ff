import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import path from "node:path";
import { utils, write } from "@e965/xlsx";
import { addDays } from "../provider/core/dates";
import { MAX_FILE_BYTES, MAX_ROWS } from "../sheets/limits";

const CLI = path.join(__dirname, "..", "dist", "gitops", "cli.js");
const ROWS_EACH = 12;
const REPEATS = 3;

/** Loaded first in each measured process. It reports on a descriptor of its own, to keep out of the output. */
const METER = `process.on("exit", () => require("fs").writeSync(3, JSON.stringify(process.resourceUsage())));`;

/** The floors only parse the file, with the same libraries and none of our code. */
const FLOORS = {
  csv: `require(${JSON.stringify(require.resolve("csv-parse/sync"))}).parse(require("fs").readFileSync(process.argv[1]), { delimiter: process.argv[2] })`,
  xlsx: `require(${JSON.stringify(require.resolve("@e965/xlsx"))}).read(require("fs").readFileSync(process.argv[1]), { dense: true })`,
};

interface Usage {
  seconds: number;
  cpuSeconds: number;
  megabytes: number;
}

const folder = mkdtempSync(path.join(tmpdir(), "zuora-bench-"));

function saved(name: string, content: string | Buffer): string {
  const file = path.join(folder, name);
  writeFileSync(file, content);
  return file;
}

/** The run with the median time. Each must print what is expected of it. */
function measure(args: string[], expected: string): Usage {
  const meter = saved("meter.js", METER);
  const runs = Array.from({ length: REPEATS }, (): Usage => {
    const start = performance.now();
    const { output } = spawnSync(process.execPath, ["-r", meter, ...args], {
      encoding: "utf8",
      stdio: ["ignore", "pipe", "pipe", "pipe"],
      maxBuffer: Infinity,
    });
    const seconds = (performance.now() - start) / 1000;
    const printed = output.slice(1, 3).join("");
    if (!printed.includes(expected))
      throw new Error(`Expected "${expected}", and got: ${printed.slice(-500)}`);
    const usage = JSON.parse(output[3] ?? "") as NodeJS.ResourceUsage;
    return {
      seconds,
      cpuSeconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6,
      megabytes: usage.maxRSS / 1024,
    };
  });
  return runs.sort((a, b) => a.seconds - b.seconds)[REPEATS >> 1] as Usage;
}

/** Plans of twelve payments, with amounts that vary and dates over three years. */
function table(count: number): (string | number)[][] {
  const rows = Array.from({ length: count }, (_, n) => {
    const plan = Math.floor(n / ROWS_EACH);
    const [account, invoice] = ["A", "INV"].map((prefix) => prefix + String(plan).padStart(8, "0"));
    const date = addDays("2027-01-01", (plan % 730) + 30 * (n % ROWS_EACH));
    return [`plan-${plan}`, account ?? "", invoice ?? "", date, (5000 + ((n * 7919) % 400_000)) / 100];
  });
  return [["Schedule", "Account", "Invoice", "Date", "Amount"], ...rows];
}

const csv = (count: number): string =>
  table(count)
    .map((cells) => `${cells.join()}\n`)
    .join("");

function germanCsv(count: number): string {
  const amounts = new Intl.NumberFormat("de", { style: "currency", currency: "EUR" });
  const cell = (value: string | number): string =>
    typeof value === "number" ? amounts.format(value) : value.replace(/^(\d{4})-(\d\d)-(\d\d)$/, "$3.$2.$1");
  return table(count)
    .map((cells) => `${cells.map(cell).join(";")}\r\n`)
    .join("");
}

function workbook(rows: (string | number)[][]): Buffer {
  const book = utils.book_new(utils.aoa_to_sheet(rows, { dense: true }), "Plans");
  return write(book, { type: "buffer", compression: true }) as Buffer;
}

/** A small workbook whose directory says that its sheet unpacks to 1 GB. */
function swollenWorkbook(): Buffer {
  const bytes = workbook(table(ROWS_EACH));
  bytes.writeUInt32LE(2 ** 30, bytes.lastIndexOf("xl/worksheets/sheet1.xml") - 46 + 24);
  return bytes;
}

function printRow(name: string, file: string, expected: string, floor?: string[]): void {
  const text = ({ seconds, cpuSeconds, megabytes }: Usage): string[] => [
    `${seconds.toFixed(2)} s`,
    `${cpuSeconds.toFixed(2)} s`,
    `${megabytes.toFixed(0)} MB`,
  ];
  const size = `${(statSync(file).size / 2 ** 20).toFixed(1)} MB`;
  const [seconds = "", , megabytes = ""] = floor ? text(measure(["-e", ...floor], "")) : [];
  const cells = [
    name,
    size,
    ...text(measure([CLI, "check", file], expected)),
    floor ? `${seconds}, ${megabytes}` : "",
  ];
  console.log(`| ${cells.join(" | ")} |`);
}

function main(): void {
  console.log(
    `${availableParallelism()} cores of ${cpus()[0]?.model ?? "?"}, Node ${process.version}, median of ${REPEATS}\n`,
  );
  console.log(
    "| `check` on | File | Time | CPU | Memory | The library alone |\n| --- | --: | --: | --: | --: | --: |",
  );
  const read = (count: number): string => `${count / ROWS_EACH} schedule`;
  for (const count of [12, 12_000, 120_000, 480_000]) {
    const file = saved("plans.csv", csv(count));
    printRow(`CSV, ${count.toLocaleString("en")} rows`, file, read(count), [FLOORS.csv, file, ","]);
  }
  const german = saved("german.csv", germanCsv(120_000));
  printRow("The same 120,000, as `15.01.2027;1.249,50 €`", german, read(120_000), [FLOORS.csv, german, ";"]);
  const book = saved("plans.xlsx", workbook(table(120_000)));
  printRow("The same, as a workbook", book, read(120_000), [FLOORS.xlsx, book]);
  printRow("Refusing 500,001 rows", saved("long.csv", csv(MAX_ROWS + 1)), "more than 500,000 rows");
  printRow(
    "Refusing a file over 50 MB",
    saved("large.csv", Buffer.alloc(MAX_FILE_BYTES + 1, "a")),
    "larger than",
  );
  printRow(
    "Refusing a workbook that unpacks to 1 GB",
    saved("swollen.xlsx", swollenWorkbook()),
    "unpacks to",
  );
}

try {
  main();
} finally {
  rmSync(folder, { recursive: true });
}
