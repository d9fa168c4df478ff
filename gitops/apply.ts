import type { automation } from "@pulumi/pulumi";
import { messageOf, Refusal, UserError } from "../provider/core/errors";
import { fingerprint } from "../provider/core/review";
import { update } from "./engine/operation";
import { openStack, survey } from "./engine/survey";
import type { RunOptions } from "./options";
import { pulumiComplaint } from "./pulumi-failure";
import { differencesBetween, isRemainder, type Difference } from "./review/compare";
import { assertMadeFor, changedSchedules, verified, type Plan } from "./review/saved-plan";
import { differencesText } from "./terminal";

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
 * if the result differs. The provider then checks each schedule against the plan just before it writes.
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
  const differences = differencesBetween(reviewed, now);
  const changed = changedSchedules(now);
  if (differences.length > 0) {
    const last = isRemainder(reviewed, now) ? await lastUpdate(stack) : undefined;
    if (last?.message !== message) throw stale(differences);
    if (last.result === "succeeded") {
      if (changed.length + now.others.length > 0) throw stale(differences);
      return { outcome: "already-applied", plan: now };
    }
  }

  // Even a plan with no changes is run: state must learn of an alias, `protect` or `retainOnDelete`.
  options.onProgress?.(
    differences.length > 0 ? "Applying what an earlier run left undone" : "Applying the plan",
  );
  await update(stack, { ...options, message, approvals: changed.map(fingerprint) }).catch(
    (error: unknown) => {
      throw new UserError(
        `The apply did not finish, and some of its changes may have been made.\n\n${messageOf(error)}\n\n` +
          "Apply the same plan again to do what is left. If that is refused, plan again.",
      );
    },
  );
  return { outcome: differences.length > 0 ? "resumed" : "applied", plan: now };
}

function stale(differences: readonly Difference[]): StalePlanError {
  return new StalePlanError(
    "The program or Zuora has changed since the plan was made, so nothing was written.\n\n" +
      `${differencesText(differences)}\n\nPlan again, and have the new plan reviewed.`,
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
