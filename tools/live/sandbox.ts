import { randomBytes } from "node:crypto";
import type { z } from "zod";
import type { IsoDate } from "../../provider/core/dates";
import { UserError } from "../../provider/core/errors";
import { quoted } from "../../provider/core/text";
import { Run, type RunOptions } from "../../provider/lifecycle/run";
import type { Zuora } from "../../provider/remote/zuora";
import type { Account } from "../../provider/zuora/accounts";
import { route } from "../../provider/zuora/client";
import { isFailure } from "../../provider/zuora/failure";
import { anyReply } from "../../provider/zuora/replies";
import { readSettings } from "../../provider/zuora/settings";
import { hostRefusal } from "./guard";
import { invoiceSchedule, paymentSchedule, type InvoiceSchedule, type PaymentSchedule } from "./replies";

export interface SandboxOptions extends Omit<RunOptions, "config"> {
  account: string;
  /** The number of an order of that account, with unbilled charges and no invoice schedule. */
  order?: string;
  /** The number of a posted invoice of that account, with a balance. */
  invoice?: string;
  /** The id of an unapplied payment of that account. */
  payment?: string;
  /** Stops the check at its next write. */
  signal?: AbortSignal;
}

/** If cleaning up fails, there is this long to do it by hand. */
const YEARS_AHEAD = 5;

/** A tenant that is safe to write to, and a record of all that the check may have made in it. */
export class Sandbox {
  /** Begins the number of every payment schedule of this check. */
  readonly prefix = `LIVECHECK${randomBytes(4).toString("hex").toUpperCase()}-`;
  /** Noted before they are sent, since a reply may never come. */
  readonly numbers: string[] = [];
  readonly deletedInvoiceSchedules = new Set<string>();
  hasUnansweredWrite = false;
  /** The number of the schedule to which the payment may be linked just now. */
  linkedSchedule?: string;

  private constructor(
    readonly options: SandboxOptions,
    readonly zuora: Zuora,
    readonly account: Account,
    readonly today: IsoDate,
  ) {}

  /** Only reads. */
  static async open(options: SandboxOptions): Promise<Sandbox> {
    const refusal = hostRefusal(readSettings(() => undefined, options.env).baseUrl);
    if (refusal !== undefined) throw new UserError(refusal);
    const run = runWith(options);
    const account = await run.zuora.accounts.resolve(options.account);
    const { order } = options;
    if (order !== undefined && (await run.zuora.invoices.latestScheduleOf(order)) !== undefined)
      throw new UserError(`order ${quoted(order)} already has an invoice schedule. Name one that has none.`);
    return new Sandbox(options, run.zuora, account, await run.today());
  }

  /** The provider as a new `pulumi up` would start it. */
  newRun(): Run {
    this.options.signal?.throwIfAborted();
    return runWith(this.options);
  }

  /** `monthAndDay`, such as `01-15`, in a year far ahead. */
  date(monthAndDay: string): IsoDate {
    return `${Number(this.today.slice(0, 4)) + YEARS_AHEAD}-${monthAndDay}`;
  }

  newNumber(): string {
    const number = `${this.prefix}${this.numbers.length + 1}`;
    this.numbers.push(number);
    return number;
  }

  readPayment(key: string): Promise<PaymentSchedule> {
    return this.zuora.client.get(route`/v1/payment-schedules/${key}`, paymentSchedule);
  }

  readInvoice(key: string, query: string = ""): Promise<InvoiceSchedule> {
    return this.zuora.client.get(`${route`/v1/invoice-schedules/${key}`}${query}`, invoiceSchedule);
  }

  async write<T>(method: "POST" | "PUT", url: string, body: object, schema: z.ZodType<T>): Promise<T> {
    this.options.signal?.throwIfAborted();
    try {
      return await this.zuora.client.write(method, url, body, schema);
    } catch (error) {
      this.hasUnansweredWrite ||= isFailure(error, "lost", "in-flight");
      throw error;
    }
  }

  async put(url: string, body: object = {}): Promise<void> {
    await this.write("PUT", url, body, anyReply);
  }
}

function runWith({ env, print, system }: SandboxOptions): Run {
  return new Run({ config: () => undefined, env, print, system });
}
