import { compareText, type JsonObject } from "../../core/json";
import { chunks } from "../../core/lists";
import { ZuoraClient } from "../../zuora/client";
import { isLastAttempt, watchForWrite } from "../../zuora/failed-write";
import { UnknownOutcome, ZuoraError } from "../../zuora/failure";
import { Coalescer } from "../coalescer";
import { PaymentApi } from "./api";
import { batchReply } from "./replies";

export const BATCH_SIZE = 50;

export interface NewSchedule {
  number: string;
  accountId: string;
  body: JsonObject;
}

export interface BatchResult {
  id: string;
  /** A request for it had an unknown outcome, so it may have been created twice. */
  inDoubt: boolean;
  /** The ids of all that were created with it. */
  batch: readonly string[];
}

type Outcomes = Map<NewSchedule, string | Error>;

/** Creates schedules for many resources in shared calls, and gives each resource its own result. */
export class PaymentBatches {
  private readonly coalescer: Coalescer<NewSchedule, BatchResult>;

  constructor(
    private readonly client: ZuoraClient,
    private readonly api: PaymentApi,
  ) {
    const { clock, timing } = client.system;
    this.coalescer = new Coalescer<NewSchedule, BatchResult>(
      clock,
      BATCH_SIZE,
      timing.quietMs,
      (schedules) => {
        const outcomes: Outcomes = new Map();
        const doubt = { raised: false };
        const sorted = schedules.toSorted((a, b) => compareText(a.number, b.number));
        const ids = this.send(sorted, outcomes, doubt).then(() =>
          [...outcomes.values()].filter((id) => typeof id === "string"),
        );
        return async (schedule) => {
          const batch = await ids;
          const outcome = outcomes.get(schedule);
          if (typeof outcome !== "string") throw outcome ?? new Error(`No outcome for ${schedule.number}.`);
          return { id: outcome, inDoubt: doubt.raised, batch };
        };
      },
    );
  }

  create(schedule: NewSchedule): Promise<BatchResult> {
    return this.coalescer.add(schedule);
  }

  /** Never throws: a failure becomes the outcome of the schedules that it concerns. */
  private async send(
    schedules: NewSchedule[],
    outcomes: Outcomes,
    doubt: { raised: boolean },
    mayRetryServerError: boolean = true,
  ): Promise<void> {
    const undecided = (): NewSchedule[] => schedules.filter((schedule) => !outcomes.has(schedule));
    try {
      for (let attempt = 1; undecided().length > 0; attempt++) {
        const sent = undecided();
        const failure = await this.post(sent, outcomes);
        if (!failure) return;
        if (!failure.isRejection && !failure.isTransient) throw failure;
        doubt.raised ||= failure instanceof UnknownOutcome || failure.kind === "server";
        // A batch may not be atomic, so even a refusal may have created some.
        await watchForWrite(this.client, failure, attempt, (isLastLook) =>
          this.lookUpAll(undecided(), outcomes, isLastLook),
        );

        const isServerError = failure.kind === "server";
        const isFinal =
          failure.isRejection || isLastAttempt(failure, attempt) || (isServerError && !mayRetryServerError);
        if (!isFinal) continue;
        // One schedule may be the cause of a refusal or of a lasting server error. Halving finds it.
        if (sent.length === 1 || !(failure.isRejection || isServerError)) throw failure;
        const rest = undecided();
        for (const half of chunks(rest, Math.ceil(rest.length / 2) || 1))
          await this.send(half, outcomes, doubt, mayRetryServerError && !isServerError);
      }
    } catch (error) {
      for (const schedule of undecided()) outcomes.set(schedule, error as Error);
    }
  }

  private async post(schedules: NewSchedule[], outcomes: Outcomes): Promise<ZuoraError | undefined> {
    const path = "/v1/payment-schedules/batch";
    try {
      const reply = await this.client.write(
        "POST",
        path,
        { paymentSchedules: schedules.map(({ body }) => body) },
        batchReply,
      );
      // The reply's order is not promised. The number is the one key on both sides.
      const ids = new Map(
        reply.paymentSchedules.map(({ id, paymentScheduleNumber }) => [paymentScheduleNumber, id]),
      );
      for (const schedule of schedules) {
        const id = ids.get(schedule.number);
        if (id !== undefined) outcomes.set(schedule, id);
      }
      if (schedules.every((schedule) => outcomes.has(schedule))) return undefined;
      return new ZuoraError(
        "rejected",
        `POST ${path}: Zuora left the schedule out of its reply, and gave no reason.`,
        "Run again, and ask Zuora's support if this repeats.",
      );
    } catch (error) {
      if (error instanceof ZuoraError) return error;
      throw error;
    }
  }

  /** Whether all have an outcome. While a batch is watched for, one schedule stands for the rest. */
  private async lookUpAll(
    schedules: NewSchedule[],
    outcomes: Outcomes,
    isLastLook: boolean,
  ): Promise<boolean> {
    const [first] = schedules;
    if (!isLastLook && first && !(await this.lookUp(first, outcomes))) return false;
    const rest = schedules.filter((schedule) => !outcomes.has(schedule));
    await Promise.all(
      // One that cannot be looked up may exist, so it must not be sent again.
      rest.map((schedule) =>
        this.lookUp(schedule, outcomes).catch((error: unknown) => outcomes.set(schedule, error as Error)),
      ),
    );
    return schedules.every((schedule) => outcomes.has(schedule));
  }

  private async lookUp(schedule: NewSchedule, outcomes: Outcomes): Promise<boolean> {
    let found = await this.api.read(schedule.number);
    if (found && found.accountId !== schedule.accountId) {
      const { schedules } = await this.api.listForAccount(schedule.accountId);
      found = schedules.find(({ number }) => number === schedule.number);
    }
    if (found) outcomes.set(schedule, found.id);
    return found !== undefined;
  }
}
