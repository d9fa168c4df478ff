const NEVER = () => new Promise(() => undefined);

/** Each draws one fault of the emulator's. `late` and `expired-token` are acted out here. */
export const FAULTS = {
  "drop-before": () => ({}),
  "drop-after": () => ({}),
  "rate-limit": (random) => ({ window: random.weighted({ minute: 8, hour: 1, day: 1 }) }),
  "concurrency-limit": (random) => ({ retryAfterSeconds: random.pick([1, 120]) }),
  locked: () => ({}),
  "in-flight": () => ({}),
  "server-error": (random) => ({ committed: random.chance(0.5) }),
  gateway: (random) => ({ status: random.pick([502, 503, 504]), committed: random.chance(0.5) }),
  stall: (random) => ({ committed: random.chance(0.5) }),
  hang: (random) => ({ committed: random.chance(0.5) }),
  truncated: () => ({}),
  "missing-endpoint": () => ({}),
  "no-route": () => ({}),
  redirect: () => ({ location: "/elsewhere" }),
  reply: () => ({
    status: 403,
    body: { success: false, reasons: [{ code: 50000010, message: "No permission." }] },
  }),
  late: undefined,
  "expired-token": undefined,
};

/** Zuora's gateway gives up after this long, and the provider relies on no write landing later. */
const LATEST_COMMIT_MS = 120_000;

const isWrite = ({ method, url }) => method !== "GET" && url !== "/oauth/token";

/**
 * What one run of the provider has of the outside: a transport into the emulator, and the virtual clock.
 *
 * `interference` may have `faults` (`{ kinds, rate, isLasting }`), `killAfterWrite` and `beforeWrite`
 * (`{ number, action }`), which count writes from 1.
 */
export class Network {
  writes = 0;
  isDead = false;
  faultsMet = [];

  constructor({ emulator, time, random, kill }, interference = {}) {
    Object.assign(this, { emulator, time, random, kill }, interference);
  }

  get system() {
    const { time, random } = this;
    return {
      transport: () => (request, timeoutMs) => this.send(request, timeoutMs),
      clock: { now: time.now, sleep: time.sleep, schedule: time.schedule },
      random: { fraction: () => random.fraction(), uuid: () => random.uuid() },
      timing: { timeoutMs: 130_000, firstBackoffMs: 500, quietMs: 250 },
    };
  }

  async send(request, timeoutMs) {
    const { emulator, time, random } = this;
    const write = isWrite(request) ? ++this.writes : undefined;
    await time.sleep(random.between(1, 4) * 20);
    if (write && write === this.beforeWrite?.number) await this.beforeWrite.action();

    const kind = this.nextFault(write);
    if (kind === "late") {
      time.schedule(random.between(1, LATEST_COMMIT_MS), () => void emulator.exchange(request));
      throw new Error("socket hang up");
    }
    if (kind === "expired-token") emulator.zuora.expireTokens();
    else if (kind) emulator.zuora.injectFault({ when: () => true, fault: { kind, ...FAULTS[kind](random) } });
    const reply = await emulator.exchange(request);

    if (write && write === this.killAfterWrite) {
      this.isDead = true;
      this.kill();
    }
    if (this.isDead) return NEVER();
    if (reply.delivery === "dropped") throw new Error("socket hang up");
    if (reply.delivery === "whole" || reply.delivery === "truncated") return reply;
    await time.sleep(timeoutMs);
    throw new Error(`no whole reply in ${timeoutMs / 1000} s`);
  }

  /** Writes are few and matter most, so they fail more often. */
  nextFault(write) {
    if (!this.faults) return undefined;
    const { kinds, rate, isLasting } = this.faults;
    const isDown = isLasting && this.faultsMet.length > 0;
    if (!isDown && !this.random.chance(write ? rate : rate / 6)) return undefined;
    this.faultsMet.push(this.random.pick(kinds));
    return this.faultsMet.at(-1);
  }
}
