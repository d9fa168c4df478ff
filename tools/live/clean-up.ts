import { z } from "zod";
import { messageOf } from "../../provider/core/errors";
import { counted } from "../../provider/core/text";
import { route } from "../../provider/zuora/client";
import { orMissing, ZuoraError } from "../../provider/zuora/failure";
import { anyReply } from "../../provider/zuora/replies";
import { MAX_ATTEMPTS } from "../../provider/zuora/timing";
import { urlOf } from "./payment-fixtures";
import { isAccepted } from "./probe";
import type { PaymentSchedule } from "./replies";
import type { Sandbox } from "./sandbox";

/** Uses none of the provider's planning, since it must work when that has failed. */

export interface Leftover {
  what: string;
  /** It may still collect or bill. */
  isLive: boolean;
}

const listReply = z.array(z.object({ id: z.string(), paymentScheduleNumber: z.string() }));

/** Removes all that the check made, and returns what it could not. Never throws. */
export async function cleanUp(sandbox: Sandbox): Promise<Leftover[]> {
  const { account, prefix, numbers, options, zuora } = sandbox;
  const leftovers: Leftover[] = [];
  const attempt = async (subject: string, step: () => Promise<unknown>): Promise<void> => {
    try {
      await persistently(sandbox, step);
    } catch (error) {
      const cause = error instanceof ZuoraError ? error.facts : messageOf(error);
      leftovers.push({
        what: `${subject} may still be there, and must be removed by hand. ${cause}`,
        isLive: true,
      });
    }
  };
  const seen = new Set<string>();
  const remove = (key: string, number: string): Promise<void> =>
    attempt(`Payment schedule ${number}`, async () => {
      const schedule = await orMissing(sandbox.readPayment(key));
      if (!schedule) return;
      seen.add(schedule.id);
      leftovers.push(...(await removePayment(sandbox, schedule)));
    });

  await attempt(`An invoice schedule on order ${options.order ?? ""}`, () => freeOrder(sandbox));
  await Promise.all(numbers.map((number) => remove(number, number)));
  // A number that Zuora accepted twice leads to only one of its schedules.
  await attempt(`A payment schedule whose number begins with ${prefix}`, async () => {
    const listed = await zuora.client.get(route`/v1/payment-schedules?accountId=${account.id}`, listReply);
    for (const { id, paymentScheduleNumber: number } of listed)
      if (numbers.includes(number) && !seen.has(id)) await remove(id, number);
  });
  if (sandbox.linkedSchedule !== undefined) {
    const what = `Payment ${options.payment ?? ""} may still be linked to ${sandbox.linkedSchedule}. Unlink it by hand.`;
    leftovers.push({ what, isLive: true });
  }
  if (sandbox.hasUnansweredWrite) {
    const what = `A write got no answer and may yet take effect. In two minutes, look for ${prefix}… and at the order.`;
    leftovers.push({ what, isLive: true });
  }
  return leftovers;
}

/** Every step reads before it writes, so it can be tried again after a failure that may pass. */
async function persistently(sandbox: Sandbox, step: () => Promise<unknown>): Promise<unknown> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await step();
    } catch (error) {
      if (!(error instanceof ZuoraError) || !error.isTransient || attempt >= MAX_ATTEMPTS / 2) throw error;
      await sandbox.zuora.client.pause(attempt, error);
    }
  }
}

async function removePayment(sandbox: Sandbox, found: PaymentSchedule): Promise<Leftover[]> {
  const { client, payments } = sandbox.zuora;
  const pendingIn = ({ items }: PaymentSchedule): string[] =>
    items.flatMap(({ id, status }) => (status === "Pending" ? id : []));
  let schedule = found;
  if (pendingIn(schedule).length > 0) {
    await isAccepted(payments.cancel(found.id, sandbox.today));
    schedule = await sandbox.readPayment(found.id);
    for (const id of pendingIn(schedule)) await payments.closeItem(id, "cancel");
    if (pendingIn(schedule).length > 0) schedule = await sandbox.readPayment(found.id);
  }
  const subject = `Payment schedule ${found.paymentScheduleNumber}`;
  const pending = pendingIn(schedule).length;
  if (pending > 0)
    return [
      { what: `${subject} still has ${counted(pending, "pending item")}. Cancel it by hand.`, isLive: true },
    ];
  try {
    await orMissing(client.write("DELETE", urlOf(found), undefined, anyReply));
    return [];
  } catch (error) {
    if (!(error instanceof ZuoraError && error.isRejection)) throw error;
    return [
      { what: `${subject} has nothing pending, but Zuora will not delete it. ${error.facts}`, isLive: false },
    ];
  }
}

/** Deletes the order's invoice schedule, unless its dates show that somebody else made it meanwhile. */
export async function freeOrder(sandbox: Sandbox): Promise<void> {
  const { options, zuora, deletedInvoiceSchedules: deleted } = sandbox;
  const id = options.order === undefined ? undefined : await zuora.invoices.latestScheduleOf(options.order);
  const schedule = id === undefined || deleted.has(id) ? undefined : await orMissing(sandbox.readInvoice(id));
  if (!schedule?.scheduleItems.some(({ runDate }) => runDate === sandbox.date("01-15"))) return;
  if (schedule.status === "Paused") await zuora.invoices.switch(schedule.id, "resume");
  await orMissing(zuora.invoices.delete(schedule.id));
  deleted.add(schedule.id);
}
