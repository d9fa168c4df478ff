import { unzipSync } from "fflate";
import { UserError } from "../../provider/core/errors";
import { MOST_BYTES, planFrom } from "../review/plan-file";
import type { Plan } from "../review/saved-plan";
import { unlessGone, type GitHub } from "./api";
import { artifacts } from "./replies";

/** The names under which plan.yml keeps its results. */
export const PLAN_ARTIFACT = "plan";
export const PAGE_ARTIFACT = "plan.html";
export const PLAN_FILE = "plan.json";
export const REPORT_FILE = "plan.report.md";

/** The ids of a run's artifacts that have not expired. */
export async function artifactsOf(github: GitHub, runId: number): Promise<{ plan?: number; page?: number }> {
  const reply = await github.get(`/actions/runs/${runId}/artifacts`, artifacts, { per_page: 100 });
  const newest = (wanted: string): number | undefined =>
    reply.artifacts
      .filter(({ name, expired }) => name === wanted && !expired)
      .map(({ id }) => id)
      .sort((a, b) => b - a)[0];
  return { plan: newest(PLAN_ARTIFACT), page: newest(PAGE_ARTIFACT) };
}

/** A pull request's code made the archive, so it is unpacked in memory, and only as far as that file. */
async function fileIn(github: GitHub, artifact: number, file: string): Promise<Uint8Array | undefined> {
  const archive = await unlessGone(github.download(`/actions/artifacts/${artifact}/zip`));
  if (!archive) return undefined;
  try {
    return unzipSync(archive, {
      filter: ({ name, originalSize }) => name === file && originalSize <= MOST_BYTES,
    })[file];
  } catch {
    throw new UserError(`Artifact ${artifact} is not a whole zip archive. Run the job again.`);
  }
}

export async function planIn(github: GitHub, artifact: number): Promise<Plan | undefined> {
  const bytes = await fileIn(github, artifact, PLAN_FILE);
  return bytes && planFrom(bytes, `${PLAN_FILE} in artifact ${artifact}`);
}

export async function reportIn(github: GitHub, artifact: number): Promise<string | undefined> {
  const bytes = await fileIn(github, artifact, REPORT_FILE);
  return bytes && new TextDecoder().decode(bytes);
}
