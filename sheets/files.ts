import { readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import path from "node:path";
import { messageOf } from "../provider/core/errors";
import { compareText } from "../provider/core/json";
import { MAX_FILE_BYTES, TOO_LARGE } from "./limits";
import { SheetError, unreadable, type Problem } from "./problems";

export interface Found {
  /** Each as it was named, with `/` between folders. */
  files: string[];
  /** The other files in the folders. */
  ignored: string[];
  problems: Problem[];
}

const SHEET = /\.(csv|tsv|xlsx)$/i;
/** A sheet that was saved in one of these formats by mistake must not just drop out. */
const OTHER_SPREADSHEET = /\.(xls|xlsm|xlsb|xltx|ods|fods|numbers|gsheet)$|\.(csv|tsv)\.txt$/i;
/** Hidden files, and what Excel, LibreOffice and npm leave about. */
const CLUTTER = /^(\.|~\$|node_modules$|__MACOSX$)/;

const CAUSES: Partial<Record<string, string>> = {
  ENOENT: "there is no such file or folder. Restore it, or correct the path.",
  ENOTDIR: "part of its path is not a folder. Correct the path.",
  EACCES: "permission to read it is denied. Check who owns it.",
  EBUSY: "another program has locked it. Close it there.",
};

function causeOf(error: unknown): string {
  return CAUSES[(error as NodeJS.ErrnoException).code ?? ""] ?? `cannot be read: ${messageOf(error)}`;
}

/** The sheets among some files and folders, with the folders' own folders. `base` is where paths start. */
export function findFiles(paths: readonly string[], base: string): Found {
  const found: Found = { files: [], ignored: [], problems: [] };
  const seen = new Set<string>();
  /** Returns whether it met a sheet or a problem. */
  const visit = (file: string, isNamed: boolean): boolean => {
    try {
      const real = realpathSync(path.resolve(base, file));
      const isFolder = statSync(real).isDirectory();
      if (!isFolder && OTHER_SPREADSHEET.test(file))
        throw unreadable(
          { file },
          "is in a format that is not read. Save it as .xlsx or .csv, and move this copy away.",
        );
      if (!isFolder && !isNamed && !SHEET.test(file)) return (found.ignored.push(file), false);
      if (seen.has(real)) return isNamed || !isFolder;
      seen.add(real);
      if (!isFolder) return (found.files.push(file), true);
      const names = readdirSync(real).filter((name) => !CLUTTER.test(name));
      const hasSheet = names
        .sort(compareText)
        .map((name) => visit(path.posix.join(file, name), false))
        .includes(true);
      if (isNamed && !hasSheet)
        throw unreadable(
          { file },
          "has no .csv, .tsv or .xlsx file. Restore the files, or stop naming the folder if no schedule is left.",
        );
      return hasSheet;
    } catch (error) {
      found.problems.push(
        ...(error instanceof SheetError ? error.problems : [{ file, message: causeOf(error) }]),
      );
      return true;
    }
  };
  for (const one of paths) visit(shortened(one, base).split(path.sep).join("/"), true);
  return found;
}

/** A plan names the file, and should read the same on every machine. */
function shortened(file: string, base: string): string {
  const relative = path.relative(base, file);
  return path.isAbsolute(file) && !relative.startsWith("..") ? relative || "." : file;
}

export function readBytes(file: string, base: string): Buffer {
  const full = path.resolve(base, file);
  try {
    if (statSync(full).size <= MAX_FILE_BYTES) return readFileSync(full);
  } catch (error) {
    throw unreadable({ file }, causeOf(error));
  }
  throw unreadable({ file }, TOO_LARGE);
}
