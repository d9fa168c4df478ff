import { UserError } from "../../provider/core/errors";
import { groupBy } from "../../provider/core/lists";
import { decimalsOf } from "../../provider/core/money";
import { schedulesIn } from "../../sheets/book";
import { readFile } from "../../sheets/read-file";
import { sameArguments } from "../../sheets/same-arguments";
import { csvBytes, tableFor, type Entry } from "../../sheets/writing/new-table";
import { layoutFor } from "../../sheets/writing/rows";
import { named, type Resource } from "./program";

/** `csv` is one file with every layout's columns, and `csv-files` a file for each layout. */
export type SheetFormat = "csv" | "csv-files" | "xlsx";

type WorkbookWriter = typeof import("../../sheets/writing/new-workbook.js");

const SHEET_NAMES = { payments: "Payments", agreements: "Agreements", invoices: "Invoices" };

function entryFor({ name, type, args, accountCurrency }: Resource & { name: string }): Entry {
  if (decimalsOf(accountCurrency) <= 2) return { name, args };
  if (type === "InvoiceSchedule") return { name, args, currency: accountCurrency };
  return { name, args: { currency: accountCurrency, ...args } };
}

/** Why some bytes do not read back as the entries that they were written from, if they do not. */
function faultIn(file: string, bytes: Buffer, entries: readonly Entry[]): string | undefined {
  const reading = readFile(file, () => bytes, {});
  const read = new Map(schedulesIn(reading).map(({ name, args }) => [name, args]));
  const isSame =
    read.size === entries.length &&
    entries.every(({ name, args }) => sameArguments(args, read.get(name) ?? {}));
  return reading.problems[0]?.message ?? (isSame ? undefined : "would read back as something else.");
}

/** Why a sheet cannot hold a schedule, if it cannot. */
export function sheetObstacle(resource: Resource, format: SheetFormat): string | undefined {
  if (format === "xlsx" && JSON.stringify(resource.args).includes("\\r\\n"))
    return "not expressible in a workbook, so export it as CSV: a text has a Windows line break";
  const entries = [entryFor({ ...resource, name: "schedule" })];
  const fault = faultIn("export.csv", csvBytes(tableFor(entries)), entries);
  return fault && `not expressible in a sheet, so export it as a program: ${fault.replace(/\. .*|\.$/, "")}`;
}

/** The files, by name. Each has been read back, and gives exactly the arguments that were proved. */
export function renderSheets(resources: readonly Resource[], format: SheetFormat): Map<string, Buffer> {
  const entries = named(resources).map(entryFor);
  const byLayout = groupBy(entries, ({ args }) => layoutFor(args));
  const proved = (file: string, bytes: Buffer, own: readonly Entry[]): [string, Buffer] => {
    const fault = faultIn(file, bytes, own);
    if (fault !== undefined)
      throw new UserError(
        `Nothing was written, because ${file} ${fault} Export fewer accounts, or export a program.`,
      );
    return [file, bytes];
  };
  if (entries.length === 0) return new Map();
  if (format === "csv") return new Map([proved("schedules.csv", csvBytes(tableFor(entries)), entries)]);
  if (format === "csv-files")
    return new Map(
      Array.from(byLayout, ([layout, own]) => proved(`${layout}.csv`, csvBytes(tableFor(own)), own)),
    );
  // SheetJS is slow to load, and only a workbook needs it.
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const { workbookBytes } = require("../../sheets/writing/new-workbook") as WorkbookWriter;
  const tables = Object.entries(SHEET_NAMES).flatMap(([layout, name]) => {
    const own = byLayout.get(layout);
    return own ? [[name, tableFor(own)] as const] : [];
  });
  return new Map([proved("schedules.xlsx", workbookBytes(new Map(tables)), entries)]);
}
