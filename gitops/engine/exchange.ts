import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { APPROVALS_FILE_VARIABLE, REPORT_FILE_VARIABLE, type Entry } from "../../provider/core/review";

/** The files through which the provider learns what it may write, and reports what it finds. */
export interface Exchange {
  /** The provider's variables that name them. */
  variables: Record<string, string>;
  /** The last entry for each URN. */
  readEntries: () => Promise<Entry[]>;
}

export async function withExchange<T>(
  approvals: readonly string[],
  work: (exchange: Exchange) => Promise<T>,
): Promise<T> {
  const folder = await mkdtemp(path.join(tmpdir(), "zuora-schedules-"));
  const [reportFile, approvalsFile] = [path.join(folder, "reports"), path.join(folder, "approvals")];
  try {
    await writeFile(reportFile, "");
    await writeFile(approvalsFile, JSON.stringify(approvals));
    return await work({
      variables: { [REPORT_FILE_VARIABLE]: reportFile, [APPROVALS_FILE_VARIABLE]: approvalsFile },
      readEntries: () => entriesIn(reportFile),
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
