import type { automation } from "@pulumi/pulumi";
import { UserError } from "../provider/core/errors";
import { openStack, survey } from "./engine/survey";
import type { RunOptions } from "./options";
import { assertValidLimits, breachesOf, type Limits } from "./review/limits";
import { assertReviewable } from "./review/reviewable";
import { changedSchedules, type Plan } from "./review/saved-plan";

/** The options of {@link plan}. */
export interface PlanOptions extends RunOptions, Limits {}

/** The plan breaks `maxRemovals` or `maxChange`. */
export class PlanTooLargeError extends UserError {
  override readonly name = "PlanTooLargeError";

  constructor(
    /** The plan, to show what made it too large. */
    readonly plan: Plan,
    breaches: readonly string[],
  ) {
    super(
      ["The plan is too large.", ...breaches, "Split the change, or raise the limit if it is meant."].join(
        " ",
      ),
    );
  }
}

/**
 * Compares the stack's program with Zuora as it is now, removals included, and writes nothing.
 * Rejects if the provider refuses a change or a change cannot be reviewed, and with a
 * {@link PlanTooLargeError} if the plan breaks a limit.
 */
export async function plan(stack: automation.Stack, options: PlanOptions = {}): Promise<Plan> {
  assertValidLimits(options);
  const { plan: result } = await survey(await openStack(stack, options), options);
  const changed = changedSchedules(result);
  assertReviewable(changed);
  const breaches = breachesOf(changed, options);
  if (breaches.length > 0) throw new PlanTooLargeError(result, breaches);
  return result;
}
