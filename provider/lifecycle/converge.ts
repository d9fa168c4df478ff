import { refuseIfAny, UserError } from "../core/errors";
import { fieldText } from "../core/render";
import type { Plan, Progress } from "../rules/plan";
import type { LiveSchedule } from "../rules/rules";
import { isLastAttempt, watchForWrite } from "../zuora/failed-write";
import { CallLog } from "./call-log";
import type { Services } from "./resource";

/** A read of a schedule, and the plan made from it. `live` is undefined if Zuora has no such schedule. */
export interface Planned {
  live: LiveSchedule | undefined;
  plan: Plan;
}

export type Planner = (live: LiveSchedule | undefined, progress?: Progress) => Plan;

const STALE_READS = 2;
/** Rounds in a row after which no fewer calls are left. */
const MAX_IDLE_ROUNDS = 40;

/**
 * Sends a plan's calls, reads back, and plans again until nothing is left. No call is ever resent on trust:
 * after any failure, the next read decides what is still needed.
 */
export async function converge(
  { run, remote }: Services,
  id: string,
  planner: Planner,
  start: Planned,
  progress: Progress = { first: start.plan, attempts: [] },
): Promise<Planned> {
  const { client } = run.zuora;
  const log = new CallLog(progress.attempts);
  let { live, plan } = start;
  let [staleReads, idleRounds, fewestCalls] = [0, 0, Infinity];
  const readAndPlan = async (): Promise<void> => {
    live = await remote.read(id);
    plan = planner(live, progress);
  };

  for (;;) {
    refuseIfAny(plan.refusals);
    if (plan.calls.length === 0) return { live, plan };
    if (plan.outcome !== progress.first.outcome) throw new UserError(CHANGED_MEANWHILE);
    idleRounds = plan.calls.length < fewestCalls ? 0 : idleRounds + 1;
    fewestCalls = Math.min(fewestCalls, plan.calls.length);
    if (idleRounds > MAX_IDLE_ROUNDS) throw notKept(plan);

    // Zuora has answered this call already, and yet it is still needed.
    const answered = plan.calls.find((call) => log.isAnswered(call));
    if (answered) {
      log.throwIfRejected(answered);
      if (++staleReads > STALE_READS) throw notKept(plan);
      await client.pause(staleReads, "Zuora does not show a change that it accepted.");
      await readAndPlan();
      continue;
    }

    const failure = await log.sendAll(plan.calls, (call, isFirst) => remote.send(id, call, isFirst));
    if (!failure?.error.isTransient) {
      await readAndPlan();
      continue;
    }

    // The outcome is unknown, so the schedule is watched until the write shows or can be ruled out.
    const { call, error, attempt } = failure;
    const isDone = await watchForWrite(client, error, attempt, async () => {
      await readAndPlan();
      // Bodies are not compared: while Zuora is halfway through a write, the plan holds the rest of it.
      return !plan.calls.some(({ kind, itemId }) => kind === call.kind && itemId === call.itemId);
    });
    if (isDone) log.confirmed();
    else if (isLastAttempt(error, attempt)) throw error;
  }
}

const CHANGED_MEANWHILE =
  "Zuora changed while the schedule was being written, so the rest of the plan no longer holds. Preview again.";

function notKept({ items: [item], fields }: Plan): UserError {
  const [field] = [...fields, ...(item?.fields ?? [])];
  const example = field
    ? fieldText(field, false)
    : `${item?.action ?? "change"} on ${(item?.before ?? item?.after)?.date ?? "an undated item"}`;
  return new UserError(
    `Zuora accepted the change but does not show it (still to do: ${example}). Check the schedule in Zuora, and declare the value as Zuora stores it.`,
  );
}
