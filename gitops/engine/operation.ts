import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import type { automation } from "@pulumi/pulumi";
import { Refusal, UserError } from "../../provider/core/errors";
import type { ScheduleReport } from "../../provider/core/report";
import { APPROVALS_FILE_VARIABLE, REPORT_FILE_VARIABLE, type Entry } from "../../provider/core/review";
import { counted } from "../../provider/core/text";
import type { RunOptions } from "../options";
import { diagnose } from "./diagnosis";
import { scheduleTypeOf, stepsOf, type Step } from "./steps";

/** Two full batches of new schedules. The provider limits its own requests. */
const PARALLEL = 100;
const HEARTBEAT_MS = 5000;

export interface Observed {
  steps: Step[];
  reports: ScheduleReport[];
}

interface Operation extends RunOptions {
  start: (options: automation.PreviewOptions & automation.UpOptions) => Promise<unknown>;
  approvals: readonly string[];
}

export function preview(stack: automation.Stack, options: RunOptions): Promise<Observed> {
  return observe(stack, { ...options, approvals: [], start: (shared) => stack.preview(shared) });
}

/** The provider makes no write whose fingerprint is not among `approvals`. */
export function update(
  stack: automation.Stack,
  { message, ...options }: RunOptions & { approvals: readonly string[]; message: string },
): Promise<Observed> {
  return observe(stack, {
    ...options,
    start: (shared) => stack.up({ ...shared, message, showSecrets: false }),
  });
}

async function observe(stack: automation.Stack, operation: Operation): Promise<Observed> {
  const { start, approvals, onProgress, signal } = operation;
  const announced: automation.StepEventMetadata[] = [];
  const diagnostics: automation.DiagnosticEvent[] = [];
  const seen = { schedules: new Set<string>(), summary: false };
  const onEvent = (event: automation.EngineEvent): void => {
    const { resourcePreEvent, resOutputsEvent, diagnosticEvent, summaryEvent } = event;
    if (resourcePreEvent) announced.push(resourcePreEvent.metadata);
    if (resOutputsEvent && scheduleTypeOf(resOutputsEvent.metadata))
      seen.schedules.add(resOutputsEvent.metadata.urn);
    if (diagnosticEvent && /^(error|info#err)$/.test(diagnosticEvent.severity))
      diagnostics.push(diagnosticEvent);
    if (summaryEvent) seen.summary = true;
  };

  const folder = await mkdtemp(path.join(tmpdir(), "zuora-schedules-"));
  const [reportFile, approvalsFile] = [path.join(folder, "reports"), path.join(folder, "approvals")];
  const heartbeat = setInterval(
    () => onProgress?.(`  ${counted(seen.schedules.size, "schedule")} so far`),
    HEARTBEAT_MS,
  );
  try {
    await writeFile(reportFile, "");
    await writeFile(approvalsFile, JSON.stringify(approvals));
    const variables = { [REPORT_FILE_VARIABLE]: reportFile, [APPROVALS_FILE_VARIABLE]: approvalsFile };
    await withVariables(stack.workspace, variables, async () => {
      assertNotStopped(signal);
      await start({ parallel: PARALLEL, color: "never", onEvent, signal }).catch(async (error: unknown) => {
        assertNotStopped(signal);
        throw new Refusal(diagnose({ error, diagnostics, entries: await readEntries(reportFile) }));
      });
    });
    if (!seen.summary)
      throw new UserError("Pulumi's events ended early, so some changes may have gone unseen. Run again.");
    const entries = await readEntries(reportFile);
    return {
      steps: stepsOf(announced),
      reports: entries.flatMap((entry) => ("report" in entry ? entry.report : [])),
    };
  } finally {
    clearInterval(heartbeat);
    await rm(folder, { recursive: true, force: true });
  }
}

function assertNotStopped(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw new UserError("Stopped on request.");
}

const busy = new WeakSet<automation.Workspace>();

/** The Automation API takes variables for a whole workspace only, so two runs in one would swap approvals. */
async function withVariables(
  workspace: automation.Workspace,
  variables: Record<string, string>,
  work: () => Promise<void>,
): Promise<void> {
  if (busy.has(workspace))
    throw new UserError(
      "Another plan, apply or drift is running in this workspace. Await it, or use a second workspace.",
    );
  const original = workspace.envVars;
  busy.add(workspace);
  workspace.envVars = { PULUMI_PARALLEL_DIFF: "true", ...original, ...variables };
  try {
    await work();
  } finally {
    workspace.envVars = original;
    busy.delete(workspace);
  }
}

/** The last entry for each URN. What follows the last newline was cut short by a crash. */
async function readEntries(file: string): Promise<Entry[]> {
  const lines = (await readFile(file, "utf8")).split("\n").slice(0, -1);
  const entries = lines.map((line) => JSON.parse(line) as Entry);
  return [...new Map(entries.map((entry) => [entry.urn, entry])).values()];
}
