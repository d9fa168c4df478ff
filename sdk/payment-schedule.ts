import { CustomResource, type CustomResourceOptions, type Output } from "@pulumi/pulumi";
import { itemsOnceApplied, onceApplied } from "./outputs";
import type { PaymentScheduleArgs, PaymentScheduleItem } from "./payment-types";
import { hasType, registration } from "./registration";
import { suspendStackTraces } from "./stack-traces";

/**
 * A plan of payments that Zuora collects from an account. Every preview compares it with Zuora as it is
 * now. Removing the resource cancels the payments that are still pending.
 *
 * @example An invoice paid off in two steps
 * ```ts
 * new zuora.PaymentSchedule("acme-arrears", {
 *   accountNumber: "A00000001",
 *   billingDocument: { type: "Invoice", number: "INV00000042" },
 *   totalAmount: "1249.50",
 *   items: [
 *     { scheduledDate: "2027-01-15", amount: 1000 },
 *     { key: "final", scheduledDate: "2027-02-15", amount: "249.50" },
 *   ],
 * });
 * ```
 *
 * @example Twelve monthly payments, with April off and June halved
 * ```ts
 * new zuora.PaymentSchedule("globex-monthly", {
 *   accountNumber: "A00000002",
 *   startDate: "2027-01-31",
 *   period: "Monthly",
 *   occurrences: 12,
 *   amount: 100,
 *   skip: ["2027-04-30"],
 *   overrides: { "2027-06-30": { amount: 50 } },
 * });
 * ```
 */
export class PaymentSchedule extends CustomResource {
  /** `Active`, `Completed` or `Canceled`, or `Deleted` if it is gone from Zuora. */
  declare readonly status: Output<string>;
  declare readonly paymentScheduleNumber: Output<string>;
  /** The date of the earliest pending item. */
  declare readonly nextPaymentDate: Output<string | undefined>;
  /** The sum of the items that are not cancelled, as a decimal string. */
  declare readonly totalAmount: Output<string>;
  /** By date, cancelled ones included. */
  declare readonly items: Output<PaymentScheduleItem[]>;

  /** Also what `validateResourceOfType` of a policy pack asks. */
  static override isInstance(value: unknown): value is PaymentSchedule {
    return hasType(value, "PaymentSchedule");
  }

  constructor(name: string, args: PaymentScheduleArgs, opts?: CustomResourceOptions) {
    const outputs = ["status", "paymentScheduleNumber", "nextPaymentDate", "totalAmount", "items"];
    const parts = registration({ type: "PaymentSchedule", name, args, opts, outputs });
    const resumeStackTraces = suspendStackTraces();
    try {
      super(...parts);
    } finally {
      resumeStackTraces();
    }
    this.totalAmount = onceApplied(this.status, this.totalAmount);
    this.items = itemsOnceApplied(this.status, this.items);
  }
}
