import { messageOf, UserError } from "../core/errors";
import type { JsonObject } from "../core/json";
import { nameIn, type ResourceType } from "../core/pulumi";
import { Redactor } from "../core/redactor";
import { printable } from "../core/text";
import { Unfinished } from "../lifecycle/arrival";
import { ScheduleLifecycle, type Lifecycle } from "../lifecycle/lifecycle";
import { Run } from "../lifecycle/run";
import { InvoiceKind } from "../remote/invoice/kind";
import { PaymentKind } from "../remote/payment/kind";
import { openEnvelope } from "./envelope";
import { recall } from "./memory";

/** The methods that Pulumi's host for dynamic providers calls. */
export type HostedProvider = Omit<Lifecycle, "check"> & {
  check(
    olds: JsonObject,
    news: JsonObject,
  ): Promise<{ inputs?: JsonObject; failures?: { property: string; reason: string }[] }>;
};

/** The host logs `${error}: ${error.stack}` before Pulumi prints the message. This is what that comes to. */
export const SILENT_LOG_LINE = ": ";

class ShownError extends Error {
  /** With these three, Pulumi records a resource whose creation failed halfway. */
  id?: string;
  properties?: JsonObject;
  reasons?: string[];

  override stack = "";
  override toString(): string {
    return "";
  }
}

export function hostedProviders(run: Run): Record<ResourceType, HostedProvider> {
  return {
    PaymentSchedule: hosted(run, new ScheduleLifecycle(run, new PaymentKind(run))),
    InvoiceSchedule: hosted(run, new ScheduleLifecycle(run, new InvoiceKind(run))),
  };
}

/** Gives every failure one shape: the resource's name, one message, no stack and no secret. */
function hosted(run: Run, lifecycle: Lifecycle): HostedProvider {
  const shown = (error: unknown, inputs?: JsonObject, outputs?: JsonObject): ShownError => {
    const declared = inputs && attempt(() => openEnvelope(inputs));
    const memory = outputs && attempt(() => recall(outputs));
    const urn = declared?.envelope.urn ?? memory?.urn;
    const redactor = new Redactor(
      [...(declared?.envelope.secrets ?? []), ...(memory?.secrets ?? [])],
      [declared?.args, memory?.args],
    );
    const cause =
      error instanceof UserError
        ? error.message
        : `unexpected failure in pulumi-zuora-schedules: ${messageOf(error)}`;
    const result = new ShownError(
      `${urn === undefined ? "" : `${printable(nameIn(urn))}: `}${redactor.text(cause)}`,
    );
    if (urn !== undefined) run.record({ urn, error: result.message });
    if (!(error instanceof Unfinished)) return result;
    // The host adds its own key to a result but not to a failure, and cannot load the provider without it.
    return Object.assign(result, {
      id: error.id,
      properties: { ...error.outputs, __provider: inputs?.__provider ?? "" },
      reasons: [result.message],
    });
  };
  const guarded = <T>(work: Promise<T>, inputs?: JsonObject, outputs?: JsonObject): Promise<T> =>
    work.catch((error: unknown) => Promise.reject(shown(error, inputs, outputs)));

  return {
    // Pulumi prints a failure once, under its resource, and stops.
    check: (olds, news) =>
      lifecycle.check(olds, news).then(
        (inputs) => ({ inputs }),
        (error: unknown) => ({ failures: [{ property: "", reason: shown(error, news).message }] }),
      ),
    diff: (id, outputs, inputs) => guarded(lifecycle.diff(id, outputs, inputs), inputs, outputs),
    create: (inputs) => guarded(lifecycle.create(inputs), inputs),
    read: (id, outputs) => guarded(lifecycle.read(id, outputs), undefined, outputs),
    update: (id, outputs, inputs) => guarded(lifecycle.update(id, outputs, inputs), inputs, outputs),
    delete: (id, outputs) => guarded(lifecycle.delete(id, outputs), undefined, outputs),
    describeRemoval: (id, outputs) => guarded(lifecycle.describeRemoval(id, outputs), undefined, outputs),
  };
}

/** Pulumi puts the resource's name in front of a failed check itself. */
export function withoutRepeatedName(provider: HostedProvider): HostedProvider["check"] {
  return async (olds, news) => {
    const { inputs, failures } = await provider.check(olds, news);
    if (!failures) return { inputs };
    const name = printable(nameIn(openEnvelope(news).envelope.urn));
    return { failures: failures.map((one) => ({ ...one, reason: one.reason.replace(`${name}: `, "") })) };
  };
}

function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
