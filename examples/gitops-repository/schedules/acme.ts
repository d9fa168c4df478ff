import * as zuora from "pulumi-zuora-schedules";

new zuora.PaymentSchedule("acme-arrears", {
  accountNumber: "A00000001",
  billingDocument: { type: "Invoice", number: "INV00000042" },
  totalAmount: "1249.50",
  items: [
    { scheduledDate: "2027-01-15", amount: "1000.00" },
    { key: "final", scheduledDate: "2027-02-15", amount: "249.50" },
  ],
});
