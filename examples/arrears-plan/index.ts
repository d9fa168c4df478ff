import * as zuora from "pulumi-zuora-schedules";

// Acme is behind on an invoice and has agreed to clear it in two payments.
const plan = new zuora.PaymentSchedule("acme-arrears", {
  accountNumber: "A00000001",
  billingDocument: { type: "Invoice", number: "INV00000042" },
  // Optional. With it, an edit that leaves the items short of the debt is refused.
  totalAmount: "1249.50",
  items: [
    { scheduledDate: "2027-01-15", amount: 1000 },
    // A key follows the item when its date or amount is renegotiated.
    { key: "final", scheduledDate: "2027-02-15", amount: "249.50" },
  ],
});

export const scheduleNumber = plan.paymentScheduleNumber;
export const nextPaymentDate = plan.nextPaymentDate;
