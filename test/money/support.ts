import { expect } from "chai";
import { at, closeItem, custom, FEB, JAN } from "../provider/programs";
import { inWorld } from "../support/world";

export * from "../provider/programs";
export { inWorld };

export const [MAY, JUN] = ["2027-05-15", "2027-06-15"];
export const TWO = [at(JAN), at(FEB)];
export const INVOICE = { billingDocument: { number: "INV00000042" } };
export const TWO_PAYMENTS = custom(TWO);

/** `01-15 100` for each date, with the year only if it is not 2027. */
export const each = (amount, ...dates) => dates.map((date) => `${date.replace("2027-", "")} ${amount}`);

/** Lets three years pass, and lists all that was ever collected or billed. */
export function finalCharges({ zuora }) {
  zuora.advanceTo("2029-12-31");
  return [...zuora.collections(), ...zuora.billings()]
    .toSorted((a, b) => a.date.localeCompare(b.date) || Number(a.amount) - Number(b.amount))
    .map(
      ({ date, amount, currency }) =>
        each(`${Number(amount)}${currency === "USD" ? "" : ` ${currency}`}`, date)[0],
    );
}

export function expectCharges(world, ...lists) {
  expect(finalCharges(world)).to.deep.equal(lists.flat());
}

/** The codes of the notices that ask for a person, on every resource. */
export const openNotices = ({ reports }) =>
  Object.values(reports).flatMap(({ notices }) =>
    notices.flatMap(({ code, remedy }) => (remedy ? code : [])),
  );

/** Applies the program, and checks that nothing is left to change and no notice asks for a person. */
export async function applyCleanly(world, program) {
  const result = await world.apply(program);
  const preview = await world.preview(program);
  expect(openNotices(preview), preview.output).to.deep.equal([]);
  return result;
}

export const editSchedule = (world, body) =>
  world.inZuora("PUT", `/v1/payment-schedules/${world.payment.id}`, body);

export const addItems = (world, ...items) =>
  world.inZuora("POST", `/v1/payment-schedules/${world.payment.id}/items`, { items });

export async function cancelAndDelete(world, date) {
  const { id } = world.itemOn(date);
  await closeItem(world, date);
  await world.inZuora("DELETE", `/v1/payment-schedule-items/${id}`);
}

/** Takes `{ from: to }`, and finds every item before it moves any. */
export async function moveItems(world, moves) {
  const ids = Object.keys(moves).map((date) => world.itemOn(date).id);
  for (const [n, scheduledDate] of Object.values(moves).entries())
    await world.inZuora("PUT", `/v1/payment-schedule-items/${ids[n]}`, { scheduledDate });
}

export const cheque = (world, amount, more) =>
  world.zuora.addPayment({ accountNumber: "A00000001", amount, ...more }).id;

/** Runs `up`, and kills it once Zuora has carried out its `count`th write. Returns whether it got that far. */
export async function dieAfterWrite(world, program, count = 1) {
  let writes = 0;
  const stop = world.zuora.onRequest(({ method, path }, phase) => {
    if (phase === "after" && method !== "GET" && path !== "/oauth/token" && ++writes === count) world.kill();
  });
  await world.up(program);
  stop();
  return writes >= count;
}

export const isProgram = (value) =>
  typeof value === "object" && value !== null && Object.values(value).every((one) => one?.args);

/** The remedies that a preview prints for one kind of notice. */
export async function remediesFor(world, program, code) {
  const { reports } = await world.preview(program);
  return reports.plan.notices.flatMap((notice) => (notice.code === code ? notice.remedy : []));
}
