import { failure, isObjectQuery, type Reply } from "../api/replies";

/** The tenant's request limits. The defaults are those of a production tenant. */
export interface Limits {
  /** Default: 50,000. */
  perMinute?: number;
  /** Default: 2,250,000. */
  perHour?: number;
  /** Default: 27,000,000. */
  perDay?: number;
  /** Concurrent v1 requests. Object Query has its own pool of twice as many. Default: 40. */
  concurrency?: number;
}

export type WindowName = "minute" | "hour" | "day";
type Headers = Record<string, string>;

/** A quota that starts with its first request and runs in real time. */
class RateWindow {
  private used = 0;
  private endsAt = -Infinity;

  constructor(
    readonly name: WindowName,
    readonly seconds: number,
    readonly quota: number,
    private readonly now: () => number,
  ) {}

  /** Negative once the quota is exceeded. */
  get remaining(): number {
    return this.quota - this.used;
  }

  get secondsToReset(): number {
    return Math.max(1, Math.ceil((this.endsAt - this.now()) / 1000));
  }

  count(): void {
    if (this.now() >= this.endsAt) {
      this.used = 0;
      this.endsAt = this.now() + this.seconds * 1000;
    }
    this.used += 1;
  }
}

interface Pool {
  readonly type: string;
  readonly size: number;
  inUse: number;
}

export interface Admission {
  headers: Headers;
  refusal: Reply | undefined;
  release: () => void;
}

export class Limiter {
  peakConcurrency = 0;
  private readonly windows: Record<WindowName, RateWindow>;
  private readonly v1Pool: Pool;
  private readonly queryPool: Pool;

  constructor(
    { perMinute = 50_000, perHour = 2_250_000, perDay = 27_000_000, concurrency = 40 }: Limits,
    now: () => number,
  ) {
    this.windows = {
      minute: new RateWindow("minute", 60, perMinute, now),
      hour: new RateWindow("hour", 3600, perHour, now),
      day: new RateWindow("day", 86_400, perDay, now),
    };
    this.v1Pool = { type: "Default", size: concurrency, inUse: 0 };
    this.queryPool = { type: "Object Query", size: concurrency * 2, inUse: 0 };
  }

  /** Counts a request, refused or not, against the rate limits and takes a place in its pool. */
  admit(path: string): Admission {
    const pool = isObjectQuery(path) ? this.queryPool : this.v1Pool;
    const windows = Object.values(this.windows);
    for (const window of windows) window.count();
    this.peakConcurrency = Math.max(this.peakConcurrency, this.v1Pool.inUse + this.queryPool.inUse + 1);

    const exceeded = windows.findLast((window) => window.remaining < 0);
    let refusal = exceeded && this.rateLimitReply(exceeded.name, exceeded.secondsToReset);
    if (pool.inUse >= pool.size) refusal ??= concurrencyLimitReply();
    const places = refusal ? 0 : 1;
    pool.inUse += places;
    return { headers: this.headersFor(pool), refusal, release: () => (pool.inUse -= places) };
  }

  /** The headers for a request that counts against no limit. */
  currentHeaders(): Headers {
    return this.headersFor(this.v1Pool);
  }

  rateLimitReply(name: WindowName, secondsToReset: number): Reply {
    const message = `API Rate limit exceeded for the ${name}, retry after ${secondsToReset} seconds`;
    return {
      status: 429,
      headers: this.rateHeaders(this.windows[name], 0, secondsToReset),
      body: { reasons: [{ code: 70, message }] },
    };
  }

  private headersFor(pool: Pool): Headers {
    const nearest = Object.values(this.windows).reduce((a, b) => (b.remaining <= a.remaining ? b : a));
    return {
      ...this.rateHeaders(nearest, Math.max(0, nearest.remaining), nearest.secondsToReset),
      "Concurrency-Limit-Type": pool.type,
      "Concurrency-Limit-Limit": String(pool.size),
      "Concurrency-Limit-Remaining": String(pool.size - pool.inUse),
    };
  }

  private rateHeaders(window: RateWindow, remaining: number, secondsToReset: number): Headers {
    const policies = Object.values(this.windows).map(({ quota, seconds }) => `${quota};w=${seconds}`);
    return {
      "RateLimit-Limit": [window.quota, ...policies].join(", "),
      "RateLimit-Remaining": String(remaining),
      "RateLimit-Reset": String(secondsToReset),
    };
  }
}

export function concurrencyLimitReply(retryAfterSeconds = 120): Reply {
  return {
    ...failure(429, 50000070, "The total number of concurrent requests has exceeded the limit."),
    headers: { "Retry-After": String(retryAfterSeconds) },
  };
}
