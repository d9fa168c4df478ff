/** A failure that the user can act on. Its message is printed as it is, with no stack. */
export class UserError extends Error {}

/** Something in the program, or in Zuora, that makes a change unsafe. Nothing was written because of it. */
export class Refusal extends UserError {
  constructor(readonly reasons: readonly string[]) {
    super(listed(reasons));
  }
}

const MOST_REASONS_SHOWN = 25;

function listed(reasons: readonly string[]): string {
  if (reasons.length === 1) return reasons.join("");
  const shown = reasons.slice(0, MOST_REASONS_SHOWN).map((reason) => `  - ${reason}`);
  const hidden = reasons.length - shown.length;
  return [`${reasons.length} problems`, ...shown, ...(hidden > 0 ? [`  and ${hidden} more`] : [])].join("\n");
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function refuseIfAny(reasons: readonly string[]): void {
  if (reasons.length > 0) throw new Refusal(reasons);
}
