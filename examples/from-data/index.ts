import * as zuora from "pulumi-zuora-schedules";
import { agreements } from "./agreements";

// New schedules reach Zuora in batches of up to 50, however long the table grows.
const schedules = agreements.map(
  ({ reference, account, ...terms }) =>
    new zuora.PaymentSchedule(reference, {
      accountNumber: account,
      currency: terms.currency,
      items: zuora.splitTotal(terms),
    }),
);

export const scheduleNumbers = schedules.map((schedule) => schedule.paymentScheduleNumber);
