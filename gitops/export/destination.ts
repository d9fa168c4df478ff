import { existsSync, statSync } from "node:fs";
import { mkdir, rm } from "node:fs/promises";
import path from "node:path";
import { UserError } from "../../provider/core/errors";
import { quoted } from "../../provider/core/text";
import { fileError, writeAtomically } from "../files";
import type { SheetFormat } from "./sheets";

export const FORMATS = ["ts", "csv", "xlsx"] as const;
export type Format = (typeof FORMATS)[number];

/** Where an export goes. With no `out`, it is stdout. */
export interface Destination {
  format: "ts" | SheetFormat;
  out?: string;
  isFolder: boolean;
}

/** Settles what `--format` and `--out` ask for, before anything is read from Zuora. */
export function destinationFor(given: Format | undefined, out: string | undefined): Destination {
  const isFolder =
    out !== undefined && (/[\\/]$/.test(out) || path.extname(out) === "" || isExistingFolder(out));
  const extension = out === undefined || isFolder ? undefined : path.extname(out).slice(1).toLowerCase();
  const format = given ?? FORMATS.find((one) => one === extension) ?? "ts";
  if (out === undefined) {
    if (format === "xlsx") throw new UserError("A workbook needs a file. Add --out schedules.xlsx.");
    return { format, isFolder };
  }
  if (isFolder ? format === "ts" : extension !== format) {
    const cure = given ? `End it in .${format}` : "End it in .ts, .csv or .xlsx";
    throw new UserError(
      `--out ${quoted(out)} does not fit the format. ${cure}, or name a folder with --format csv or xlsx.`,
    );
  }
  if (!isFolder) assertNew(out);
  return { format: format === "csv" && isFolder ? "csv-files" : format, out, isFolder };
}

function isExistingFolder(file: string): boolean {
  return existsSync(file) && statSync(file).isDirectory();
}

function assertNew(file: string): void {
  if (!existsSync(file)) return;
  throw new UserError(
    `${quoted(file)} exists, and replacing it could cancel the schedules that it declares. Give another --out, or remove it first.`,
  );
}

/** Writes every file or none, and returns their paths. */
export async function save(
  files: ReadonlyMap<string, string | Buffer>,
  out: string,
  isFolder: boolean,
): Promise<string[]> {
  const targets = Array.from(files, ([name, content]) => ({
    file: isFolder ? path.join(out, name) : out,
    content,
  }));
  for (const { file } of targets) assertNew(file);
  const written: string[] = [];
  try {
    for (const { file, content } of targets) {
      await mkdir(path.dirname(file), { recursive: true }).catch((error: unknown) => {
        throw fileError("write", file, error);
      });
      await writeAtomically(file, content);
      written.push(file);
    }
  } catch (error) {
    await Promise.all(written.map((file) => rm(file, { force: true })));
    throw error;
  }
  return written;
}
