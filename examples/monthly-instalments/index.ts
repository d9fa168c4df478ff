import * as zuora from "pulumi-zuora-schedules";

// Globex pays on the last day of each month: the 31st becomes the 28th or 30th in a shorter one.
const instalments = new zuora.PaymentSchedule("globex-monthly", {
  accountNumber: "A00000002",
  description: "Annual licence, paid monthly",
  startDate: "2027-01-31",
  period: "Monthly",
  occurrences: 12,
  amount: 100,
  // A payment holiday. There are still twelve payments, so the plan ends a month later.
  skip: ["2027-04-30"],
  overrides: { "2027-06-30": { amount: 50, description: "Goodwill discount" } },
});

export const scheduleNumber = instalments.paymentScheduleNumber;
export const totalAmount = instalments.totalAmount;
