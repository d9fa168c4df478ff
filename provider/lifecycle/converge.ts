import { Refusal, UserError } from "../core/errors";
import { isObject, stableJson } from "../core/json";
import { fieldText } from "../core/render";
import { BLANKS, type Attempt, type Call, type Plan, type Progress } from "../rules/plan";
import { ZuoraClient } from "../zuora/client";
import { isLastAttempt, watchForWrite } from "../zuora/failed-write";
import { ZuoraError } from "../zuora/failure";

export interface Convergence<Live, C extends Call> {
  client: ZuoraClient;
  read: () => Promise<Live | undefined>;
  plan: (live: Live | undefined, progress: Progress<C>) => Plan<C>;
  send: (call: C, isFresh: boolean) => Promise<void>;
}

export interface Converged<Live, C extends Call> {
  live: Live | undefined;
  plan: Plan<C>;
}

const STALE_READS = 2;
const MAX_ROUNDS = 40;

/**
 * Sends a plan's calls, reads back, and plans again until nothing is left. No call is ever resent on trust:
 * after any failure, the next read decides what is still needed.
 */
export async function converge<Live, C extends Call>(
  { client, read, plan: replan, send }: Convergence<Live, C>,
  start: Converged<Live, C>,
  progress: Progress<C> = { first: start.plan, attempts: [] },
): Promise<Converged<Live, C>> {
  const log = new Log(progress.attempts);
  let { live, plan } = start;
  let refusal: ZuoraError | undefined;
  let [failures, staleReads, rounds] = [0, 0, 0];
  const readAndPlan = async (): Promise<void> => {
    live = await read();
    plan = replan(live, progress);
  };

  for (;;) {
    if (plan.refusals.length > 0) throw new Refusal(plan.refusals);
    if (plan.calls.length === 0) return { live, plan };
    if (plan.outcome !== progress.first.outcome) {
      throw new UserError(
        "Zuora changed while the schedule was being written, so the rest of the plan no longer holds. Preview again.",
      );
    }
    const spent = plan.calls.find((call) => log.isExhausted(call));
    if (refusal && spent && log.resultOf(spent) === "refused") throw refusal;
    if (spent ? ++staleReads > STALE_READS : ++rounds > MAX_ROUNDS) throw notKept(plan);
    if (spent) await client.pause(staleReads, "Zuora does not show a change that it accepted.");

    let failed: { call: C; error: ZuoraError } | undefined;
    for (const [index, call] of spent ? [] : plan.calls.entries()) {
      try {
        await send(log.withNextBlank(call), index === 0);
        log.add(call, "accepted");
        failures = 0;
        if (index > 0) rounds = Math.max(0, rounds - 1);
      } catch (error) {
        if (!(error instanceof ZuoraError) || !(error.isRefusal || error.isTransient)) throw error;
        // Another blank may be refused for being a blank, which would hide the real reason.
        if (error.isRefusal && log.resultOf(call) !== "refused") refusal = error;
        log.add(call, error.isRefusal ? "refused" : "unknown");
        failed = { call, error };
        break;
      }
    }
    if (!failed?.error.isTransient) {
      await readAndPlan();
      continue;
    }
    const { call, error } = failed;
    const callsBefore = plan.calls.length;
    const isDone = await watchForWrite(client, error, ++failures, async () => {
      await readAndPlan();
      return !plan.calls.some((next) => hasSameAim(next, call));
    });
    if (!isDone && isLastAttempt(error, failures)) throw error;
    if (isDone) failures = 0;
    if (plan.calls.length < callsBefore) rounds = Math.max(0, rounds - 1);
  }
}

/** Bodies are not compared: while Zuora is halfway through a write, the plan holds the rest of it. */
function hasSameAim(a: Call, b: Call): boolean {
  const itemOf = (call: Call): unknown => ("itemId" in call ? call.itemId : undefined);
  return a.kind === b.kind && itemOf(a) === itemOf(b);
}

class Log<C extends Call> {
  private readonly results = new Map<string, Attempt<C>["result"]>();
  private readonly blanksTried = new Map<string, number>();

  constructor(private readonly attempts: Attempt<C>[]) {}

  add(call: C, result: Attempt<C>["result"]): void {
    this.attempts.push({ call, result });
    this.results.set(stableJson(call), result);
    if (result === "unknown") return;
    const tried = this.blankIndex(call) + 1;
    for (const field of call.clears ?? []) this.blanksTried.set(field, tried);
  }

  resultOf(call: C): Attempt<C>["result"] | undefined {
    return this.results.get(stableJson(call));
  }

  /** Zuora has answered this call, and sending it again would add nothing or double something. */
  isExhausted(call: C): boolean {
    const isAnswered = (this.resultOf(call) ?? "unknown") !== "unknown";
    return isAnswered && (!call.clears?.length || this.blankIndex(call) >= BLANKS.length);
  }

  withNextBlank(call: C): C {
    return call.clears?.length ? (withBlank(call, BLANKS[this.blankIndex(call) % BLANKS.length]) as C) : call;
  }

  private blankIndex({ clears = [] }: C): number {
    return Math.max(0, ...clears.map((field) => this.blanksTried.get(field) ?? 0));
  }
}

function withBlank(value: unknown, blank: unknown): unknown {
  if (Array.isArray(value)) return value.map((member) => withBlank(member, blank));
  if (!isObject(value)) return value === null ? blank : value;
  return Object.fromEntries(Object.entries(value).map(([name, inner]) => [name, withBlank(inner, blank)]));
}

function notKept<C extends Call>({ items, fields }: Plan<C>): UserError {
  const [item] = items;
  const [field] = [...fields, ...(item?.fields ?? [])];
  const example = field
    ? fieldText(field, false)
    : `${item?.action ?? "change"} on ${(item?.before ?? item?.after)?.date ?? "an undated item"}`;
  return new UserError(
    `Zuora accepted the change but does not show it (still to do: ${example}). Check the schedule in Zuora, and declare the value as Zuora stores it.`,
  );
}
