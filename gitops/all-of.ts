import { messageOf, Refusal } from "../provider/core/errors";

/** Like `Promise.all`, but it waits for all of the work to end, and rejects with every failure. */
export async function allOf<T>(work: readonly Promise<T>[]): Promise<T[]> {
  const outcomes = await Promise.allSettled(work);
  const failures = outcomes.flatMap((one) => (one.status === "rejected" ? messageOf(one.reason) : []));
  if (failures.length > 0) throw new Refusal(failures);
  return Promise.all(work);
}
