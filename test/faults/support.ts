import { payment, World } from "../support/world";

export const isWrite = ({ method, path }) => method !== "GET" && path !== "/oauth/token";

/** Matches requests such as `on("PUT", /skip$/)`. */
export const on = (method, pattern) => (request) => request.method === method && pattern.test(request.path);

export const accountNumber = (n) => `A${String(n).padStart(8, "0")}`;

/** A program of `count` payment schedules, `s1` and up, each on an account of its own, and a tenant for it. */
export function manySchedules(count, itemCount = 1) {
  const numbers = Array.from({ length: count }, (_, n) => accountNumber(n + 1));
  const items = Array.from({ length: itemCount }, (_, n) => ({
    scheduledDate: `2027-${String(n + 1).padStart(2, "0")}-15`,
    amount: 100,
  }));
  return {
    seed: { accounts: numbers.map((number) => ({ accountNumber: number })) },
    program: Object.fromEntries(
      numbers.map((number, n) => [`s${n + 1}`, payment({ accountNumber: number, items })]),
    ),
  };
}

/** What a tenant holds, without the ids and times that differ between two runs. Cancelled records count. */
export function contentsOf(zuora) {
  const isIncidental = (name) => /^(id|number|invoiceId|paymentScheduleId|psiPayments|\w+ById)$/.test(name);
  const plain = (record) => {
    const fields = Object.entries(record).filter(
      ([name]) => !isIncidental(name) && !/^(items|scheduleItems)$/.test(name),
    );
    return JSON.stringify({ ...Object.fromEntries(fields), payments: record.psiPayments?.length });
  };
  const schedules = [...zuora.paymentSchedules(), ...zuora.invoiceSchedules()];
  return [
    ...schedules.flatMap((schedule) => [schedule, ...(schedule.items ?? schedule.scheduleItems)].map(plain)),
    ...[...zuora.collections(), ...zuora.billings()].map(({ date, amount }) => `settled ${date} ${amount}`),
  ].sort();
}

/**
 * Drops the connection of the first matching request, and has Zuora carry it out only after the provider has
 * waited `afterMs`. Returns a function that carries it out now, if that has not happened yet.
 */
export function commitLate(world: World, when, afterMs = 10_000) {
  let [held, waited] = [undefined, 0];
  const commit = async () => {
    const request = held;
    held = undefined;
    if (request) await world.zuora.call(request.method, request.path, request.body);
  };
  const hold = (request) => when(request) && Boolean((held = request));
  world.zuora.injectFault({ when: hold, fault: { kind: "drop-before" } });
  const { sleep } = world.timing;
  world.timing.sleep = async (ms) => {
    if (held && (waited += ms) >= afterMs) await commit();
    await sleep(ms);
  };
  return commit;
}
