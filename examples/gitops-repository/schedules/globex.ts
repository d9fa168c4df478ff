import * as zuora from "pulumi-zuora-schedules";

new zuora.PaymentSchedule("globex-monthly", {
  accountNumber: "A00000002",
  startDate: "2027-01-31",
  period: "Monthly",
  occurrences: 12,
  amount: "100.00",
});
