import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import type { automation } from "@pulumi/pulumi";
import { messageOf, Refusal, UserError } from "../../provider/core/errors";
import { compareText, stableJson } from "../../provider/core/json";
import { unique } from "../../provider/core/lists";
import type { ScheduleReport } from "../../provider/core/report";
import { counted, quoted } from "../../provider/core/text";
import { hostedProviders } from "../../provider/tooling";
import { readBook, REQUESTS_FILE_VARIABLE, type Request } from "../../sheets";
import { preview } from "../engine/operation";
import { storedSchedules } from "../engine/state";
import { openStack } from "../engine/survey";
import { assertWritable, writeAtomically } from "../files";
import type { RunOptions } from "../options";
import { planPull, type NewFile, type Outcome } from "./outcomes";
import type { Inspected } from "./schedule";

export interface Pulled {
  outcomes: Outcome[];
  /** The files that were rewritten. */
  files: string[];
  /** Why the program's preview failed, if it did. Its sheets were pulled all the same. */
  previewFailure?: string;
}

/** Makes the stack's CSV files say what was done in Zuora. It writes nothing to Zuora or to state. */
export async function pull(stack: automation.Stack, options: RunOptions = {}): Promise<Pulled> {
  const { run } = await openStack(stack, options);
  options.onProgress?.("Comparing the program with Zuora");
  const { requests, reports, previewFailure } = await runProgram(stack, options);
  const books = requests.map((request) => ({ request, book: readBook(request) }));

  const previewed = new Map(reports?.map((report) => [report.id, report]));
  const stored = (await storedSchedules(stack)).filter(({ id }) => {
    const report = previewed.get(id);
    return !reports || (report !== undefined && (report.action !== "none" || report.notices.length > 0));
  });
  if (stored.length > 0) options.onProgress?.(`Reading ${counted(stored.length, "schedule")} from Zuora`);
  const [providers, today] = [hostedProviders(run), await run.today()];
  const schedules = await Promise.all(
    stored.map(async ({ type, id, outputs }): Promise<Inspected> => {
      const inspection = await providers[type].inspect(id, outputs);
      // The preview is of the program as it is, and the inspection of the program as last applied.
      const [now, applied] = [previewed.get(id) ?? inspection.report, inspection.report].map(
        ({ items, fields }) => stableJson([items, fields]),
      );
      return { ...inspection, type, today, isChangedInProgram: now !== applied };
    }),
  );

  const { outcomes, files } = planPull(
    schedules.sort((a, b) => compareText(a.urn, b.urn)),
    books,
  );
  if (options.signal?.aborted) throw new UserError("Stopped on request.");
  await save(files);
  return { outcomes, files: files.map(({ name }) => name), previewFailure };
}

/** Only the program knows which files it reads, and with which options. `schedulesFrom` notes them in a file. */
async function runProgram(
  stack: automation.Stack,
  options: RunOptions,
): Promise<{ requests: Request[]; reports?: ScheduleReport[]; previewFailure?: string }> {
  const folder = await mkdtemp(path.join(tmpdir(), "zuora-schedules-"));
  const file = path.join(folder, "sheets");
  const { workspace } = stack;
  const { envVars } = workspace;
  try {
    await writeFile(file, "");
    workspace.envVars = { ...envVars, [REQUESTS_FILE_VARIABLE]: file };
    // An inline program runs in this process.
    process.env[REQUESTS_FILE_VARIABLE] = file;
    const result = await preview(stack, options).catch((error: unknown) => {
      // A refusal of one schedule may be the very thing that pulling cures.
      if (error instanceof Refusal) return error;
      throw error;
    });
    const lines = unique((await readFile(file, "utf8")).split("\n").slice(0, -1));
    const requests = lines.map((line) => JSON.parse(line) as Request);
    if (!(result instanceof Refusal)) return { requests, reports: result.reports };
    if (requests.length === 0) throw result;
    return { requests, previewFailure: messageOf(result) };
  } finally {
    workspace.envVars = envVars;
    Reflect.deleteProperty(process.env, REQUESTS_FILE_VARIABLE);
    await rm(folder, { recursive: true, force: true });
  }
}

/** Each file is replaced whole, and none is unless all can be. */
export async function save(files: readonly NewFile[]): Promise<void> {
  for (const { path: file, name, before } of files) {
    await assertWritable(file);
    const now = await readFile(file).catch(() => undefined);
    if (!now?.equals(before))
      throw new UserError(
        `${quoted(name)} was changed while Zuora was being read, so no file was written. Pull again.`,
      );
  }
  for (const { path: file, after } of files) await writeAtomically(file, after);
}
