import { changedSchedules, type Plan } from "../review/saved-plan";
import type { GitHub } from "./api";
import { approversAt, APPROVERS_FILE } from "./approvers";
import { firstShowing, type PlanComment } from "./comments";
import { review, type PullRequest, type Review } from "./replies";

/** As a commit status has it. */
export interface Verdict {
  state: "success" | "pending" | "failure";
  description: string;
  url?: string;
}

export interface PostedPlan {
  pull: PullRequest;
  plan: Plan;
  /** The last of them posted `plan`. */
  comments: readonly PlanComment[];
}

/** Whether a plan may be applied. The check before a merge and the apply after it both ask this. */
export async function approvalOf(github: GitHub, posted: PostedPlan, approversRef: string): Promise<Verdict> {
  const { pull, plan, comments } = posted;
  const { url, postedAt = Infinity } = firstShowing(comments) ?? {};
  if (changedSchedules(plan).length + plan.others.length === 0)
    return { state: "success", description: "The plan changes nothing, so it needs no approver.", url };
  const approvers = await approversAt(github, approversRef);
  if (approvers.length === 0)
    return { state: "failure", description: `Nobody can approve: ${APPROVERS_FILE} names no one.`, url };
  const standing = standingReviews(await github.list(`/pulls/${pull.number}/reviews`, review), approvers);
  const by = (isWanted: (one: Review) => boolean): string =>
    [...standing].flatMap(([login, one]) => (isWanted(one) ? login : [])).join(", ");

  const objecting = by(({ state }) => state === "CHANGES_REQUESTED");
  if (objecting) return { state: "failure", description: `Changes are requested by ${objecting}.`, url };
  const approving = by(
    ({ state, commit_id, submitted_at }) =>
      state === "APPROVED" && commit_id === pull.head.sha && (submitted_at ?? 0) > postedAt,
  );
  if (approving) return { state: "success", description: `The plan is approved by ${approving}.`, url };
  const early = by(({ state }) => state === "APPROVED");
  const description = early
    ? `Approve again, ${early}: your approval is not of this plan, which came later.`
    : `The plan needs the approval of one of: ${approvers.join(", ")}.`;
  return { state: "pending", description, url };
}

/** Each approver's last word. A review that only comments leaves the one before it standing. */
function standingReviews(reviews: readonly Review[], approvers: readonly string[]): Map<string, Review> {
  return new Map(
    reviews
      .filter(({ state }) => state !== "COMMENTED" && state !== "PENDING")
      .map((one) => [one.user?.login.toLowerCase() ?? "", one] as const)
      .filter(([login]) => approvers.includes(login)),
  );
}
