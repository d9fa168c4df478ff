import { expect } from "chai";
import { afterEach, beforeEach, describe, it } from "mocha";
import { approvedPlan } from "../../../gitops/github/approved-plan";
import { reviewPullRequest } from "../../../gitops/github/review";
import { failureOf } from "../../client/support";
import { add, planOf, report, terms } from "../samples";
import { MockGitHub } from "./mock-github";
import { jobFor } from "./workflows";

const APPROVERS = ".github/zuora-approvers";
const charging = (amount, parts) =>
  planOf([report("acme", "update", { items: [add(terms("2027-03-15", amount))] })], parts);

describe("from a pull request to its apply", () => {
  let mock, pull;
  beforeEach(async () => {
    mock = await MockGitHub.start({ [APPROVERS]: "# Finance\n@Fiona\r\nfrank # deputy\n" });
    pull = mock.openPull();
  });
  afterEach(() => mock.close());

  const planFiles = (plan) => ({ "plan.json": JSON.stringify(plan), "plan.report.md": "Nothing to see." });
  const planRun = (parts, artifacts) => {
    const { sha, ref, repo } = pull.head;
    const run = { event: "pull_request", head_sha: sha, head_branch: ref, head_repository: repo, ...parts };
    return mock.addRun("plan.yml", run, artifacts);
  };
  const runPlan = (plan) => planRun({}, { plan: planFiles(plan), "plan.html": {} });

  /** Runs the Approval workflow, and gives the commit's status. */
  async function check(event = { workflow_run: { head_sha: pull.head.sha, pull_requests: [] } }) {
    await reviewPullRequest(jobFor(mock, "review", { event }));
    const { state, description } = mock.statuses.findLast(
      ({ sha }) => sha === Object.values(event)[0].head_sha,
    );
    return `${state}: ${description}`;
  }

  async function posted(plan) {
    const run = runPlan(plan);
    await check();
    return run;
  }

  function applyJob(event = mock.merge(pull)) {
    const { id } = mock.addRun("apply.yml", { status: "in_progress", conclusion: null });
    return jobFor(mock, "fetch-plan", { event, runId: id, commit: event.after });
  }
  const refusalAfterMerge = async () => (await failureOf(approvedPlan(applyJob()))).message;

  it("posts the plan once, waits for an approver, and hands that plan to the apply", async () => {
    const run = runPlan(charging("100.00"));
    expect(await check()).to.equal("pending: The plan needs the approval of one of: fiona, frank.");
    mock.review(pull, "FIONA");
    expect(await check()).to.equal("success: The plan is approved by fiona.");

    expect(mock.comments).to.have.length(1);
    expect(mock.comments[0].body)
      .to.include("100.00")
      .and.include(
        `(https://github.test/acme/billing/actions/runs/${run.id}/artifacts/${mock.artifacts[1].id})`,
      )
      .and.not.include("Nothing to see");
    expect(mock.statuses[1]).to.include({
      context: "Zuora plan approval",
      target_url: mock.comments[0].html_url,
    });
    mock.linkLag = 2;
    expect(await approvedPlan(applyJob())).to.deep.equal(charging("100.00"));
    expect(mock.storageHeaders.map(({ authorization }) => authorization)).to.deep.equal(
      Array(3).fill(undefined),
    );
  });

  const NOT_APPROVALS = {
    "an engineer's approval": [() => mock.review(pull, "erin"), /^pending: The plan needs/],
    "an approver's comment": [() => mock.review(pull, "fiona", "COMMENTED"), /^pending: The plan needs/],
    "a draft review": [() => mock.review(pull, "fiona", "PENDING"), /^pending: The plan needs/],
    "a dismissed approval": [() => mock.review(pull, "fiona", "DISMISSED"), /^pending: The plan needs/],
    "a deleted account's approval": [
      () => (mock.review(pull, "fiona").user = null),
      /^pending: The plan needs/,
    ],
    "an approval of an earlier commit": [
      () => mock.review(pull, "fiona", "APPROVED", "0".repeat(40)),
      /^pending: Approve again, fiona/,
    ],
    "an approval beside another approver's objection": [
      () => [mock.review(pull, "frank", "CHANGES_REQUESTED"), mock.review(pull, "fiona")],
      /^failure: Changes are requested by frank/,
    ],
    "an approval of a plan that was then made again with another result": [
      () => [mock.review(pull, "fiona"), runPlan(charging("900.00"))],
      /^pending: Approve again, fiona/,
    ],
    "an approval by someone whom the pull request itself names": [
      async () => {
        mock.push(pull, { [APPROVERS]: "erin" });
        await posted(charging("100.00"));
        mock.review(pull, "erin");
      },
      /^pending: The plan needs the approval of one of: fiona, frank/,
    ],
  };
  for (const [title, [act, status]] of Object.entries(NOT_APPROVALS)) {
    it(`does not count ${title}, before the merge or after it`, async () => {
      await posted(charging("100.00"));
      await act();
      expect(await check()).to.match(status);
      expect(await refusalAfterMerge()).to.match(/without an approval.*\nNothing was applied.*"Plan again"/);
    });
  }

  it("says before the merge that an approval came before the plan, and takes a second one", async () => {
    const run = planRun({ status: "in_progress", conclusion: null });
    mock.review(pull, "fiona");
    expect(await check()).to.equal("pending: The plan is being made.");
    mock.upload(
      Object.assign(run, { status: "completed", conclusion: "success" }),
      "plan",
      planFiles(charging("1.00")),
    );
    expect(await check()).to.match(/^pending: Approve again, fiona/);
    mock.review(pull, "fiona");
    mock.review(pull, "fiona", "COMMENTED");
    expect(await check()).to.match(/^success/);
  });

  it("keeps an approval when the plan is made again on another day with the same result", async () => {
    const run = await posted(charging("100.00"));
    mock.review(pull, "fiona");
    const later = charging("100.00", { date: "2026-12-05" });
    mock.upload(Object.assign(run, { run_attempt: 2 }), "plan", planFiles(later));
    expect(await check()).to.match(/^success/);
    expect(mock.comments[1].body).to.include(`[the same result](${mock.comments[0].html_url})`);
    expect(await approvedPlan(applyJob())).to.deep.equal(later);
  });

  it("asks again when a plan comes back after another was shown", async () => {
    await posted(charging("100.00"));
    await posted(charging("5.00"));
    mock.review(pull, "fiona");
    await posted(charging("100.00"));
    expect(await check()).to.match(/^pending: Approve again/);
  });

  it("applies the plan that was approved, not one made after the merge", async () => {
    await posted(charging("100.00"));
    mock.review(pull, "fiona");
    const job = applyJob();
    runPlan(charging("900.00"));
    await check();
    expect(await approvedPlan(job)).to.deep.equal(charging("100.00"));
  });

  it("trusts no comment that a person wrote or edited", async () => {
    await posted(charging("100.00"));
    const [original] = mock.comments;
    mock.comment(pull.number, original.body, { login: "erin" });
    original.updated_at = mock.now();
    mock.review(pull, "fiona");
    expect(await check()).to.match(/^pending: Approve again/);
    expect(mock.comments[2].body).to.equal(original.body);
  });

  it("needs no approver for a plan that changes nothing", async () => {
    await posted(planOf([]));
    expect(await check()).to.match(/^success: The plan changes nothing/);
    expect(await approvedPlan(applyJob())).to.deep.equal(planOf([]));
  });

  it("finds the plan and the approval past the first page of each list", async () => {
    for (let n = 0; n < 120; n++) {
      mock.comment(pull.number, "Any news?", { login: "erin" });
      mock.review(pull, "erin", "COMMENTED");
      mock.pulls.unshift(mock.pulls.splice(mock.pulls.indexOf(mock.openPull()), 1)[0]);
    }
    await posted(charging("100.00"));
    mock.review(pull, "frank");
    expect(await check()).to.match(/^success/);
  });

  it("gives a merge queue's commit the status of its pull request", async () => {
    await posted(charging("100.00"));
    const head_ref = `refs/heads/gh-readonly-queue/main/pr-${pull.number}-${mock.branches.main}`;
    const event = { merge_group: { head_ref, head_sha: "f".repeat(40) } };
    expect(await check(event)).to.match(/^pending/);
    mock.review(pull, "fiona");
    expect(await check(event)).to.match(/^success/);
  });

  it("reads no plan from a fork, and says what to do", async () => {
    pull = mock.openPull({ repository: "stranger/billing" });
    runPlan(planOf([]));
    expect(await check()).to.match(/^failure: A fork gets no secrets.*push it to a branch/);
    expect(await refusalAfterMerge()).to.include("with no plan posted");
  });

  it("waits for a person's label on Dependabot's pull request, and then for finance", async () => {
    planRun({ conclusion: "skipped" });
    expect(await check()).to.match(/^pending: No plan has run.*add any label/);
    runPlan(charging("100.00"));
    planRun({ conclusion: "skipped" });
    expect(await check()).to.match(/^pending: The plan needs the approval/);
  });

  it("posts a failed plan's report once, within a comment's size, and withdraws an earlier success", async () => {
    await posted(planOf([]));
    planRun(
      { conclusion: "failure" },
      { plan: { "plan.report.md": `## Zuora plan failed\n${"x".repeat(70_000)}` } },
    );
    await check();
    expect(await check()).to.match(/^failure: The plan failed/);
    expect(mock.comments.map(({ body }) => body.split("\n")[1]))
      .to.have.length(2)
      .and.include("## Zuora plan failed");
    expect(await refusalAfterMerge()).to.include("with no plan posted");
  });

  it("fails on a plan file that has expired or was edited", async () => {
    await posted(planOf([]));
    mock.artifacts[0].expired = true;
    expect(await check()).to.match(/^failure: The plan file has expired/);
    runPlan({ ...charging("100.00"), schedules: [] });
    expect((await failureOf(check())).message).to.include("does not match its checksum");
    expect(mock.statuses.at(-1)).to.include({ state: "failure" });
    expect(await refusalAfterMerge()).to.include("has expired or been deleted");
  });

  it("fails when the approvers are nobody, or a team", async () => {
    mock.branches.main = mock.commit(mock.branches.main, { [APPROVERS]: "# To do\n" });
    await posted(charging("100.00"));
    expect(await check()).to.match(/^failure: Nobody can approve/);
    mock.branches.main = mock.commit(mock.branches.main, { [APPROVERS]: "@acme/finance" });
    expect((await failureOf(check())).message).to.include('"acme/finance" is not a GitHub login');
  });

  it("applies nothing for a commit that was pushed straight to main", async () => {
    const before = mock.branches.main;
    const error = await failureOf(approvedPlan(applyJob({ before, after: mock.commit(before) })));
    expect(error.message).to.include("did not come from a pull request");
  });

  it("does not run an old apply again once a later one has succeeded", async () => {
    await posted(planOf([]));
    const job = applyJob();
    mock.addRun("apply.yml", { conclusion: "failure" });
    await approvedPlan(job);
    mock.addRun("apply.yml");
    expect((await failureOf(approvedPlan(job))).message).to.match(/^A later commit has been applied/);
  });

  it("tries a read again, and a write only if it was turned away unread", async () => {
    runPlan(charging("100.00"));
    mock.faults.push(
      ["GET", 502, "Bad Gateway"],
      ["POST", 403, "Secondary rate limit", { "Retry-After": "0" }],
    );
    expect(await check()).to.match(/^pending/);
    runPlan(charging("5.00"));
    mock.faults.push(["POST", 502, "Bad Gateway"]);
    expect((await failureOf(check())).message).to.equal(
      `POST /issues/${pull.number}/comments: GitHub said: Bad Gateway (HTTP 502, request id AB12:CD34). Run the job again later.`,
    );
    expect(mock.comments).to.have.length(1);
  });
});
