import type { automation } from "@pulumi/pulumi";
import { messageOf, Refusal, UserError } from "../provider/core/errors";
import { fingerprint } from "../provider/core/review";
import { hostedProviders } from "../provider/tooling";
import { update } from "./engine/operation";
import { removeFirst } from "./engine/remove-first";
import { RESOURCE_TYPES } from "./engine/steps";
import { openStack, survey, type OpenStack, type Survey } from "./engine/survey";
import type { RunOptions } from "./options";
import { pulumiComplaint } from "./pulumi-failure";
import { differencesBetween, isRemainder, isWithinReview } from "./review/compare";
import { otherEnding, otherRemoval } from "./review/ending";
import { assertMadeFor, changedSchedules, verified, type Plan } from "./review/saved-plan";
import { differencesText } from "./terminal";

/** From this many schedules on, rewriting the whole state around each change would take most of an apply's time. */
const MANY_SCHEDULES = 50;
const MOST_ENDINGS_SHOWN = 20;

/** What {@link apply} did. */
export interface ApplyResult {
  /** `resumed` finished an apply of the same plan that had failed. `already-applied` wrote nothing. */
  outcome: "applied" | "resumed" | "already-applied";
  /** The changes that this call made, with the totals and notices of the moment before. */
  plan: Plan;
}

/** Planning again gave another plan than the reviewed one, or none. Nothing was written. */
export class StalePlanError extends UserError {
  override readonly name = "StalePlanError";
}

/**
 * Applies a reviewed plan and nothing else. It plans again first, and rejects with a {@link StalePlanError}
 * unless all that is left to do was reviewed, and each schedule ends as it was reviewed. The provider then checks each schedule against the plan just before it writes.
 * After a failure, call it again with the same plan to do what is left.
 */
export async function apply(
  stack: automation.Stack,
  plan: Plan,
  options: RunOptions = {},
): Promise<ApplyResult> {
  const reviewed = verified(plan, "The plan");
  const opened = await openStack(stack, options);
  assertMadeFor(reviewed, opened.target);
  const now = await survey(opened, options).catch((error: unknown) => {
    if (!(error instanceof Refusal)) throw error;
    throw new StalePlanError(
      `The plan could not be made again, so nothing was written.\n\n${error.message}\n\n` +
        "If the program has to change, plan again and have that reviewed. Otherwise cure the cause and apply again.",
    );
  });

  const message = `zuora-schedules apply of plan ${reviewed.checksum}`;
  const outcome = await outcomeOf(opened, reviewed, now, message);
  if (outcome === "already-applied") return { outcome, plan: now.plan };

  const changed = changedSchedules(now.plan);
  const approvals = changed.map(fingerprint);
  // A killed run then loses its state. Schedules are found again in Zuora, but other resources would not be.
  const skipsCheckpoints =
    changed.length + now.plan.unchanged >= MANY_SCHEDULES && now.plan.others.length === 0;
  try {
    await removeFirst(opened, now, options);
    // Even a plan with no changes is run: state must learn of an alias, `protect` or `retainOnDelete`.
    options.onProgress?.(
      outcome === "resumed" ? "Applying what an earlier run left undone" : "Applying the plan",
    );
    await update(stack, { ...options, message, approvals, unchanged: now.unchanged, skipsCheckpoints });
  } catch (error) {
    throw new UserError(
      `The apply did not finish, and some of its changes may have been made.\n\n${messageOf(error)}\n\n` +
        "Apply the same plan again to do what is left. If that is refused, plan again.",
    );
  }
  return { outcome, plan: now.plan };
}

/** What applying would amount to. Rejects if the plan is stale. `message` marks this plan's runs in the history. */
async function outcomeOf(
  opened: OpenStack,
  reviewed: Plan,
  now: Survey,
  message: string,
): Promise<ApplyResult["outcome"]> {
  const differences = differencesBetween(reviewed, now.plan);
  let outcome: ApplyResult["outcome"] = "applied";
  if (differences.length > 0) {
    const isReviewed = isWithinReview(reviewed, now.plan, now.declarations);
    const last = isReviewed || isRemainder(reviewed, now.plan) ? await lastUpdate(opened.stack) : undefined;
    if (last?.message === message) outcome = last.result === "succeeded" ? "already-applied" : "resumed";
    const isAnyLeft = changedSchedules(now.plan).length + now.plan.others.length > 0;
    if (outcome === "applied" ? !isReviewed : outcome === "already-applied" && isAnyLeft)
      throw stale(differencesText(differences));
  }
  const endings = outcome === "already-applied" ? [] : await otherEndings(opened, reviewed, now);
  if (endings.length === 0) return outcome;
  const hidden = endings.length - MOST_ENDINGS_SHOWN;
  throw stale(
    [...endings.slice(0, MOST_ENDINGS_SHOWN), ...(hidden > 0 ? [`And ${hidden} more.`] : [])].join("\n\n"),
  );
}

async function otherEndings({ run }: OpenStack, reviewed: Plan, { reports }: Survey): Promise<string[]> {
  const providers = hostedProviders(run);
  const problems = changedSchedules(reviewed).map(async (report) => {
    const { urn, kind, id, action, ledger } = report;
    if (!ledger || action === "forget") return undefined;
    const present = reports.get(urn);
    if (present || id === undefined) return otherEnding(report, present?.ledger?.after ?? []);
    return otherRemoval(report, await providers[RESOURCE_TYPES[kind]].ledgerOf(id));
  });
  return (await Promise.all(problems)).filter((problem) => problem !== undefined);
}

function stale(details: string): StalePlanError {
  return new StalePlanError(
    "The program or Zuora has changed since the plan was made, so nothing was written.\n\n" +
      `${details}\n\nPlan again, and have the new plan reviewed.`,
  );
}

async function lastUpdate(stack: automation.Stack): Promise<automation.UpdateSummary | undefined> {
  const history = await stack.history(10, 1, false).catch((error: unknown) => {
    throw new UserError(
      `Pulumi cannot read the stack's history, so nothing was written: ${pulumiComplaint(error)}`,
    );
  });
  return history.find(({ kind }) => kind !== "refresh");
}
