/** In characters. A GitHub comment holds 65,536, which leaves room for what a workflow adds. */
export const DEFAULT_LIMIT = 64_000;

/** Less would not hold the totals and say what is left out. */
export const LEAST_LIMIT = 4000;
