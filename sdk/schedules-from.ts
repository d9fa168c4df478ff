import { appendFileSync } from "node:fs";
import { RunError, type CustomResourceOptions } from "@pulumi/pulumi";
import { UserError } from "../provider/core/errors";
import type { SheetOptions } from "../sheets/options";
import { InvoiceSchedule } from "./invoice-schedule";
import type { InvoiceScheduleArgs } from "./invoice-types";
import { PaymentSchedule } from "./payment-schedule";
import { withSource } from "./source";

/** The resources that {@link schedulesFrom} declared, by name. */
export interface SheetSchedules {
  paymentSchedules: Record<string, PaymentSchedule>;
  invoiceSchedules: Record<string, InvoiceSchedule>;
}

/**
 * Declares the schedules in `.csv`, `.tsv` and `.xlsx` files, or in folders of them. Each has the URN that it
 * would have in code, so moving it between code, files or rows changes nothing in Zuora.
 *
 * It is all or nothing, since a schedule that is not declared is cancelled: a missing file, a file with no rows
 * or one bad cell throws before any resource is declared, with every problem and its cell.
 *
 * @param paths Relative to the program's folder.
 * @param opts For every schedule.
 *
 * @example
 * ```ts
 * const { paymentSchedules } = zuora.schedulesFrom("schedules");
 * export const next = paymentSchedules["acme-arrears"]?.nextPaymentDate;
 *
 * zuora.schedulesFrom(["emea.xlsx"], { dateOrder: "DMY", sheet: "Plans", columns: { Kunde: "Account" } });
 * ```
 */
export function schedulesFrom(
  paths: string | readonly string[],
  options?: SheetOptions,
  opts?: CustomResourceOptions,
): SheetSchedules {
  // A program that has no sheet does not pay for the libraries that read one.
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const sheets = require("../sheets") as typeof import("../sheets/index.js");
  const { schedules } = withoutStack(() => {
    const request = sheets.requestFor(paths, options);
    const requestsFile = process.env[sheets.REQUESTS_FILE_VARIABLE];
    if (requestsFile) appendFileSync(requestsFile, `${JSON.stringify(request)}\n`);
    return sheets.readBook(request);
  });

  const [payments, invoices]: [[string, PaymentSchedule][], [string, InvoiceSchedule][]] = [[], []];
  for (const schedule of schedules) {
    const { name, type } = schedule;
    const args: object = withSource(schedule.args, sheets.sourceOf(schedule));
    if (type === "PaymentSchedule") payments.push([name, new PaymentSchedule(name, args, opts)]);
    else invoices.push([name, new InvoiceSchedule(name, args as InvoiceScheduleArgs, opts)]);
  }
  return { paymentSchedules: Object.fromEntries(payments), invoiceSchedules: Object.fromEntries(invoices) };
}

/** Pulumi prints a `RunError` as its message alone. */
function withoutStack<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof UserError ? new RunError(`schedulesFrom: ${error.message}`) : error;
  }
}
