import { sealed } from "../../gitops/review/saved-plan";

export const terms = (date, amount, currency = "USD") => ({ date, amount, currency });

const item = (action, parts) => ({ action, fields: [], drift: false, ...parts });
export const add = (after, parts) => item("add", { after, ...parts });
export const cancel = (itemId, before, parts) => item("cancel", { itemId, before, ...parts });
export const edit = (itemId, before, after, parts) => item("update", { itemId, before, after, ...parts });
export const field = (name, before, after, drift = false) => ({ field: name, before, after, drift });
export const total = (before, after, currency = "USD") => ({ currency, before, after });

export const urnOf = (name) =>
  `urn:pulumi:dev::billing::pulumi-nodejs:dynamic/zuora:PaymentSchedule::${name}`;

export function report(name, action, parts) {
  return {
    ...{ urn: urnOf(name), name, kind: "payment", action, account: "A00000001", number: "PS-00000001" },
    id: action === "create" ? undefined : `id-${name}`,
    ...{ items: [], fields: [], notices: [], totals: [], calls: action === "none" ? 0 : 1 },
    ...parts,
  };
}

export function planOf(schedules, parts) {
  return sealed({
    ...{ project: "billing", stack: "dev", tenant: { host: "localhost", id: "10001" }, date: "2026-12-01" },
    ...{ program: "one", unchanged: 0, schedules, others: [] },
    ...parts,
  });
}

export const bucket = (inputs = "aaa") => ({
  ...{ urn: "urn:pulumi:dev::billing::aws:s3:Bucket::logs", type: "aws:s3:Bucket" },
  ...{ op: "update", properties: ["tags"], inputs },
});
