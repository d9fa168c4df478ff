import { withFooter } from "./comments";
import { ACTIONS_BOT, runUrl, type Job } from "./job";
import { anyReply, issue } from "./replies";

const TITLE = "Zuora drift";

/** Keeps one issue open for as long as the check finds something. `report` is absent if the check wrote none. */
export async function reportDrift(job: Job, isClean: boolean, report: string | undefined): Promise<void> {
  const { github, say } = job;
  const issues = await github.list("/issues", issue, { state: "open", creator: ACTIONS_BOT });
  const open = issues.find(({ title, pull_request }) => title === TITLE && !pull_request);
  const advice = isClean ? "" : 'To have Zuora match the program again, run the workflow "Plan again".\n\n';
  const body = withFooter(
    report ?? "## Zuora drift check failed",
    `${advice}<sub>[Log](${runUrl(job, job.runId)})</sub>`,
  );
  if (open) {
    await github.write("POST", `/issues/${open.number}/comments`, { body }, anyReply);
    if (isClean) await github.write("PATCH", `/issues/${open.number}`, { state: "closed" }, anyReply);
    say(`${isClean ? "Closed" : "Added to"} ${open.html_url}`);
  } else if (isClean) say("There is no drift, and no issue to close.");
  else say(`Opened ${(await github.write("POST", "/issues", { title: TITLE, body }, issue)).html_url}`);
}
