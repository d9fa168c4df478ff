import { z } from "zod";
import { UserError } from "../../provider/core/errors";
import type { Plan } from "../review/saved-plan";
import { approvalOf } from "./approval";
import { planIn } from "./artifacts";
import { planComments } from "./comments";
import { eventOf, type Job } from "./job";
import { pullRequest, workflowRun, workflowRuns, type PullRequest } from "./replies";

const LOOKS_FOR_PULL_REQUEST = 5;

function refusal(facts: string): UserError {
  return new UserError(
    `${facts}\nNothing was applied. Run the workflow "Plan again": it opens a pull request whose plan holds all that is left to do.`,
  );
}

/** The plan that was posted and approved on the pull request whose merge is this job's commit. */
export async function approvedPlan(job: Job): Promise<Plan> {
  const { github } = job;
  const { before } = eventOf(job, z.object({ before: z.string() }), "push");
  await assertNotOvertaken(job);
  const pull = await mergedPullRequest(job);
  if (!pull) throw refusal("This commit did not come from a pull request, so it has no approved plan.");

  const comments = await planComments(github, pull);
  const posted = comments.at(-1)?.plan;
  if (!posted)
    throw refusal(`Pull request ${pull.number} was merged with no plan posted for its last commit.`);
  const plan = await planIn(github, posted.artifact);
  if (!plan) throw refusal(`The plan file of pull request ${pull.number} has expired or been deleted.`);

  const { state, description } = await approvalOf(github, { pull, plan, comments }, before);
  if (state !== "success")
    throw refusal(`Pull request ${pull.number} was merged without an approval of its plan. ${description}`);
  job.say(`Pull request ${pull.number}: ${description}`);
  return plan;
}

/** GitHub may take a moment to link a merge's commit to its pull request. */
async function mergedPullRequest({ github, commit, branch }: Job): Promise<PullRequest | undefined> {
  for (let look = 1; ; look++) {
    const pulls = await github.list(`/commits/${commit}/pulls`, pullRequest);
    const pull = pulls.find(({ merged_at, base }) => merged_at !== null && base.ref === branch);
    if (pull || look === LOOKS_FOR_PULL_REQUEST) return pull;
    await github.pause(look);
  }
}

/** An old run that is run again would bring back its own commit's schedules, which a later merge may have undone. */
async function assertNotOvertaken({ github, runId, branch }: Job): Promise<void> {
  const own = await github.get(`/actions/runs/${runId}`, workflowRun);
  const { workflow_runs } = await github.get(`/actions/workflows/${own.workflow_id}/runs`, workflowRuns, {
    branch,
    status: "success",
  });
  const later = workflow_runs.find(({ run_number }) => run_number > own.run_number);
  if (later) {
    throw new UserError(
      `A later commit has been applied, by run ${later.run_number}, and its plan covered this one's changes. Nothing was applied, and nothing is left to do.`,
    );
  }
}
