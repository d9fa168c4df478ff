import type { JsonObject } from "../../provider/core/json";
import { anyReply } from "../../provider/zuora/replies";
import { create, createCustom, itemAt, itemsOn, itemUrl, urlOf } from "./payment-fixtures";
import { ifAccepted, isAccepted, type Probes } from "./probe";
import type { PaymentSchedule } from "./replies";
import type { Sandbox } from "./sandbox";

export const NEEDS_INVOICE = "needs --invoice";
const NEEDS_PAYMENT = "needs --payment";

async function hasStandalonePayments(sandbox: Sandbox): Promise<boolean> {
  return (await createCustom(sandbox, "01-15")).standalone ?? false;
}

/** Cancels it at once, since Zuora may allow an invoice only one schedule at a time. */
async function createOnInvoice(
  sandbox: Sandbox,
  number: string,
  flags: JsonObject,
): Promise<PaymentSchedule> {
  const terms = { items: itemsOn(sandbox, "01-15"), billingDocument: { type: "Invoice", number }, ...flags };
  const schedule = await sandbox.readPayment((await create(sandbox, terms)).id);
  await isAccepted(sandbox.put(`${urlOf(schedule)}/cancel`, { cancelDate: sandbox.today }));
  return schedule;
}

/** Links the payment to a new item, in whichever form Zuora takes, and unlinks it again. */
async function linkAndUnlink(
  sandbox: Sandbox,
  paymentId: string,
): Promise<{ form: "strings" | "objects"; status: string } | undefined> {
  const schedule = await createCustom(sandbox, "01-15");
  const url = itemUrl(schedule, 0);
  for (const [form, reference] of [
    ["strings", paymentId],
    ["objects", { paymentId }],
  ] as const) {
    sandbox.linkedSchedule = schedule.paymentScheduleNumber;
    const isLinked = await isAccepted(sandbox.put(url, { linkPayments: [reference] }));
    // Not through the sandbox, which would stop here after Ctrl-C and leave the payment linked.
    if (isLinked) await sandbox.zuora.client.write("PUT", url, { unlinkPayments: [reference] }, anyReply);
    sandbox.linkedSchedule = undefined;
    if (isLinked) return { form, status: itemAt(await sandbox.readPayment(schedule.id), 0).status };
  }
  return undefined;
}

const NOT_LINKED = { unforeseen: "the payment could be linked in neither form" };

/** What needs an invoice or a payment that the tenant already has. */
export const DOCUMENT_PROBES = {
  async scheduleDocument(sandbox) {
    const { invoice } = sandbox.options;
    if (invoice === undefined) return { notProbed: NEEDS_INVOICE };
    // A tenant without the feature may refuse the flag.
    const flags = (await hasStandalonePayments(sandbox)) ? { standalone: false } : {};
    const schedule = await createOnInvoice(sandbox, invoice, flags);
    if (schedule.billingDocument) return "shown";
    return itemAt(schedule, 0).billingDocument ? "items-only" : { unforeseen: "the reply names no document" };
  },

  async documentWithoutStandalone(sandbox) {
    const { invoice } = sandbox.options;
    if (invoice === undefined) return { notProbed: NEEDS_INVOICE };
    if (!(await hasStandalonePayments(sandbox)))
      return { notProbed: "matters only where standaloneDefault is true" };
    // Shows that a refusal is for the missing flag, and not for the invoice.
    await createOnInvoice(sandbox, invoice, { standalone: false });
    const schedule = await ifAccepted(createOnInvoice(sandbox, invoice, {}));
    if (!schedule) return "refused";
    return schedule.standalone ? "standalone" : "applied";
  },

  async linkPaymentsForm(sandbox) {
    const { payment } = sandbox.options;
    if (payment === undefined) return { notProbed: NEEDS_PAYMENT };
    return (await linkAndUnlink(sandbox, payment))?.form ?? NOT_LINKED;
  },

  async statusAfterUnlink(sandbox) {
    const { payment } = sandbox.options;
    if (payment === undefined) return { notProbed: NEEDS_PAYMENT };
    const status = (await linkAndUnlink(sandbox, payment))?.status;
    if (status === undefined) return NOT_LINKED;
    return status === "Pending" || status === "Processed" ? status : { unforeseen: status };
  },
} satisfies Partial<Probes>;
