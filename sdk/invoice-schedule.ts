import { CustomResource, type CustomResourceOptions, type Output } from "@pulumi/pulumi";
import type { InvoiceScheduleArgs, InvoiceScheduleItem } from "./invoice-types";
import { itemsOnceApplied } from "./outputs";
import { hasType, registration } from "./registration";
import { suspendStackTraces } from "./stack-traces";

/**
 * The dates and amounts in which Zuora invoices the charges of some orders. Every preview compares it with
 * Zuora as it is now. Removing the resource deletes a schedule that has billed nothing, and pauses one that
 * has billed a part.
 *
 * @example A dated invoice, and a milestone that has no date yet
 * ```ts
 * new zuora.InvoiceSchedule("initech-2027", {
 *   accountKey: "A00000003",
 *   orders: ["O-00001446"],
 *   scheduleItems: [
 *     { runDate: "2027-03-01", amount: 500 },
 *     { name: "Go-live", amount: 300 },
 *   ],
 * });
 * ```
 *
 * @example Percentages of whatever the order is worth
 * ```ts
 * new zuora.InvoiceSchedule("initech-support", {
 *   accountKey: "A00000003",
 *   orders: ["O-00001447"],
 *   scheduleItems: [
 *     { runDate: "2027-01-04", percentage: 40 },
 *     { runDate: "2027-07-01", percentage: 60 },
 *   ],
 * });
 * ```
 */
export class InvoiceSchedule extends CustomResource {
  /** `Pending`, `PartiallyProcessed`, `FullyProcessed` or `Paused`, or `Deleted` if it is gone from Zuora. */
  declare readonly status: Output<string>;
  declare readonly number: Output<string>;
  /** Absent when all is billed, or the next item has no date. */
  declare readonly nextRunDate: Output<string | undefined>;
  /** The planned total. Like the other amounts, a decimal string. */
  declare readonly totalAmount: Output<string>;
  /** What will really be billed, after changes to the orders. */
  declare readonly actualAmount: Output<string>;
  declare readonly billedAmount: Output<string>;
  declare readonly unbilledAmount: Output<string>;
  /** By date, with undated items last. */
  declare readonly scheduleItems: Output<InvoiceScheduleItem[]>;

  /** Also what `validateResourceOfType` of a policy pack asks. */
  static override isInstance(value: unknown): value is InvoiceSchedule {
    return hasType(value, "InvoiceSchedule");
  }

  constructor(name: string, args: InvoiceScheduleArgs, opts?: CustomResourceOptions) {
    const amounts = ["totalAmount", "actualAmount", "billedAmount", "unbilledAmount"];
    const outputs = ["status", "number", "nextRunDate", ...amounts, "scheduleItems"];
    const parts = registration({ type: "InvoiceSchedule", name, args, opts, outputs });
    const resumeStackTraces = suspendStackTraces();
    try {
      super(...parts);
    } finally {
      resumeStackTraces();
    }
    this.scheduleItems = itemsOnceApplied(this.status, this.scheduleItems);
  }
}
