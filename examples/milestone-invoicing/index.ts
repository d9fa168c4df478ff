import * as zuora from "pulumi-zuora-schedules";

// Initech's order is worth 800.00, and is invoiced as the project advances.
const milestones = new zuora.InvoiceSchedule("initech-rollout", {
  accountKey: "A00000003",
  orders: ["O-00001446"],
  notes: "Statement of work 2027-014",
  scheduleItems: [
    { key: "kick-off", name: "Kick-off", runDate: "2027-01-11", amount: 200 },
    { key: "pilot", name: "Pilot accepted", runDate: "2027-03-01", amount: 300 },
    // Zuora bills nothing for a milestone until it has a runDate.
    { key: "go-live", name: "Go-live", amount: 300 },
  ],
});

export const scheduleNumber = milestones.number;
export const unbilledAmount = milestones.unbilledAmount;
