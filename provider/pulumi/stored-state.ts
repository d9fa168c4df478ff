import { z } from "zod";
import { UserError } from "../core/errors";
import { isObject, plainJson, type Json, type JsonObject } from "../core/json";
import { SIGNATURE_KEY } from "../core/pulumi";
import type { Stored, StoredState } from "../lifecycle/resource";

/** One string, which Pulumi copies and compares much faster than a tree. A new shape needs a new format. */
const STATE_OUTPUT = "__memory";

/** Format 2 stores the list of items as one string too. Format 1 has it as a list, and is otherwise the same. */
const FORMAT = 2;
const ITEM_OUTPUTS = ["items", "scheduleItems"];

const storedState = z.object({
  format: z.literal([1, FORMAT]),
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
      addedForSkips: z.record(z.string(), z.string()).optional(),
      undatedOrder: z.array(z.string()).optional(),
      isGuessed: z.boolean().optional(),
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
  throw damaged();
}

function mapItems(outputs: JsonObject, change: (items: Json) => Json): JsonObject {
  const present = ITEM_OUTPUTS.filter((name) => outputs[name] !== undefined);
  return { ...outputs, ...Object.fromEntries(present.map((name) => [name, change(outputs[name] ?? null)])) };
}

export function readStored(id: string, outputs: JsonObject): Stored {
  const state = readState(outputs);
  try {
    return {
      id,
      state,
      outputs: mapItems(outputs, (items) =>
        typeof items === "string" ? (JSON.parse(items) as Json) : items,
      ),
    };
  } catch {
    throw damaged();
  }
}

function damaged(): UserError {
  return new UserError(
    "the resource's state is damaged. Drop it with `pulumi state delete`: the next `up` finds the schedule again.",
  );
}

/** Pulumi's wire form of a secret. The engine would otherwise hide only an output named like a secret input. */
function secret(value: Json): Json {
  return { [SIGNATURE_KEY]: "1b47061264138c4ac30d75fd1eb44270", value };
}

const NAMING_ARGUMENTS = ["paymentScheduleNumber", "adopt"];
const NAMING_OUTPUTS = ["paymentScheduleNumber", "number"];

/** A refresh passes the outputs that it was given, whose format is then kept, so that it shows no change of ours. */
export function withState({ outputs, state }: Omit<Stored, "id">, previous?: JsonObject): JsonObject {
  const format = ITEM_OUTPUTS.some((name) => Array.isArray(previous?.[name])) ? 1 : FORMAT;
  const all = plainJson({
    ...(format === 1 ? outputs : mapItems(outputs, (items) => JSON.stringify(items))),
    [STATE_OUTPUT]: JSON.stringify({ ...state, format }),
  });
  if (state.secrets.length === 0) return all;
  const isNumberSecret = NAMING_ARGUMENTS.some((name) => state.secrets.includes(name));
  const isPlain = (name: string): boolean =>
    name === "status" || (NAMING_OUTPUTS.includes(name) && !isNumberSecret);
  return Object.fromEntries(
    Object.entries(all).map(([name, value]) => [name, isPlain(name) ? value : secret(value ?? null)]),
  );
}
