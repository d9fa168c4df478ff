import { compareText, type JsonObject } from "../values/json";
import type { ZuoraClient } from "./client";
import { Coalescer } from "./coalescer";
import { ZuoraError } from "./failure";
import type { PaymentApi } from "./payment-api";
import { batchReply } from "./payment-replies";
import { MAX_ATTEMPTS } from "./timing";

export const BATCH_SIZE = 50;

export interface NewSchedule {
  number: string;
  accountId: string;
  body: JsonObject;
}

export interface Created {
  id: string;
  /** A request for it had an unknown outcome, so it may have been created twice. */
  inDoubt: boolean;
  /** The ids of all that were created with it. */
  batch: readonly string[];
}

type Outcomes = Map<NewSchedule, string | Error>;

/** Creates schedules for many resources in shared calls, and gives each resource its own result. */
export class PaymentBatches {
  private readonly coalescer: Coalescer<NewSchedule, Created>;

  constructor(
    private readonly client: ZuoraClient,
    private readonly api: PaymentApi,
  ) {
    this.coalescer = new Coalescer<NewSchedule, Created>(BATCH_SIZE, client.timing.quietMs, (schedules) => {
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
    });
  }

  create(schedule: NewSchedule): Promise<Created> {
    return this.coalescer.add(schedule);
  }

  /** Never throws: a failure becomes the outcome of the schedules that it concerns. */
  private async send(
    schedules: NewSchedule[],
    outcomes: Outcomes,
    doubt: { raised: boolean },
  ): Promise<void> {
    const unsettled = (): NewSchedule[] => schedules.filter((schedule) => !outcomes.has(schedule));
    try {
      for (let attempt = 1; unsettled().length > 0; attempt++) {
        const failure = await this.post(unsettled(), outcomes);
        if (!failure) return;
        const { isRefusal } = failure;
        if (!isRefusal && !failure.isPassing) throw failure;
        if (!isRefusal) {
          doubt.raised ||= failure.kind !== "locked";
          await this.client.pause(attempt, failure);
        }
        // A batch may not be atomic, so even a refusal may have created some.
        const sent = unsettled();
        await Promise.all(sent.map((schedule) => this.lookUp(schedule, outcomes)));
        if (isRefusal && sent.length > 1) {
          const rest = unsettled();
          const half = Math.ceil(rest.length / 2);
          await this.send(rest.slice(0, half), outcomes, doubt);
          await this.send(rest.slice(half), outcomes, doubt);
        } else if (isRefusal || attempt >= MAX_ATTEMPTS) throw failure;
      }
    } catch (error) {
      for (const schedule of unsettled()) outcomes.set(schedule, error as Error);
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
      );
    } catch (error) {
      if (error instanceof ZuoraError) return error;
      throw error;
    }
  }

  private async lookUp(schedule: NewSchedule, outcomes: Outcomes): Promise<void> {
    try {
      let found = await this.api.read(schedule.number);
      if (found && found.accountId !== schedule.accountId) {
        const { schedules } = await this.api.listForAccount(schedule.accountId);
        found = schedules.find(({ number }) => number === schedule.number);
      }
      if (found) outcomes.set(schedule, found.id);
    } catch (error) {
      // It may exist, so it must not be sent again.
      outcomes.set(schedule, error as Error);
    }
  }
}
