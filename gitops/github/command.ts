import { readFile } from "node:fs/promises";
import { Command, Option } from "commander";
import { fileError } from "../files";
import { writePlan } from "../review/plan-file";
import { approvedPlan } from "./approved-plan";
import { changedFiles } from "./changed-files";
import { reportDrift } from "./drift-issue";
import { currentJob, type Job } from "./job";
import { proposeEdits, proposeReplan } from "./proposal";
import { reviewPullRequest } from "./review";

const job = (): Promise<Job> => currentJob(process.env, console.log);

/** A step that failed early has written no report. */
function reportIfAny(file: string): Promise<string | undefined> {
  return readFile(file, "utf8").catch((error: unknown) => {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
    throw fileError("read", file, error);
  });
}

export function githubCommand(): Command {
  const github = new Command("github")
    .summary("The steps of the GitHub workflows")
    .description(
      "The steps of the workflows that `init` writes. They run in GitHub Actions, and need GITHUB_TOKEN.",
    );
  github
    .command("review")
    .description("Post a pull request's plan, and set its status from the approvers' reviews")
    .action(async () => reviewPullRequest(await job()));
  github
    .command("fetch-plan")
    .description("Save the approved plan of the pull request that was merged, or fail")
    .argument("<plan.json>", "where to save it")
    .action(async (file: string) => writePlan(file, await approvedPlan(await job())));
  github
    .command("report-drift")
    .description("Open the drift issue, add to it, or close it")
    .argument("<report.md>", "a file from drift --markdown")
    .addOption(
      new Option("--outcome <outcome>", "the outcome of the step that ran drift")
        .choices(["success", "failure", "cancelled", "skipped"])
        .makeOptionMandatory(),
    )
    .action(async (file: string, { outcome }: { outcome: string }) =>
      reportDrift(await job(), outcome === "success", await reportIfAny(file)),
    );
  github
    .command("propose-edits")
    .description("Open a pull request with the files that pull has changed")
    .argument("<report.md>", "a file from pull --markdown")
    .action(async (file: string) =>
      proposeEdits(await job(), await changedFiles(process.cwd()), (await reportIfAny(file)) ?? ""),
    );
  github
    .command("replan")
    .description("Open a pull request that changes no schedule, to have what is left planned and approved")
    .action(async () => proposeReplan(await job()));
  return github;
}
