import { sha256 } from "../../provider/core/json";
import type { Plan } from "../review/saved-plan";
import type { GitHub } from "./api";
import { ACTIONS_BOT } from "./job";
import { comment, type Comment, type PullRequest } from "./replies";

const MOST_CHARACTERS = 65_536;
const CUT_SHORT = "\n\n…\n\n";

/** Hidden in a comment's first line, which no text from a program can reach. */
const MARKER = /^<!-- zuora-schedules commit=(\w+) attempt=([\w.]+)(?: artifact=(\d+) plan=(\w+))? -->\n/;

/** What a comment on a pull request says about one run of the plan. */
export interface PlanRecord {
  commit: string;
  /** The run and its attempt. */
  attempt: string;
  /** Absent if the run made no plan. */
  plan?: { artifact: number; digest: string };
}

export interface PlanComment extends PlanRecord {
  postedAt: number;
  url: string;
}

/** The same for a plan that is made again on another day with the same result. */
export function digestOf(plan: Plan): string {
  return sha256({ ...plan, date: undefined, checksum: undefined });
}

/** Oldest first, for the pull request's last commit. Anyone who can write may edit a comment, so those are left out. */
export async function planComments(github: GitHub, pull: PullRequest): Promise<PlanComment[]> {
  return (await github.list(`/issues/${pull.number}/comments`, comment))
    .filter(({ user, created_at, updated_at }) => user?.login === ACTIONS_BOT && created_at === updated_at)
    .flatMap((one) => recordIn(one) ?? [])
    .filter(({ commit }) => commit === pull.head.sha);
}

function recordIn({ body, created_at, html_url }: Comment): PlanComment | undefined {
  const [, commit, attempt, artifact, digest] = MARKER.exec(body) ?? [];
  if (commit === undefined || attempt === undefined) return undefined;
  const plan = digest === undefined ? undefined : { artifact: Number(artifact), digest };
  return { commit, attempt, plan, postedAt: created_at, url: html_url };
}

export async function postPlanComment(
  github: GitHub,
  pull: PullRequest,
  record: PlanRecord,
  { text, footer }: { text: string; footer: string },
): Promise<PlanComment> {
  const { commit, attempt, plan } = record;
  const ofPlan = plan ? ` artifact=${plan.artifact} plan=${plan.digest}` : "";
  const marker = `<!-- zuora-schedules commit=${commit} attempt=${attempt}${ofPlan} -->\n`;
  const body = marker + withFooter(text, footer, marker.length);
  const posted = await github.write("POST", `/issues/${pull.number}/comments`, { body }, comment);
  return { ...record, postedAt: posted.created_at, url: posted.html_url };
}

/** Fits a comment, an issue or a pull request's description. */
export function withFooter(text: string, footer: string, reserved: number = 0): string {
  const room = MOST_CHARACTERS - reserved - footer.length - CUT_SHORT.length;
  return (text.length <= room ? `${text.trimEnd()}\n\n` : text.slice(0, room) + CUT_SHORT) + footer;
}

/** The comment that first showed the latest plan, with no other plan shown since. */
export function firstShowing(comments: readonly PlanComment[]): PlanComment | undefined {
  const plans = comments.filter(({ plan }) => plan);
  const latest = plans.at(-1)?.plan?.digest;
  return plans[plans.findLastIndex(({ plan }) => plan?.digest !== latest) + 1];
}
