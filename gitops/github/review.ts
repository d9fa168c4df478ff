import { z } from "zod";
import { messageOf, UserError } from "../../provider/core/errors";
import { printable } from "../../provider/core/text";
import { planMarkdown } from "../markdown/document";
import { approvalOf, type Verdict } from "./approval";
import { artifactsOf, planIn, reportIn } from "./artifacts";
import { digestOf, firstShowing, planComments, postPlanComment, type PlanRecord } from "./comments";
import { eventOf, runUrl, type Job } from "./job";
import { anyReply, pullRequest, workflowRuns, type PullRequest, type WorkflowRun } from "./replies";

/** The status that the branch's protection must require. */
export const STATUS_NAME = "Zuora plan approval";
export const PLAN_WORKFLOW = "plan.yml";

const LONGEST_DESCRIPTION = 140;
const PLAN_AGAIN = "Add any label to plan again.";

const trigger = z.union([
  z.object({
    workflow_run: z.object({
      head_sha: z.string(),
      pull_requests: z.array(z.object({ number: z.int() })).nullish(),
    }),
  }),
  z.object({ merge_group: z.object({ head_sha: z.string(), head_ref: z.string() }) }),
]);

/**
 * Posts a pull request's plan, unless that has been done, and sets its status from the reviews so far. It does
 * all of that whatever event led here, because GitHub drops a waiting run when another joins its group.
 */
export async function reviewPullRequest(job: Job): Promise<void> {
  const event = eventOf(job, trigger, "workflow_run and merge_group");
  if ("merge_group" in event) {
    const { head_ref, head_sha } = event.merge_group;
    const number = /\/pr-(\d+)-\w+$/.exec(head_ref)?.[1];
    if (number === undefined)
      throw new UserError(`The merge queue's branch ${printable(head_ref)} names no pull request.`);
    await setStatus(job, head_sha, await job.github.get(`/pulls/${number}`, pullRequest));
    return;
  }
  // GitHub names no pull request for a run from a fork.
  const { head_sha, pull_requests } = event.workflow_run;
  const open = await job.github.list("/pulls", pullRequest, { state: "open", base: job.branch });
  const pulls = open.filter(
    ({ number, head }) => head.sha === head_sha || pull_requests?.some((one) => one.number === number),
  );
  if (pulls.length === 0) job.say("The pull request has been closed, or has a newer commit.");
  for (const pull of pulls) await setStatus(job, pull.head.sha, pull);
}

async function setStatus(job: Job, commit: string, pull: PullRequest): Promise<void> {
  const post = async ({ state, description, url = runUrl(job, job.runId) }: Verdict): Promise<void> => {
    job.say(`Pull request ${pull.number}: ${description}`);
    const short =
      description.length > LONGEST_DESCRIPTION
        ? `${description.slice(0, LONGEST_DESCRIPTION - 1)}…`
        : description;
    const status = { context: STATUS_NAME, state, description: short, target_url: url };
    await job.github.write("POST", `/statuses/${commit}`, status, anyReply);
  };
  const verdict = await verdictOn(job, pull).catch(async (error: unknown) => {
    // An earlier success must not stand for a plan that could not be checked.
    await post({ state: "failure", description: messageOf(error) }).catch(() => undefined);
    throw error;
  });
  await post(verdict);
}

async function verdictOn(job: Job, pull: PullRequest): Promise<Verdict> {
  const { github } = job;
  if (pull.head.repo?.full_name !== job.repository) {
    const description =
      "A fork gets no secrets, so it has no plan. Read it, then push it to a branch of this repository.";
    return { state: "failure", description };
  }
  const run = await latestRun(job, pull);
  if (!run) {
    const description =
      "No plan has run, as for Dependabot, which gets no secrets. Read the change, then add any label.";
    return { state: "pending", description };
  }
  const log = runUrl(job, run.id);
  if (run.conclusion === "action_required")
    return {
      state: "pending",
      description: "Approve the waiting workflow runs, or add any label.",
      url: log,
    };
  if (run.status !== "completed")
    return { state: "pending", description: "The plan is being made.", url: log };

  const kept = await artifactsOf(github, run.id);
  const comments = await planComments(github, pull);
  const record: PlanRecord = { commit: pull.head.sha, attempt: `${run.id}.${run.run_attempt}` };
  const isPosted = comments.at(-1)?.attempt === record.attempt;
  const page =
    kept.page === undefined ? "" : `**[Open the plan as a page](${log}/artifacts/${kept.page})**\n\n`;
  const footer = `${page}<sub>For commit ${pull.head.sha}. [Log and plan file](${log})</sub>`;

  if (run.conclusion !== "success") {
    if (!isPosted) {
      const report = kept.plan === undefined ? undefined : await reportIn(github, kept.plan);
      await postPlanComment(github, pull, record, { text: report ?? "## Zuora plan failed", footer });
    }
    return { state: "failure", description: `The plan failed. Push a correction. ${PLAN_AGAIN}`, url: log };
  }
  const plan = kept.plan === undefined ? undefined : await planIn(github, kept.plan);
  if (!plan || kept.plan === undefined)
    return { state: "failure", description: `The plan file has expired. ${PLAN_AGAIN}`, url: log };
  if (!isPosted) {
    record.plan = { artifact: kept.plan, digest: digestOf(plan) };
    const earlier = firstShowing(comments);
    // Rendered here, from the file that would be applied, and not by the pull request's own code.
    const text =
      earlier?.plan?.digest === record.plan.digest
        ? `Planned again, with [the same result](${earlier.url}). An approval of that plan stands.`
        : planMarkdown(plan);
    comments.push(await postPlanComment(github, pull, record, { text, footer }));
  }
  return approvalOf(github, { pull, plan, comments }, pull.base.ref);
}

/** A run is skipped where it would have no secrets. */
async function latestRun(
  { github, repository }: Job,
  { head }: PullRequest,
): Promise<WorkflowRun | undefined> {
  const query = { event: "pull_request", head_sha: head.sha, per_page: 100 };
  const { workflow_runs } = await github.get(`/actions/workflows/${PLAN_WORKFLOW}/runs`, workflowRuns, query);
  return workflow_runs
    .filter((run) => run.head_repository?.full_name === repository && run.head_branch === head.ref)
    .filter(({ conclusion }) => conclusion !== "skipped")
    .sort((a, b) => b.run_number - a.run_number)[0];
}
