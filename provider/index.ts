import { setFlagsFromString } from "node:v8";
import type { dynamic } from "@pulumi/pulumi";
import type { JsonObject } from "./core/json";
import { nameIn } from "./core/pulumi";
import { printable } from "./core/text";
import { Run } from "./lifecycle/run";
import { watchIgnoreChanges } from "./pulumi/engine-request";
import { SILENT_LOG_LINE } from "./pulumi/failures";
import { readInputs } from "./pulumi/hidden-input";
import { hostedProviders, type HostedProvider } from "./pulumi/host";

let config: dynamic.Config | undefined;
let providers: ReturnType<typeof hostedProviders> | undefined;
let ignoreChangesFor: ReturnType<typeof watchIgnoreChanges> | undefined;

/**
 * The provider for one resource type. Stored state calls this by name, so its path, name and parameter
 * are frozen. Programs have no use for it.
 */
export function providerFor(type: "PaymentSchedule" | "InvoiceSchedule"): dynamic.ResourceProvider {
  const provider = (providers ??= start())[type];
  const ignoreChangesOf = (ignoreChangesFor ??= watchIgnoreChanges());
  return {
    ...provider,
    check: withoutRepeatedName(provider),
    diff: (id, outputs: JsonObject, inputs: JsonObject) =>
      provider.diff(id, outputs, inputs, ignoreChangesOf(id)),
    // The host does not make other calls wait for this one, so it must not await anything first.
    configure: (request) => {
      config = request.config;
      return Promise.resolve();
    },
  };
}

function start(): ReturnType<typeof hostedProviders> {
  // Pulumi's host makes much short-lived garbage, and V8 would let the heap grow fourfold before collecting it.
  setFlagsFromString("--heap-growing-percent=30");
  const logError = console.error;
  console.error = (...parts: unknown[]): void => {
    if (parts.length !== 1 || parts[0] !== SILENT_LOG_LINE) logError(...parts);
  };
  const print = (text: string): void => void process.stdout.write(`${text}\n`);
  return hostedProviders(new Run({ config: (key) => config?.get(key), env: process.env, print }));
}

/** Pulumi puts the resource's name in front of a failed check itself. */
function withoutRepeatedName(provider: HostedProvider): HostedProvider["check"] {
  return async (olds, news) => {
    const { inputs, failures } = await provider.check(olds, news);
    if (!failures) return { inputs };
    const name = printable(nameIn(readInputs(news).info.urn));
    return { failures: failures.map((one) => ({ ...one, reason: one.reason.replace(`${name}: `, "") })) };
  };
}
