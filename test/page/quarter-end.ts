import { add, cancel, changing, edit, field, planOf, terms } from "../gitops/samples";

const monthly = (year, month, day, count, amount, currency?) =>
  Array.from({ length: count }, (_, n) =>
    terms(new Date(Date.UTC(year, month - 1 + n, day)).toISOString().slice(0, 10), amount, currency),
  );
const settled = (item) => ({ ...item, status: "settled" });
const who = (n, customer, prefix = "PS") => ({
  customer,
  account: `A0000010${n}`,
  number: `${prefix}-0000041${n}`,
});

/** A small plan with one of most things that a reviewer meets. */
export function quarterEnd() {
  const harbour = monthly(2026, 10, 15, 8, "4200.00").map((item, n) => (n < 2 ? settled(item) : item));
  const muller = monthly(2027, 1, 10, 6, "2750.00", "EUR");
  const kestrel = monthly(2027, 1, 5, 9, "1850.00");
  const alder = monthly(2027, 2, 20, 3, "12500.00");
  const orchard = monthly(2026, 11, 25, 4, "980.00").map((item, n) =>
    n === 0 ? { ...item, status: "failed" } : item,
  );
  const milestones = [
    { ...terms("2026-10-01", "18000.00"), name: "Signature", status: "settled" },
    { ...terms("2027-02-01", "24000.00"), name: "Pilot" },
    { ...terms("2027-05-03", "30000.00"), name: "Go-live" },
    { ...terms(undefined, "12000.00"), name: "Acceptance" },
  ];
  const failure = {
    code: "payment-failed",
    item: orchard[0],
    message: "payment failed: card expired",
    remedy: "Retry it in Zuora.",
  };
  return planOf(
    [
      changing(
        "alder-arrears",
        "update",
        alder,
        [edit("2", alder[2], { ...alder[2], date: "2027-01-20" })],
        who(1, "Alder & Finch LLP"),
      ),
      changing(
        "harbour-2026",
        "remove",
        harbour,
        harbour.flatMap((item, n) => (n < 2 ? [] : cancel(`${n}`, item))),
        who(2, "Harbour Freight Lines"),
      ),
      changing(
        "kestrel-monthly",
        "update",
        kestrel,
        kestrel.flatMap((item, n) => (n < 3 ? [] : edit(`${n}`, item, { ...item, amount: "2400.00" }))),
        {
          ...who(3, "Kestrel Analytics"),
          fields: [field("description", '"Plan for 2027"', '"Plan for 2027, revised"')],
        },
      ),
      changing(
        "mueller-raten",
        "update",
        muller,
        [edit("1", muller[1], { ...muller[1], date: "2027-07-10" })],
        who(4, "Müller & Söhne GmbH"),
      ),
      changing(
        "northgate-instalments",
        "create",
        [],
        monthly(2027, 3, 1, 9, "3600.00").map((item) => add(item)),
        { ...who(5, "Northgate Health"), number: undefined, source: "plans.csv, rows 14 to 22" },
      ),
      changing("orchard-catch-up", "none", orchard, [], {
        ...who(6, "Orchard Street Bakery"),
        notices: [failure],
      }),
      changing(
        "tidewater-rollout",
        "update",
        milestones,
        [edit("2", milestones[2], { ...milestones[2], date: "2027-06-01" }, { name: "Go-live" })],
        { ...who(7, "Tidewater Energy", "IS"), kind: "invoice" },
      ),
    ],
    { stack: "prod", tenant: { host: "localhost", id: "10001" }, unchanged: 212 },
  );
}
