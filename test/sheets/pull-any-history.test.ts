import { expect } from "chai";
import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, it } from "mocha";
import { SWITCHES } from "../../emulator";
import { addDays } from "../../provider/core/dates";
import { inWorld } from "../support/world";
import { expectSettled, pullInto } from "./pulling";
import { bookOf, programOf } from "./support";

const day = fc.integer({ min: 0, max: 200 }).map((days) => addDays("2027-01-04", days));
const amount = fc.constantFrom(100, 100, 33.33, 1250, 1249.5);
const some = (model) => fc.record(model, { requiredKeys: [], noNullPrototype: true });

const details = some({
  method: fc.constant("gateway-1"),
  hour: fc.constant(6),
  note: fc.constantFrom("Müller; Söhne", 'a "b"'),
});
const payments = fc.record({
  items: fc.array(fc.tuple(day, amount), { minLength: 1, maxLength: 5 }),
  hasTotal: fc.boolean(),
  details,
});
const agreement = fc.record({
  start: fc.oneof(day, fc.constant("2027-01-31")),
  period: fc.constantFrom("Monthly", "Monthly", "Weekly", "BiWeekly", "Quarterly"),
  count: fc.integer({ min: 1, max: 6 }),
  amount,
  hasTotal: fc.boolean(),
  details,
});
const step = (kind, body = fc.constant(undefined)) => fc.tuple(fc.constant(kind), fc.nat(9), body);
const steps = fc.array(
  fc.oneof(
    step("skip"),
    step("cancel"),
    step("edit", fc.record({ scheduledDate: day })),
    step("edit", fc.record({ amount })),
    step(
      "edit",
      some({
        scheduledDate: day,
        amount,
        runHour: fc.nat(23),
        description: fc.constant("=größer"),
        paymentGatewayId: fc.constant("gateway-2"),
      }),
    ),
    step("add", fc.record({ scheduledDate: day, amount })),
    step(
      "reterm",
      some({
        period: fc.constantFrom("Monthly", "Weekly"),
        periodStartDate: day,
        amount,
        occurrences: fc.integer({ min: 1, max: 8 }),
      }),
    ),
    step("cancel-from", fc.record({ cancelDate: day })),
  ),
  { maxLength: 3 },
);
const sample = fc.record({
  schedules: fc.array(fc.record({ terms: fc.oneof(payments, agreement), before: steps, after: steps }), {
    minLength: 6,
    maxLength: 6,
  }),
  invoice: fc.record({ isPaused: fc.boolean(), runDate: day, first: fc.constantFrom(200, 300) }),
  today: fc.oneof(fc.constant("2026-12-02"), day),
  isGerman: fc.boolean(),
  continues: fc.boolean(),
  switches: some(
    Object.fromEntries(
      Object.entries(SWITCHES).map(([name, { values }]) => [name, fc.constantFrom(...values)]),
    ),
  ),
});

