import { z } from "zod";
import type { JsonObject } from "../core/json";
import { sourceSchema } from "../core/source";
import type { Inputs, StoredInfo } from "../lifecycle/resource";

/** Pulumi tells a dynamic provider neither URN nor options. It hides a property whose name begins like this. */
export const HIDDEN_INPUT = "__zuora";

const hiddenInput = z.object({
  urn: z.string(),
  secrets: z.array(z.string()).default([]),
  ignored: z.array(z.array(z.string())).default([]),
  // The rest describes this run alone, and `check` takes it off.
  isPreview: z.boolean().default(false),
  isRetained: z.boolean().default(false),
  formerUrns: z.array(z.string()).default([]),
  sharesAccount: z.boolean().default(false),
  source: sourceSchema.optional(),
  count: z.number().default(1),
  /** Groups of account keys, each joined with commas: one string costs far less to send than a list. */
  accounts: z.array(z.string()).default([]),
});

export type HiddenInput = z.input<typeof hiddenInput>;

export function readInputs(inputs: JsonObject): Inputs {
  const { [HIDDEN_INPUT]: hidden, __provider, ...args } = inputs;
  const { count, accounts, ...info } = hiddenInput.parse(JSON.parse(z.string().parse(hidden)));
  return { args, info: { ...info, hint: { count, groups: accounts.map((group) => group.split(",")) } } };
}

export function withHiddenInput(args: JsonObject, { urn, secrets, ignored }: StoredInfo): JsonObject {
  const hidden = {
    urn,
    secrets: secrets.length > 0 ? secrets : undefined,
    ignored: ignored.length > 0 ? ignored : undefined,
  };
  return { ...args, [HIDDEN_INPUT]: JSON.stringify(hidden) };
}
