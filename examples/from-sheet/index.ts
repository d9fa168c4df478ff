import * as zuora from "pulumi-zuora-schedules";

// Every .csv, .tsv and .xlsx file in the folder. A new plan is a new row, and needs no change here.
const { paymentSchedules } = zuora.schedulesFrom("schedules");

export const nextPaymentDates = Object.fromEntries(
  Object.entries(paymentSchedules).map(([name, schedule]) => [name, schedule.nextPaymentDate]),
);
