import { readFile } from "node:fs/promises";
import { z } from "zod";
import { UserError } from "../../provider/core/errors";
import { fileError } from "../files";
import { GitHub } from "./api";

/** The login under which a workflow's own token writes. */
export const ACTIONS_BOT = "github-actions[bot]";

/** The job of GitHub Actions in which a command runs. */
export interface Job {
  github: GitHub;
  /** `owner/name`. */
  repository: string;
  /** The repository's address in a browser. */
  url: string;
  runId: string;
  branch: string;
  commit: string;
  event: unknown;
  say: (line: string) => void;
}

export async function currentJob(env: NodeJS.ProcessEnv, say: Job["say"], retryMs?: number): Promise<Job> {
  const variable = (name: string): string => {
    const value = env[name] ?? "";
    if (value !== "") return value;
    throw new UserError(
      name === "GITHUB_TOKEN"
        ? "GITHUB_TOKEN is not set. Give the step `GITHUB_TOKEN: ${{ github.token }}` under env."
        : `${name} is not set. This command is a step of the workflows that \`zuora-schedules init\` writes, and runs only in GitHub Actions.`,
    );
  };
  const [repository, eventFile] = [variable("GITHUB_REPOSITORY"), variable("GITHUB_EVENT_PATH")];
  const event = await readFile(eventFile, "utf8")
    .then((json): unknown => JSON.parse(json))
    .catch((error: unknown) => {
      throw fileError("read", eventFile, error);
    });
  return {
    github: new GitHub({
      apiUrl: variable("GITHUB_API_URL"),
      token: variable("GITHUB_TOKEN"),
      repository,
      retryMs,
    }),
    url: `${variable("GITHUB_SERVER_URL")}/${repository}`,
    runId: variable("GITHUB_RUN_ID"),
    branch: variable("GITHUB_REF_NAME"),
    commit: variable("GITHUB_SHA"),
    ...{ repository, event, say },
  };
}

/** `triggers` names the events that have this shape. */
export function eventOf<T>({ event }: Job, schema: z.ZodType<T>, triggers: string): T {
  const result = schema.safeParse(event);
  if (result.success) return result.data;
  throw new UserError(`This command runs on ${triggers}. Check \`on\` in the workflow file.`);
}

export function runUrl({ url }: Job, runId: string | number): string {
  return `${url}/actions/runs/${runId}`;
}
