import { sealed } from "../../gitops/review/saved-plan";
import { fixed, sum } from "../../provider/core/money";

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

/** A report whose ledger and totals follow from `held` and the changes. A held item's id is its index. */
export function changing(name, action, held, items, parts) {
  const before = held.map((item, index) => ({ id: `${index}`, status: "pending", ...item }));
  const after = [
    ...before.filter(({ id }) => !items.some(({ itemId }) => itemId === id)),
    ...items.flatMap(({ itemId, after }) => (after ? { id: itemId, status: "pending", ...after } : [])),
  ];
  const owed = (ledger, currency) => {
    const own = ledger.filter((item) => item.status === "pending" && item.currency === currency);
    return fixed(sum(own.map(({ amount }) => amount)), currency);
  };
  const totals = [...new Set([...before, ...after].map(({ currency }) => currency))].map((currency) =>
    total(owed(before, currency), owed(after, currency), currency),
  );
  return report(name, action, { items, totals, ledger: { before, after }, ...parts });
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
