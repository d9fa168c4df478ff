import { isObject, stableJson } from "../core/json";
import { BLANKS, type Attempt, type Call } from "../rules/plan";
import { ZuoraError } from "../zuora/failure";

/** `attempt` counts the transient failures since the last write that took effect. */
interface Failure {
  call: Call;
  error: ZuoraError;
  attempt: number;
}

/** Sends the calls of one apply, and remembers how Zuora answered each. */
export class CallLog {
  private readonly results = new Map<string, Attempt["result"]>();
  private readonly blanksTried = new Map<string, number>();
  private rejection?: ZuoraError;
  private transientFailures = 0;

  constructor(private readonly attempts: Attempt[]) {}

  /** Stops at the first call that fails. */
  async sendAll(
    calls: readonly Call[],
    send: (call: Call, isFirst: boolean) => Promise<void>,
  ): Promise<Failure | undefined> {
    for (const [index, call] of calls.entries()) {
      try {
        await send(this.withNextBlank(call), index === 0);
        this.add(call, "accepted");
        this.confirmed();
      } catch (error) {
        if (!(error instanceof ZuoraError) || !(error.isRejection || error.isTransient)) throw error;
        // A later way of emptying a field may be rejected for itself, which would hide the first reason.
        if (error.isRejection && !this.wasRejected(call)) this.rejection = error;
        this.add(call, error.isRejection ? "rejected" : "unknown");
        return { call, error, attempt: error.isTransient ? ++this.transientFailures : 0 };
      }
    }
    return undefined;
  }

  /** A write has taken effect. */
  confirmed(): void {
    this.transientFailures = 0;
  }

  /** Sending it again would add nothing, or double something. */
  isAnswered(call: Call): boolean {
    const hasAnswer = (this.results.get(stableJson(call)) ?? "unknown") !== "unknown";
    return hasAnswer && (!call.clears?.length || this.blankIndex(call) >= BLANKS.length);
  }

  throwIfRejected(call: Call): void {
    if (this.rejection && this.wasRejected(call)) throw this.rejection;
  }

  private wasRejected(call: Call): boolean {
    return this.results.get(stableJson(call)) === "rejected";
  }

  private add(call: Call, result: Attempt["result"]): void {
    this.attempts.push({ call, result });
    if (call.itemId === undefined && result !== "rejected") this.forgetItemUpdates();
    this.results.set(stableJson(call), result);
    const tried = this.blankIndex(call) + 1;
    for (const field of result === "unknown" ? [] : (call.clears ?? [])) this.blanksTried.set(field, tried);
  }

  /** A write to the whole schedule may overwrite its items, so the same update of one can be needed again. */
  private forgetItemUpdates(): void {
    for (const { call, result } of this.attempts)
      if (call.itemId !== undefined && call.body && result === "accepted")
        this.results.delete(stableJson(call));
  }

  private withNextBlank(call: Call): Call {
    return call.clears?.length
      ? (withBlank(call, BLANKS[this.blankIndex(call) % BLANKS.length]) as Call)
      : call;
  }

  private blankIndex({ clears = [] }: Call): number {
    return Math.max(0, ...clears.map((field) => this.blanksTried.get(field) ?? 0));
  }
}

function withBlank(value: unknown, blank: unknown): unknown {
  if (Array.isArray(value)) return value.map((member) => withBlank(member, blank));
  if (!isObject(value)) return value === null ? blank : value;
  return Object.fromEntries(Object.entries(value).map(([name, inner]) => [name, withBlank(inner, blank)]));
}
