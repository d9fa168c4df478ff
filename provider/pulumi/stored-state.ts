import { z } from "zod";
import { UserError } from "../core/errors";
import { isObject, plainJson, type Json, type JsonObject } from "../core/json";
import { SIGNATURE_KEY } from "../core/pulumi";
import type { Stored, StoredState } from "../lifecycle/resource";

/** One string, which Pulumi copies and compares much faster than a tree. A new shape needs a new format. */
const STATE_OUTPUT = "__memory";
const FORMAT = 1;

const storedState = z.object({
  format: z.literal(FORMAT),
  urn: z.string(),
  tenant: z.object({
    host: z.string(),
    id: z.string().optional(),
    entity: z.string().optional(),
    orgIds: z.string().optional(),
  }),
  account: z.object({
    id: z.string(),
    number: z.string(),
    currency: z.string(),
    name: z.string().optional(),
  }),
  number: z.string(),
  args: z.custom<JsonObject>(isObject),
  secrets: z.array(z.string()),
  ignored: z.array(z.array(z.string())),
  record: z
    .object({
      bindings: z.array(z.tuple([z.string(), z.string(), z.string().nullable(), z.string()])),
      others: z.array(z.string()),
      skippedInZuora: z.array(z.string()),
      undatedOrder: z.array(z.string()).optional(),
    })
    .optional(),
  refusedRepair: z.object({ hash: z.string(), reason: z.string() }).optional(),
});

export function readState(outputs: JsonObject): StoredState {
  let stored: unknown;
  try {
    stored = JSON.parse(z.string().parse(outputs[STATE_OUTPUT]));
  } catch {
    stored = undefined;
  }
  if (isObject(stored) && typeof stored.format === "number" && stored.format > FORMAT) {
    throw new UserError(
      `the state has format ${stored.format}, and this release reads up to ${FORMAT}. Upgrade pulumi-zuora-schedules.`,
    );
  }
  const result = storedState.safeParse(stored);
  if (result.success) return result.data;
  throw new UserError(
    "the resource's state is damaged. Drop it with `pulumi state delete`: the next `up` finds the schedule again.",
  );
}

/** Pulumi's wire form of a secret. The engine would otherwise hide only an output named like a secret input. */
function secret(value: Json): Json {
  return { [SIGNATURE_KEY]: "1b47061264138c4ac30d75fd1eb44270", value };
}

const NAMING_ARGUMENTS = ["paymentScheduleNumber", "adopt"];
const NAMING_OUTPUTS = ["paymentScheduleNumber", "number"];

export function withState({ outputs, state }: Omit<Stored, "id">): JsonObject {
  const all = plainJson({ ...outputs, [STATE_OUTPUT]: JSON.stringify({ ...state, format: FORMAT }) });
  if (state.secrets.length === 0) return all;
  const isNumberSecret = NAMING_ARGUMENTS.some((name) => state.secrets.includes(name));
  const isPlain = (name: string): boolean =>
    name === "status" || (NAMING_OUTPUTS.includes(name) && !isNumberSecret);
  return Object.fromEntries(
    Object.entries(all).map(([name, value]) => [name, isPlain(name) ? value : secret(value ?? null)]),
  );
}
