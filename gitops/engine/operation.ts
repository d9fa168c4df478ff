import type { automation } from "@pulumi/pulumi";
import { Refusal, UserError } from "../../provider/core/errors";
import type { ScheduleReport } from "../../provider/core/report";
import { COLLECT_PROBLEMS_VARIABLE } from "../../provider/core/review";
import { counted } from "../../provider/core/text";
import type { RunOptions } from "../options";
import { diagnose } from "./diagnosis";
import { withExchange, type Instructions } from "./exchange";
import { scheduleTypeOf, stepsOf, type Step } from "./steps";

/** Five full batches of new schedules, so that each leaves full. The provider limits its own requests. */
const PARALLEL = 256;
const HEARTBEAT_MS = 5000;

/** Pulumi then saves state once, at the end, and not after each resource. */
const SKIP_CHECKPOINTS = { PULUMI_SKIP_CHECKPOINTS: "true" };

export interface Observed {
  steps: Step[];
  reports: ScheduleReport[];
}

export interface Update extends RunOptions, Instructions {
  message: string;
  skipsCheckpoints: boolean;
}

interface Operation extends RunOptions, Instructions {
  start: (options: automation.PreviewOptions & automation.UpOptions) => Promise<unknown>;
  /** Variables that give way to the user's own. */
  defaults?: Record<string, string>;
  overrides?: Record<string, string>;
}

/** Rejects with every schedule's refusal, not just the first. */
export function preview(stack: automation.Stack, options: RunOptions): Promise<Observed> {
  return observe(stack, {
    ...options,
    start: (shared) => stack.preview(shared),
    // A preview saves nothing, but would still build and verify the whole state after each new resource.
    overrides: { ...SKIP_CHECKPOINTS, [COLLECT_PROBLEMS_VARIABLE]: "true" },
  });
}

export function update(
  stack: automation.Stack,
  { message, skipsCheckpoints, ...options }: Update,
): Promise<Observed> {
  // `up` would run Pulumi three more times, each loading the whole state, for results that nobody reads.
  const unread = { outputs: () => Promise.resolve({}), info: () => Promise.resolve(undefined) };
  const quick = Object.assign(Object.create(stack) as automation.Stack, unread);
  return observe(stack, {
    ...options,
    start: (shared) => quick.up({ ...shared, message }),
    defaults: skipsCheckpoints ? SKIP_CHECKPOINTS : {},
  });
}

async function observe(stack: automation.Stack, operation: Operation): Promise<Observed> {
  const { start, defaults = {}, overrides, onProgress, signal } = operation;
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

  const heartbeat = setInterval(
    () => onProgress?.(`  ${counted(seen.schedules.size, "schedule")} so far`),
    HEARTBEAT_MS,
  );
  const entries = await withExchange(operation, async ({ variables, readEntries }) => {
    await withVariables(
      stack.workspace,
      { defaults, variables: { ...overrides, ...variables } },
      async () => {
        assertNotStopped(signal);
        await start({ parallel: PARALLEL, color: "never", onEvent, signal }).catch(async (error: unknown) => {
          assertNotStopped(signal);
          throw new Refusal(diagnose({ error, diagnostics, entries: await readEntries() }));
        });
      },
    );
    return readEntries();
  }).finally(() => clearInterval(heartbeat));
  if (!seen.summary)
    throw new UserError("Pulumi's events ended early, so some changes may have gone unseen. Run again.");
  if (entries.some((entry) => "error" in entry)) throw new Refusal(diagnose({ diagnostics, entries }));
  return {
    steps: stepsOf(announced),
    reports: entries.flatMap((entry) => ("report" in entry ? entry.report : [])),
  };
}

export function assertNotStopped(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw new UserError("Stopped on request.");
}

const busy = new WeakSet<automation.Workspace>();

/** The Automation API takes variables for a whole workspace only, so two runs in one would swap approvals. */
async function withVariables(
  workspace: automation.Workspace,
  { defaults, variables }: Record<"defaults" | "variables", Record<string, string>>,
  work: () => Promise<void>,
): Promise<void> {
  if (busy.has(workspace))
    throw new UserError(
      "Another plan, apply or drift is running in this workspace. Await it, or use a second workspace.",
    );
  const original = workspace.envVars;
  busy.add(workspace);
  const unset = Object.entries({ PULUMI_PARALLEL_DIFF: "true", ...defaults }).filter(
    ([name]) => !process.env[name],
  );
  workspace.envVars = { ...Object.fromEntries(unset), ...original, ...variables };
  try {
    await work();
  } finally {
    workspace.envVars = original;
    busy.delete(workspace);
  }
}
