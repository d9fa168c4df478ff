import type { Reply } from "./failure";
import type { System } from "./system";

export const MAX_ATTEMPTS = 6;
const LONGEST_BACKOFF_MS = 20_000;
const DAY_SECONDS = 86_400;

/** Doubles with each failure, and lands anywhere in the upper half so that clients spread out. */
export function backoffMs({ timing, random }: System, failures: number): number {
  const ceiling = Math.min(timing.firstBackoffMs * 2 ** (failures - 1), LONGEST_BACKOFF_MS);
  return ceiling * (0.5 + random.fraction() / 2);
}

function seconds(header: string | undefined): number | undefined {
  return header !== undefined && /^\d{1,9}(\.\d+)?$/.test(header.trim()) ? Number(header) : undefined;
}

export function isQuotaSpent({ headers }: Reply): boolean {
  return seconds(headers["ratelimit-remaining"]) === 0;
}

/** How long the server asked us to stay away, in seconds. */
export function requestedWait(reply: Reply): number | undefined {
  const { "retry-after": retryAfter, "ratelimit-reset": reset } = reply.headers;
  return seconds(retryAfter) ?? (isQuotaSpent(reply) ? seconds(reset) : undefined);
}

/** `RateLimit-Limit` gives the quota nearest exhaustion, then every window: `10000, 2500;w=60, 10000;w=86400`. */
export function dailyQuotaReset(reply: Reply): number | undefined {
  if (!isQuotaSpent(reply)) return undefined;
  const { headers } = reply;
  const [nearest, ...windows] = (headers["ratelimit-limit"] ?? "").split(",").map((part) => part.trim());
  const candidates = windows.filter((window) => window.startsWith(`${nearest ?? ""};`));
  const isDaily = candidates.length > 0 && candidates.every((window) => window.endsWith(`;w=${DAY_SECONDS}`));
  return isDaily ? seconds(headers["ratelimit-reset"]) : undefined;
}
