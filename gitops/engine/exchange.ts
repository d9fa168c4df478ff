import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import {
  APPROVALS_FILE_VARIABLE,
  REPORT_FILE_VARIABLE,
  UNCHANGED_FILE_VARIABLE,
  type Entry,
} from "../../provider/core/review";

/** What the provider is told. */
export interface Instructions {
  /** It makes no write whose fingerprint is not among these. */
  approvals?: readonly string[];
  /** The URNs of the schedules that it need not read. */
  unchanged?: readonly string[];
}

/** The files through which the provider learns what it may write, and reports what it finds. */
export interface Exchange {
  /** The provider's variables that name them. */
  variables: Record<string, string>;
  /** The last entry for each URN. */
  readEntries: () => Promise<Entry[]>;
}

export async function withExchange<T>(
  { approvals = [], unchanged = [] }: Instructions,
  work: (exchange: Exchange) => Promise<T>,
): Promise<T> {
  const folder = await mkdtemp(path.join(tmpdir(), "zuora-schedules-"));
  const contents = {
    [REPORT_FILE_VARIABLE]: "",
    [APPROVALS_FILE_VARIABLE]: JSON.stringify(approvals),
    [UNCHANGED_FILE_VARIABLE]: JSON.stringify(unchanged),
  };
  const fileFor = (variable: string): string => path.join(folder, variable);
  try {
    for (const [variable, content] of Object.entries(contents)) await writeFile(fileFor(variable), content);
    return await work({
      variables: Object.fromEntries(Object.keys(contents).map((variable) => [variable, fileFor(variable)])),
      readEntries: () => entriesIn(fileFor(REPORT_FILE_VARIABLE)),
    });
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** What follows the last newline was cut short by a crash. */
async function entriesIn(file: string): Promise<Entry[]> {
  const lines = (await readFile(file, "utf8")).split("\n").slice(0, -1);
  const entries = lines.map((line) => JSON.parse(line) as Entry);
  return [...new Map(entries.map((entry) => [entry.urn, entry])).values()];
}
