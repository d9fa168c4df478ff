import { setImmediate as allPromisesSettled } from "node:timers/promises";

/** One clock for the provider and the emulator. It jumps to the next timer whenever nothing else can run. */
export class VirtualTime {
  nowMs = 0;
  /** Latest first. */
  timers = [];

  now = () => this.nowMs;

  sleep = (ms) => new Promise((resolve) => this.schedule(ms, resolve));

  schedule = (ms, action) => {
    const timer = { at: this.nowMs + ms, action };
    let position = this.timers.length;
    while (position > 0 && this.timers[position - 1].at <= timer.at) position--;
    this.timers.splice(position, 0, timer);
    return () => void (timer.action = undefined);
  };

  /** Runs every timer, also those that outlive `work`. Resolves to its result, or to nothing if it hangs. */
  async runOut(work) {
    let outcome;
    work.then(
      (result) => (outcome = { result }),
      (error) => (outcome = { error }),
    );
    for (await allPromisesSettled(); this.timers.length > 0; await allPromisesSettled()) {
      this.nowMs = this.timers.at(-1).at;
      while (this.timers.at(-1)?.at === this.nowMs) this.timers.pop().action?.();
    }
    if (outcome?.error) throw outcome.error;
    return outcome?.result;
  }
}
