/** A wrong result. `check` names its kind, which shrinking keeps. */
export class Violation extends Error {
  constructor(check, message) {
    super(message);
    this.check = check;
  }
}

export function demand(holds, check, message) {
  if (!holds) throw new Violation(check, message());
}
