import pLimit from "p-limit";
import type { Clock } from "./system";

/** Zuora gives waits in whole seconds, so requests turned away together differ by up to this much. */
const SAME_HOLD_MS = 1000;

/** One limit on concurrent requests for the whole run, which also holds them all back while Zuora throttles. */
export class Limiter {
  private limit: pLimit.Limit;
  private hold?: { until: number; over: Promise<void> };

  constructor(
    private width: number,
    private readonly clock: Clock,
  ) {
    this.limit = pLimit(width);
  }

  get isHeld(): boolean {
    return this.hold !== undefined;
  }

  run<T>(task: () => Promise<T>): Promise<T> {
    const { limit } = this;
    return limit(async () => {
      await this.released();
      return limit === this.limit ? task() : this.run(task);
    });
  }

  /** Other integrations hold part of the tenant's pool, so the same width would be turned away again. */
  narrow(): void {
    if (this.width === 1) return;
    this.width = Math.ceil(this.width / 2);
    this.limit = pLimit(this.width);
  }

  /** Starts `wait` and holds every request until it ends, unless the present hold covers `atLeastMs`. */
  holdFor(atLeastMs: number, wait: () => Promise<unknown>): Promise<void> {
    const until = this.clock.now() + atLeastMs;
    if (!this.hold || until > this.hold.until + SAME_HOLD_MS) {
      const over = wait().then(() => {
        if (this.hold?.over === over) this.hold = undefined;
      });
      this.hold = { until, over };
    }
    return this.released();
  }

  private async released(): Promise<void> {
    while (this.hold) await this.hold.over;
  }
}
