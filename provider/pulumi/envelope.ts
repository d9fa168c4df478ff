import { z } from "zod";
import type { JsonObject } from "../core/json";
import type { Neighbourhood } from "../zuora/neighbourhood";

/** Pulumi hides properties whose names begin with two underscores. */
export const ENVELOPE_KEY = "__zuora";

/** The part that stays in a resource's inputs. Pulumi tells a dynamic provider neither URN nor options. */
const stored = z.object({
  urn: z.string(),
  /** The names of the fields that hold a secret. */
  secrets: z.array(z.string()).default([]),
  /** `ignoreChanges`, split into steps. */
  ignored: z.array(z.array(z.string())).default([]),
});

/** The rest describes this run alone, and `check` takes it off. */
const envelope = stored.extend({
  isPreview: z.boolean().default(false),
  /** `retainOnDelete`, as far as the resource's own options show it. */
  isRetained: z.boolean().default(false),
  formerUrns: z.array(z.string()).default([]),
  /** How many schedules of this kind were declared together. */
  count: z.number().default(1),
  /** Groups of account keys, each joined with commas: one string costs far less to send than a list. */
  accounts: z.array(z.string()).default([]),
});

export type Envelope = z.infer<typeof envelope>;

export function completeEnvelope(part: z.infer<typeof stored>): Envelope {
  return envelope.parse(part);
}

export function openEnvelope(inputs: JsonObject): { envelope: Envelope; args: JsonObject } {
  const { [ENVELOPE_KEY]: sealed, __provider, ...args } = inputs;
  return { envelope: envelope.parse(JSON.parse(z.string().parse(sealed))), args };
}

export function withEnvelope(
  args: JsonObject,
  { urn, secrets, ignored }: z.infer<typeof stored>,
): JsonObject {
  const sealed = {
    urn,
    secrets: secrets.length > 0 ? secrets : undefined,
    ignored: ignored.length > 0 ? ignored : undefined,
  };
  return { ...args, [ENVELOPE_KEY]: JSON.stringify(sealed) };
}

export function isIgnoredBy(patterns: readonly string[][], path: readonly string[]): boolean {
  return patterns.some((pattern) => pattern.every((step, index) => step === "*" || step === path[index]));
}

export function neighbourhoodOf({ count, accounts }: Envelope): Neighbourhood {
  return { count, groups: accounts.map((group) => group.split(",")) };
}
