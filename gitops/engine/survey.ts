import type { automation } from "@pulumi/pulumi";
import { Refusal } from "../../provider/core/errors";
import { compareText } from "../../provider/core/json";
import { hostedProviders, Run } from "../../provider/tooling";
import type { RunOptions } from "../options";
import { sealed, type Plan, type Target } from "../review/saved-plan";
import { stackSettings } from "../stack-settings";
import { disagreements } from "./agreement";
import { preview } from "./operation";
import { deletedSchedules, planRemovals } from "./removals";
import { storedSchedules } from "./state";
import { otherChanges, programDigest } from "./steps";

/** A stack, and this process's own connection to its tenant. */
export interface OpenStack {
  stack: automation.Stack;
  run: Run;
  target: Target;
}

export async function openStack(stack: automation.Stack, { onProgress }: RunOptions): Promise<OpenStack> {
  const run = new Run({ ...(await stackSettings(stack)), print: (text) => onProgress?.(text) });
  const { name: project } = await stack.workspace.projectSettings();
  // `acme/billing/prod` and `prod` are two names for one stack.
  const name = stack.name.slice(stack.name.lastIndexOf("/") + 1);
  return { stack, run, target: { project, stack: name, tenant: await run.zuora.client.tenant() } };
}

/** Everything that an `up` would do now, removals included. Writes nothing. */
export async function survey({ stack, run, target }: OpenStack, options: RunOptions): Promise<Plan> {
  options.onProgress?.("Comparing the program with Zuora");
  const { steps, reports } = await preview(stack, options);
  const problems = disagreements(steps, reports);
  if (problems.length > 0) throw new Refusal(problems);

  const all = [...reports];
  if (deletedSchedules(steps).length > 0) {
    options.onProgress?.("Reading the schedules that were removed from the program");
    const state = await storedSchedules(stack);
    all.push(...(await planRemovals({ steps, reports, state, providers: hostedProviders(run) })));
  }
  return sealed({
    ...target,
    date: await run.today(),
    program: programDigest(steps),
    unchanged: all.filter(({ action }) => action === "none").length,
    schedules: all
      .filter(({ action, notices }) => action !== "none" || notices.length > 0)
      .sort((a, b) => compareText(a.name, b.name) || compareText(a.urn, b.urn)),
    others: otherChanges(steps),
  });
}
