import Big from "big.js";
import { expect } from "chai";
import { projected } from "../../gitops/forecast/project";
import { readSchedules } from "../../gitops/forecast/read";
import { Run } from "../../provider/tooling";
import { writesIn } from "../support/world";

/** The forecast of a simulated stack. Checks that it wrote nothing. */
export async function forecastOf(world, months = 12) {
  const { zuora, env, system, state } = world;
  const run = new Run({ config: () => undefined, env: { ...zuora.env, ...env }, print: () => {}, system });
  const stored = [...state].map(([name, entry]) => ({
    ...entry,
    urn: `urn:pulumi:dev::billing::type::${name}`,
  }));
  zuora.clearRequests();
  const readings = await readSchedules(run, stored);
  const date = await run.today();
  expect(writesIn(zuora.requests)).to.deep.equal([]);
  return {
    project: "billing",
    stack: "dev",
    tenant: { host: "localhost" },
    date,
    months,
    ...projected(readings, date, months),
  };
}

/** `2027-01 USD collect 100.00`, for each row that has something in it. */
export const linesOf = ({ rows }) =>
  rows
    .filter(({ amount, secretItems }) => Number(amount) !== 0 || secretItems > 0)
    .map(
      ({ period, currency, kind, amount, secretItems }) =>
        `${period} ${currency} ${kind} ${amount}${secretItems ? ` and ${secretItems} secret` : ""}`,
    );

function totalsOf(entries) {
  const totals = {};
  for (const [key, amount] of entries) totals[key] = new Big(totals[key] ?? 0).plus(amount).toFixed();
  return Object.fromEntries(Object.entries(totals).filter(([, amount]) => amount !== "0"));
}

/** Runs the tenant's clock through the forecast's months. What is overdue comes in the first of them. */
export function expectToComeTrue({ zuora }, { rows, date, months }) {
  const [collected, billed] = [zuora.collections().length, zuora.billings().length];
  const [year, month] = date.split("-").map(Number);
  zuora.advanceTo(new Date(Date.UTC(year, month - 1 + months, 0)).toISOString().slice(0, 10));
  const keyed = (kind) => (entry) => [`${entry.date.slice(0, 7)} ${entry.currency} ${kind}`, entry.amount];
  const actual = [
    ...zuora.collections().slice(collected).map(keyed("collect")),
    ...zuora.billings().slice(billed).map(keyed("bill")),
  ];
  const expected = rows
    .filter(({ period }) => /^\d|overdue/.test(period))
    .map((row) => keyed(row.kind)({ ...row, date: row.period === "overdue" ? date : row.period }));
  expect(totalsOf(actual)).to.deep.equal(totalsOf(expected));
}
