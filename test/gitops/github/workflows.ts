import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { parse } from "yaml";
import { GitHub } from "../../../gitops/github/api";
import { REPOSITORY } from "./mock-github";

export const ROOT = path.join(__dirname, "..", "..", "..");
const FOLDER = path.join(ROOT, "examples", "gitops-repository", ".github", "workflows");

export const WORKFLOWS = Object.fromEntries(
  readdirSync(FOLDER).map((file) => [file, parse(readFileSync(path.join(FOLDER, file), "utf8"))]),
);
export const JOBS = Object.values(WORKFLOWS).flatMap(({ jobs }) => Object.values(jobs));

/** The example's step that runs `zuora-schedules <command>`, and the token that its job would get. */
export function stepFor(command) {
  const isIt = ({ run }) => run?.includes(`zuora-schedules ${command}`);
  const { steps, permissions } = JOBS.find((job) => job.steps.some(isIt));
  return { ...steps.find(isIt), token: JSON.stringify(permissions) };
}

export function jobFor(mock, command, { event = {}, runId = 900, commit = mock.branches.main } = {}) {
  const { token } = stepFor(`github ${command}`);
  const said = [];
  return {
    github: new GitHub({ apiUrl: mock.url, repository: REPOSITORY, token, retryMs: 1 }),
    ...{ repository: REPOSITORY, url: `https://github.test/${REPOSITORY}`, branch: "main" },
    ...{ event, runId: String(runId), commit, said, say: (line) => said.push(line) },
  };
}
