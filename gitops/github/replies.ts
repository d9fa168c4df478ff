import { z } from "zod";

/** Null once the account has been deleted. */
const user = z.object({ login: z.string() }).nullable();
const time = z.iso.datetime({ offset: true }).transform(Date.parse);

export const anyReply = z.unknown();
export const gitObject = z.object({ sha: z.string() });

export const pullRequest = z.object({
  number: z.int(),
  html_url: z.string(),
  user,
  merged_at: time.nullable(),
  /** `repo` is null once a fork has been deleted. */
  head: z.object({ sha: z.string(), ref: z.string(), repo: z.object({ full_name: z.string() }).nullable() }),
  base: z.object({ ref: z.string() }),
});
export type PullRequest = z.infer<typeof pullRequest>;

export const review = z.object({
  user,
  state: z.string(),
  commit_id: z.string().nullable(),
  /** Absent from a review that is still a draft. */
  submitted_at: time.nullish(),
});
export type Review = z.infer<typeof review>;

export const comment = z.object({
  user,
  body: z.string().default(""),
  html_url: z.string(),
  created_at: time,
  updated_at: time,
});
export type Comment = z.infer<typeof comment>;

export const issue = z.object({
  number: z.int(),
  title: z.string(),
  html_url: z.string(),
  /** GitHub lists pull requests among issues. */
  pull_request: z.unknown().optional(),
});

export const workflowRun = z.object({
  id: z.int(),
  workflow_id: z.int(),
  run_number: z.int(),
  run_attempt: z.int().default(1),
  status: z.string().nullable(),
  conclusion: z.string().nullable(),
  head_branch: z.string().nullable(),
  head_repository: z.object({ full_name: z.string() }).nullable(),
});
export type WorkflowRun = z.infer<typeof workflowRun>;

/** Newest first. */
export const workflowRuns = z.object({ workflow_runs: z.array(workflowRun) });

export const artifacts = z.object({
  artifacts: z.array(z.object({ id: z.int(), name: z.string(), expired: z.boolean() })),
});