/** One file with every layout. The first schedule is never edited, and shows the file's date order and decimal mark. */
function sheetOf({ schedules, isGerman, continues }) {
  const date = (iso) => (isGerman ? iso.split("-").reverse().join(".") : iso);
  const number = (value) => value.toLocaleString(isGerman ? "de" : "en", { minimumFractionDigits: 2 });
  const headings =
    "Schedule,Account,Date,Amount,Total amount,Start date,Period,Occurrences,Gateway,Run hour,Description,Orders,Run date".split(
      ",",
    );
  const rowsOf = ({ terms: { items, hasTotal, details, ...terms } }, n) => {
    const own = {
      Schedule: `plan-${n}`,
      Account: `A000000${10 + n}`,
      Gateway: details.method,
      "Run hour": details.hour,
    };
    if (!items) {
      const price = { [hasTotal ? "Total amount" : "Amount"]: number(terms.amount) };
      return [
        {
          ...own,
          ...price,
          "Start date": date(terms.start),
          Period: terms.period,
          Occurrences: terms.count,
          Description: details.note,
        },
      ];
    }
    const total = hasTotal
      ? number(items.reduce((cents, [, value]) => cents + Math.round(value * 100), 0) / 100)
      : undefined;
    return items.map(([due, value], index) => ({
      ...(continues && index > 0 ? {} : { ...own, "Total amount": total }),
      ...{ Date: date(due), Amount: number(value), Description: details.note },
    }));
  };
  const billed = { Schedule: "billed", Account: "A00000003", Orders: "O-00001446" };
  const rows = [
    { Schedule: "fixed", Account: "A00000001", Date: date("2027-12-24"), Amount: number(1249.5) },
    ...schedules.flatMap(rowsOf),
    { ...billed, "Run date": date("2027-01-02"), Amount: number(200) },
    { ...(continues ? {} : billed), Amount: number(600) },
  ];
  const field = (value = "") => (/[",;]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value);
  const text = [headings, ...rows.map((row) => headings.map((name) => row[name]))].map(
    (cells) => `${cells.map(field).join(isGerman ? ";" : ",")}\r\n`,
  );
  return iconv.encode(text.join(""), isGerman ? "windows-1252" : "utf8");
}

/** Zuora may refuse a step, which then is no part of the history. */
function take(zuora, id, [kind, index, body]) {
  const { items } = zuora.paymentSchedules().find((one) => one.id === id);
  const [scheduleUrl, itemUrl] = [
    `/v1/payment-schedules/${id}`,
    `/v1/payment-schedule-items/${items[index % items.length].id}`,
  ];
  if (kind === "add") return zuora.call("POST", `${scheduleUrl}/items`, { items: [body] });
  const urls = { edit: itemUrl, reterm: scheduleUrl, "cancel-from": `${scheduleUrl}/cancel` };
  return zuora.call("PUT", urls[kind] ?? `${itemUrl}/${kind}`, body);
}

async function editInvoices(world, { isPaused, runDate, first }) {
  const { id, scheduleItems } = world.invoice;
  const [dated, undated] = scheduleItems;
  const items = [
    { id: dated.id, runDate: dated.runDate, amount: first },
    { id: undated.id, runDate, amount: 800 - first },
  ];
  await world.zuora.call("PUT", `/v1/invoice-schedules/${id}`, { scheduleItems: items });
  if (isPaused) await world.zuora.call("PUT", `/v1/invoice-schedules/${id}/pause`);
}

describe("pull after any history in Zuora", () => {
  it("leaves a plan with no write and no notice, and the other rows as they were", async () => {
    let rewritten = 0;
    const property = fc.asyncProperty(sample, (one) =>
      inWorld({ switches: one.switches }, async (world) => {
        const before = sheetOf(one);
        await world.apply(programOf(bookOf(before)));
        for (const phase of ["before", "after"]) {
          if (phase === "after") world.zuora.advanceTo(one.today);
          else await editInvoices(world, one.invoice);
          for (const [n, schedule] of one.schedules.entries())
            for (const each of schedule[phase])
              await take(world.zuora, world.state.get(`plan-${n}`).id, each);
        }
        world.zuora.catchUp();

        const { outcomes, after } = await pullInto(world, before);
        expect(
          outcomes.filter(({ status }) => status !== "rewritten"),
          before.toString(),
        ).to.deep.equal([]);
        rewritten += outcomes.length;
        const touched = new Set(outcomes.map(({ name }) => name));
        const rowsIn = (bytes) =>
          bookOf(bytes).schedules.flatMap(({ name, rows }) =>
            touched.has(name)
              ? []
              : rows.map(({ number }) => bytes.toString("latin1").split("\r\n")[number - 1]),
          );
        expect(rowsIn(after)).to.deep.equal(rowsIn(before));
        expect((await pullInto(world, after)).after).to.deep.equal(after);
        await expectSettled(world, after);
      })(),
    );
    const numRuns = Number(process.env.PULL_RUNS ?? 6);
    await fc.assert(property, {
      seed: Number(process.env.PULL_SEED ?? 20270131),
      numRuns,
      endOnFailure: true,
    });
    expect(rewritten).to.be.above(3 * numRuns);
  });
});
