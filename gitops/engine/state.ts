import type { automation } from "@pulumi/pulumi";
import { z } from "zod";
import { UserError } from "../../provider/core/errors";
import { isObject, type JsonObject } from "../../provider/core/json";
import { SIGNATURE_KEY, type ResourceType } from "../../provider/core/pulumi";
import { pulumiComplaint } from "../pulumi-failure";
import { scheduleTypeOf } from "./steps";

/** A schedule as the stack's state has it. */
export interface StoredSchedule {
  urn: string;
  type: ResourceType;
  /** Zuora's id. */
  id: string;
  /** Decrypted, so never to be printed or saved as they are. */
  outputs: JsonObject;
  /** Whether any of the outputs is a secret. */
  hasSecrets: boolean;
  deletedWith?: string;
}

const storedResource = z.object({
  urn: z.string(),
  type: z.string(),
  id: z.string().optional(),
  outputs: z.custom<JsonObject>(isObject).default({}),
  deletedWith: z.string().optional(),
});
const storedStack = z.object({ resources: z.array(storedResource).default([]) });

export async function storedSchedules(stack: automation.Stack): Promise<StoredSchedule[]> {
  try {
    return schedulesIn((await stack.exportStack()).deployment);
  } catch (error) {
    // Only a failed command's words are safe to show: a parser's would quote the decrypted state.
    const isMalformed = error instanceof SyntaxError || error instanceof z.ZodError;
    throw new UserError(
      `Pulumi cannot export the stack's state: ${isMalformed ? "what it printed is not a stack's state" : pulumiComplaint(error)}`,
    );
  }
}

/** A stack that has never been updated may have no deployment at all. */
function schedulesIn(deployment: unknown): StoredSchedule[] {
  return storedStack.parse(deployment ?? {}).resources.flatMap((resource) => {
    const { urn, id, deletedWith } = resource;
    const type = scheduleTypeOf(resource);
    if (!type || id === undefined) return [];
    const json = JSON.stringify(resource.outputs);
    const hasSecrets = json.includes(`"${SIGNATURE_KEY}":`);
    const outputs = hasSecrets ? (revealed(json) as JsonObject) : resource.outputs;
    return { urn, type, id, outputs, hasSecrets, deletedWith };
  });
}

/** An exported stack holds each secret as a wrapper around its JSON. */
function revealed(json: string): unknown {
  return JSON.parse(json, (_key, value: unknown) =>
    isObject(value) && SIGNATURE_KEY in value && typeof value.plaintext === "string"
      ? revealed(value.plaintext)
      : value,
  );
}
