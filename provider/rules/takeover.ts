import { Refusal, UserError } from "../core/errors";
import { quoted } from "../core/text";
import type { Plan } from "./plan";
import type { Declaration, LiveSchedule, Newcomer, Rules, Schedule } from "./rules";

export function assertAdoptable(
  { kind }: Rules,
  adopt: string,
  live: Schedule | undefined,
  account: Newcomer["account"],
): void {
  if (!live)
    throw new UserError(
      `adopt: this tenant has no ${kind} schedule ${quoted(adopt)}. Check its id or number.`,
    );
  if ((live.accountId ?? account.id) === account.id) return;
  throw new UserError(
    `adopt: ${live.number} belongs to another account than ${account.number}. Correct the account or the number.`,
  );
}

/** Whether a resource with no state may take over the schedule that was found for it, and carry out `plan`. */
export function assertFits(
  rules: Rules,
  declaration: Declaration,
  live: LiveSchedule,
  plan: Plan,
  isOurs: boolean,
): void {
  const differences = rules.fixedDifferences(declaration, undefined, live);
  if (differences.length > 0) {
    throw new Refusal([
      `${live.number} is in Zuora with another ${differences.join(" and ")}, which Zuora cannot change. ` +
        "Declare it as it is there, or declare a second schedule under another resource name and number.",
    ]);
  }
  // A run may die between creating an invoice schedule and pausing it.
  const isAsDeclared = plan.refusals.length === 0 && plan.calls.every(({ kind }) => kind === "pause");
  if (isOurs || isAsDeclared || declaration.adopt !== undefined) return;
  throw new Refusal([
    `Zuora already has this schedule, as ${live.number}, and it differs from the program. ` +
      `To manage it, and see what would change, add adopt: "${live.number}".`,
  ]);
}
