import type { automation } from "@pulumi/pulumi";
import { Refusal } from "../../provider/core/errors";
import { compareText } from "../../provider/core/json";
import type { ScheduleReport } from "../../provider/core/report";
import { hostedProviders, Run } from "../../provider/tooling";
import type { RunOptions } from "../options";
import { changedSchedules, sealed, type Plan, type Target } from "../review/saved-plan";
import { stackSettings, type StackSettings } from "../stack-settings";
import { disagreements } from "./agreement";
import { preview } from "./operation";
import { deletedSchedules, planRemovals } from "./removals";
import { storedSchedules, type StoredSchedule } from "./state";
import { declarationsIn, otherChanges, programDigest } from "./steps";

/** A stack, and this process's own connection to its tenant. */
export interface OpenStack {
  stack: automation.Stack;
  settings: StackSettings;
  run: Run;
  target: Target;
}

export async function openStack(stack: automation.Stack, { onProgress }: RunOptions): Promise<OpenStack> {
  const settings = await stackSettings(stack);
  const run = new Run({ ...settings, print: (text) => onProgress?.(text) });
  const { name: project } = await stack.workspace.projectSettings();
  // `acme/billing/prod` and `prod` are two names for one stack.
  const name = stack.name.slice(stack.name.lastIndexOf("/") + 1);
  return { stack, settings, run, target: { project, stack: name, tenant: await run.zuora.client.tenant() } };
}

export interface Survey {
  plan: Plan;
  /** By URN, also for the schedules that the plan leaves out. */
  reports: Map<string, ScheduleReport>;
  /** A digest of each declared schedule, by URN. */
  declarations: Map<string, string>;
  /** The URNs of the resources that need nothing, in Zuora or in state. */
  unchanged: string[];
  /** Read only if a schedule was removed from the program. */
  state: StoredSchedule[];
}

/** Everything that an `up` would do now, removals included. Writes nothing. */
export async function survey({ stack, run, target }: OpenStack, options: RunOptions): Promise<Survey> {
  options.onProgress?.("Comparing the program with Zuora");
  const { steps, reports } = await preview(stack, options);
  const problems = disagreements(steps, reports);
  if (problems.length > 0) throw new Refusal(problems);

  const all = [...reports];
  let state: StoredSchedule[] = [];
  if (deletedSchedules(steps).length > 0) {
    options.onProgress?.("Reading the schedules that were removed from the program");
    state = await storedSchedules(stack);
    // It is only shown, so a failure to read it does not fail the plan.
    const customerOf = (account: string): Promise<string | undefined> =>
      run.zuora.accounts.resolve(account).then(
        ({ name }) => name,
        () => undefined,
      );
    all.push(...(await planRemovals({ steps, reports, state, customerOf, providers: hostedProviders(run) })));
  }
  const declarations = declarationsIn(steps);
  const schedules = all
    .filter(({ action, notices }) => action !== "none" || notices.length > 0)
    .sort((a, b) => compareText(a.name, b.name) || compareText(a.urn, b.urn));
  const changed = new Set(changedSchedules({ schedules }).map(({ urn }) => urn));
  const plan = sealed({
    ...target,
    date: await run.today(),
    program: programDigest(steps),
    declarations: Object.fromEntries([...declarations].filter(([urn]) => changed.has(urn))),
    unchanged: all.filter(({ action }) => action === "none").length,
    schedules,
    others: otherChanges(steps),
  });
  const unchanged = steps.filter(({ op }) => op === "same").map(({ urn }) => urn);
  return {
    plan,
    unchanged,
    reports: new Map(all.map((report) => [report.urn, report])),
    declarations,
    state,
  };
}
