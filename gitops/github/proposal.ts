import { z } from "zod";
import { unlessGone } from "./api";
import type { ChangedFile } from "./changed-files";
import { withFooter } from "./comments";
import { ACTIONS_BOT, runUrl, type Job } from "./job";
import { anyReply, gitObject, pullRequest } from "./replies";

const REPLAN_FILE = "last-replan.txt";
const START_THE_PLAN =
  "A workflow opened this, so GitHub may hold its plan back. Approve the waiting runs, or add any label.";

const gitCommit = z.object({ tree: gitObject, author: z.object({ name: z.string() }) });

interface Proposal {
  branch: string;
  title: string;
  description: string;
  files: readonly ChangedFile[];
}

/** Offers the rows that `pull` rewrote. */
export function proposeEdits(job: Job, files: readonly ChangedFile[], description: string): Promise<void> {
  return propose(job, {
    branch: "zuora-schedules/pull",
    title: "Accept the edits made in Zuora",
    description,
    files,
  });
}

/** A pull request needs a change to a file: a rebase merge drops an empty commit, and no apply would follow. */
export function proposeReplan(job: Job): Promise<void> {
  return propose(job, {
    branch: "zuora-schedules/replan",
    title: "Plan again",
    description:
      "This changes no schedule. Its plan holds every change that is merged but not applied, and every repair.",
    files: [{ path: REPLAN_FILE, content: Buffer.from(`${runUrl(job, job.runId)}\n`) }],
  });
}

/** Keeps one pull request on the branch for as long as there are files to change. */
async function propose(job: Job, { branch, title, description, files }: Proposal): Promise<void> {
  const { github, say } = job;
  const head = `${job.repository.slice(0, job.repository.indexOf("/"))}:${branch}`;
  const [open] = await github.list("/pulls", pullRequest, { state: "open", head, base: job.branch });
  const offered = open && (await github.get(`/git/commits/${open.head.sha}`, gitCommit));
  if (open && offered?.author.name !== ACTIONS_BOT) {
    say(`Somebody has added to ${open.html_url}, so it is left as it is. Merge or close it.`);
    return;
  }
  if (files.length === 0) {
    if (open) await github.write("PATCH", `/pulls/${open.number}`, { state: "closed" }, anyReply);
    say(open ? `No file changes any more. Closed ${open.html_url}` : "No file has changed.");
    return;
  }

  const tree = await treeWith(job, files);
  // A new commit would void the approvals.
  if (open && tree === offered?.tree.sha) {
    say(`${open.html_url} already has these changes.`);
    return;
  }
  const commit = { message: title, tree, parents: [job.commit] };
  await moveBranch(job, branch, (await github.write("POST", "/git/commits", commit, gitObject)).sha);
  const body = withFooter(description, `${START_THE_PLAN}\n\n<sub>[Log](${runUrl(job, job.runId)})</sub>`);
  const { html_url } = open
    ? await github.write("PATCH", `/pulls/${open.number}`, { body }, pullRequest)
    : await github.write("POST", "/pulls", { title, body, head: branch, base: job.branch }, pullRequest);
  say(`${open ? "Updated" : "Opened"} ${html_url}`);
}

async function treeWith({ github, commit }: Job, files: readonly ChangedFile[]): Promise<string> {
  const base = await github.get(`/git/commits/${commit}`, gitCommit);
  const tree = [];
  for (const { path, content } of files) {
    const blob = { content: content.toString("base64"), encoding: "base64" };
    const { sha } = await github.write("POST", "/git/blobs", blob, gitObject);
    tree.push({ path, mode: "100644", type: "blob", sha });
  }
  return (await github.write("POST", "/git/trees", { base_tree: base.tree.sha, tree }, gitObject)).sha;
}

async function moveBranch({ github }: Job, branch: string, sha: string): Promise<void> {
  if (await unlessGone(github.get(`/git/ref/heads/${branch}`, anyReply)))
    await github.write("PATCH", `/git/refs/heads/${branch}`, { sha, force: true }, anyReply);
  else await github.write("POST", "/git/refs", { ref: `refs/heads/${branch}`, sha }, anyReply);
}
