import { execFile, execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { expect } from "chai";
import { afterEach, beforeEach, describe, it } from "mocha";
import { PAGE_ARTIFACT, PLAN_ARTIFACT, PLAN_FILE, REPORT_FILE } from "../../../gitops/github/artifacts";
import { reportDrift } from "../../../gitops/github/drift-issue";
import { proposeEdits, proposeReplan } from "../../../gitops/github/proposal";
import { PLAN_WORKFLOW } from "../../../gitops/github/review";
import { failureOf } from "../../client/support";
import { planOf } from "../samples";
import { MockGitHub, REPOSITORY } from "./mock-github";
import { jobFor, JOBS, ROOT, stepFor, WORKFLOWS } from "./workflows";

const SHEET = "schedules/plans für 2027.csv";
const BRANCH = "zuora-schedules/pull";

describe("the workflows", () => {
  let mock;
  beforeEach(async () => (mock = await MockGitHub.start({ [SHEET]: "old", "index.ts": "code" })));
  afterEach(() => mock.close());

  const offer = (content) =>
    proposeEdits(
      jobFor(mock, "propose-edits"),
      content ? [{ path: SHEET, content: Buffer.from(content) }] : [],
      "Rows",
    );

  it("keep one drift issue open until Zuora matches again", async () => {
    const report = (isClean, text) => reportDrift(jobFor(mock, "report-drift"), isClean, text);
    mock.openPull({ title: "Zuora drift", user: { login: "github-actions[bot]" } });
    await report(true, "Clean");
    expect(mock.issues).to.deep.equal([]);
    await report(false, "One edit");
    await report(false, undefined);
    await report(true, "Clean");
    expect(mock.issues.map(({ state, body }) => `${state} ${body.split("\n")[0]}`)).to.deep.equal([
      "closed One edit",
    ]);
    expect(mock.comments.map(({ body }) => body.split("\n")[0])).to.deep.equal([
      "## Zuora drift check failed",
      "Clean",
    ]);
  });

  it("keep one pull request of edits, with a new commit only for new content", async () => {
    await offer("new");
    const first = mock.branches[BRANCH];
    await offer("new");
    expect(mock.branches[BRANCH]).to.equal(first);
    await offer("newer");
    expect([SHEET, "index.ts"].map((file) => String(mock.fileAt(BRANCH, file)))).to.deep.equal([
      "newer",
      "code",
    ]);
    await offer(undefined);
    await offer("new");
    expect(mock.pulls.map(({ state }) => state)).to.deep.equal(["closed", "open"]);
    expect(String(mock.fileAt("main", SHEET))).to.equal("old");
  });

  it("leave a pull request alone once a person has pushed to it", async () => {
    await offer("new");
    mock.push(mock.pulls[0], { [SHEET]: "corrected" }, "erin");
    await offer("newer");
    await offer(undefined);
    expect([mock.pulls[0].state, String(mock.fileAt(BRANCH, SHEET))]).to.deep.equal(["open", "corrected"]);
  });

  it("name the setting that forbids a workflow's pull request", async () => {
    mock.mayCreatePulls = false;
    expect((await failureOf(offer("new"))).message).to.include('Turn on "Allow GitHub Actions to create');
  });

  it("plan again through a commit that changes a file each time, and so survives a rebase", async () => {
    for (const runId of [1, 2]) {
      await proposeReplan(jobFor(mock, "replan", { runId }));
      expect(mock.treeOf(mock.pulls.at(-1).head.sha)).not.to.deep.equal(mock.treeOf("main"));
      mock.merge(mock.pulls.at(-1));
    }
  });

  it("agree with the code on the names of workflows, artifacts and files", () => {
    const uploads = WORKFLOWS[PLAN_WORKFLOW].jobs.plan.steps.filter(({ uses }) =>
      uses?.includes("upload-artifact"),
    );
    expect(uploads.map((step) => [step.with.name, ...step.with.path.trim().split("\n")])).to.deep.equal([
      [PLAN_ARTIFACT, PLAN_FILE, REPORT_FILE],
      [PAGE_ARTIFACT, PAGE_ARTIFACT],
    ]);
    expect(stepFor("plan ").run).to.include(
      `--out ${PLAN_FILE} --markdown ${REPORT_FILE} --html ${PAGE_ARTIFACT}`,
    );
    const { on } = WORKFLOWS["approval.yml"];
    expect(on.workflow_run.workflows).to.deep.equal([
      WORKFLOWS[PLAN_WORKFLOW].name,
      WORKFLOWS["reviewed.yml"].name,
    ]);
    expect(on).to.have.property("merge_group");
    expect(WORKFLOWS["replan.yml"].name).to.equal("Plan again");
  });

  it("let each job that checks out read the contents, and give a pull request's code no write", () => {
    for (const { permissions } of JOBS.filter(({ steps }) => steps[0].uses?.includes("checkout")))
      expect(permissions.contents).to.be.oneOf(["read", "write"]);
    expect(WORKFLOWS[PLAN_WORKFLOW].jobs.plan.permissions).to.deep.equal({ contents: "read" });
  });

  describe("with their steps run as they are written", () => {
    let cwd;
    beforeEach(() => (cwd = mkdtempSync(path.join(tmpdir(), "zuora-github-"))));
    afterEach(() => rmSync(cwd, { recursive: true }));

    function run(command, event = {}, env = {}) {
      const step = stepFor(`github ${command}`);
      writeFileSync(path.join(cwd, "event.json"), JSON.stringify(event));
      const variables = {
        ...{ PATH: process.env.PATH, CLI: path.join(ROOT, "dist/gitops/cli.js"), GITHUB_API_URL: mock.url },
        ...{
          GITHUB_SERVER_URL: "https://github.test",
          GITHUB_REPOSITORY: REPOSITORY,
          GITHUB_REF_NAME: "main",
        },
        ...{ GITHUB_EVENT_PATH: "event.json", GITHUB_SHA: mock.branches.main, GITHUB_RUN_ID: "900" },
        GITHUB_TOKEN: step.env.GITHUB_TOKEN.replace("${{ github.token }}", step.token),
        ...env,
      };
      const script = step.run.replace("npx --no -- zuora-schedules", 'node "$CLI"');
      return new Promise((resolve) =>
        execFile("sh", ["-ec", script], { cwd, env: variables }, (error, stdout, stderr) =>
          resolve(`${error?.code ?? 0} ${stdout}${stderr}`.trim()),
        ),
      );
    }

    it("take a plan from Plan again to the apply's plan file", async () => {
      expect(await run("replan")).to.match(/^0 Opened https/);
      const [pull] = mock.pulls;
      const { sha: head_sha, ref: head_branch } = pull.head;
      const plan = { [PLAN_FILE]: JSON.stringify(planOf([])) };
      mock.addRun(PLAN_WORKFLOW, { event: "pull_request", head_sha, head_branch }, { plan });
      expect(await run("review", { workflow_run: { head_sha } })).to.match(/^0 .*changes nothing/);
      const GITHUB_RUN_ID = String(mock.addRun("apply.yml", { conclusion: null }).id);
      expect(await run("fetch-plan", mock.merge(pull), { GITHUB_RUN_ID })).to.match(/^0 /);
      const [, file] = /apply (\S+)/.exec(stepFor("apply ").run);
      expect(JSON.parse(readFileSync(path.join(cwd, file), "utf8"))).to.deep.equal(planOf([]));
    });

    it("offer an edited sheet byte for byte, and report drift", async () => {
      const git = (line) =>
        execFileSync("git", ["-c", "user.name=dev", "-c", "user.email=dev@test", ...line.split(" ")], {
          cwd,
        });
      mkdirSync(path.join(cwd, "schedules"));
      writeFileSync(path.join(cwd, SHEET), "old");
      for (const line of ["init -q", "add .", "commit -qm first"]) git(line);
      const edited = Buffer.from("Müller;1,50\r\n", "latin1");
      writeFileSync(path.join(cwd, SHEET), edited);
      for (const name of ["pull", "drift"])
        writeFileSync(path.join(cwd, `${name}.report.md`), `From ${name}`);

      expect(await run("propose-edits")).to.match(/^0 Opened/);
      expect(Object.keys(mock.treeOf(BRANCH))).to.deep.equal([SHEET, "index.ts"]);
      expect(mock.fileAt(BRANCH, SHEET)).to.deep.equal(edited);
      expect(await run("report-drift", {}, { OUTCOME: "failure" })).to.match(/^0 Opened/);
      expect([mock.pulls[0].body, mock.issues[0].body].join()).to.match(/^From pull.*,From drift/s);
    });

    it("say so when they are not in the job that they were written for", async () => {
      expect(await run("review")).to.match(/^1 error: This command runs on workflow_run and merge_group/);
      expect(await run("review", {}, { GITHUB_TOKEN: "" })).to.match(/^1 error: GITHUB_TOKEN is not set/);
      expect(await run("replan", {}, { GITHUB_TOKEN: "{}" })).to.match(
        /^1 error: GET .*HTTP 403.*permissions/,
      );
    });
  });
});
