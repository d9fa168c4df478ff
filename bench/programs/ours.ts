import { readFileSync } from "node:fs";
import * as zuora from "pulumi-zuora-schedules";

type Args = zuora.PaymentScheduleArgs | zuora.InvoiceScheduleArgs;

const schedules = JSON.parse(readFileSync("schedules.json", "utf8")) as Record<string, Args>;

for (const [name, args] of Object.entries(schedules)) {
  if ("scheduleItems" in args) new zuora.InvoiceSchedule(name, args);
  else new zuora.PaymentSchedule(name, args);
}
