import type { SplitTotalArgs } from "pulumi-zuora-schedules";

export interface Agreement extends SplitTotalArgs {
  /** Names the resource, so it must stay the same for as long as the agreement runs. */
  reference: string;
  account: string;
  currency: string;
}

// prettier-ignore
export const agreements: Agreement[] = [
  { reference: "PA-1041", account: "A00000004", total: "1000.00",  currency: "USD", count: 3, period: "Quarterly", startDate: "2027-01-31" },
  { reference: "PA-1042", account: "A00000005", total: "389.99",   currency: "USD", count: 4, period: "Weekly",    startDate: "2027-01-08" },
  { reference: "PA-1043", account: "A00000006", total: "14400.00", currency: "USD", count: 2, period: "Yearly",    startDate: "2027-02-01" },
  { reference: "PA-1044", account: "A00000031", total: "2500.00",  currency: "EUR", count: 3, period: "Monthly",   startDate: "2027-01-20" },
  { reference: "PA-1045", account: "A00000032", total: "100000",   currency: "JPY", count: 3, period: "BiWeekly",  startDate: "2027-02-05" },
];
