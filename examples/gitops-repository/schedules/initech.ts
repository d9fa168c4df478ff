import * as zuora from "pulumi-zuora-schedules";

new zuora.InvoiceSchedule("initech-2027", {
  accountKey: "A00000003",
  orders: ["O-00001446"],
  scheduleItems: [
    { runDate: "2027-03-01", amount: "500.00" },
    { name: "Go-live", amount: "300.00" },
  ],
});
