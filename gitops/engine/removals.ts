import { z } from "zod";
import { messageOf, Refusal, UserError } from "../../provider/core/errors";
import { isObject, type JsonObject } from "../../provider/core/json";
import { nameIn, SIGNATURE_KEY, type ResourceType } from "../../provider/core/pulumi";
import type { ScheduleReport } from "../../provider/core/report";
import { printable } from "../../provider/core/text";
import type { HostedProvider } from "../../provider/tooling";
import { scheduleTypeOf, type Step } from "./steps";

const storedResource = z.object({
  urn: z.string(),
  id: z.string().optional(),
  outputs: z.custom<JsonObject>(isObject).default({}),
  deletedWith: z.string().optional(),
});
const storedStack = z.object({ resources: z.array(storedResource).default([]) });

export function deletedSchedules(steps: readonly Step[]): (Step & { kind: ResourceType })[] {
  return steps.flatMap((step) => {
    const kind = scheduleTypeOf(step);
    return kind && step.op === "delete" ? { ...step, kind } : [];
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

export interface RemovalFacts {
  steps: readonly Step[];
  /** The reports on the schedules that the program declares. */
  reports: readonly ScheduleReport[];
  /** The stack's exported state, decrypted. */
  deployment: unknown;
  providers: Record<ResourceType, Pick<HostedProvider, "describeRemoval">>;
}

/** A preview never calls the provider's `delete`, so removals are planned here, by the same code. */
export async function planRemovals(facts: RemovalFacts): Promise<ScheduleReport[]> {
  const { steps, reports, deployment, providers } = facts;
  const stored = new Map(storedStack.parse(deployment).resources.map((resource) => [resource.urn, resource]));
  const takenOver = new Set(reports.flatMap(({ id }) => id ?? []));
  const deleted = new Set(steps.filter(({ op }) => op === "delete").map(({ urn }) => urn));

  const outcomes = await Promise.allSettled(
    deletedSchedules(steps).map(async ({ urn, kind, isRetained }): Promise<ScheduleReport> => {
      const name = nameIn(urn);
      const { id, outputs, deletedWith = "" } = stored.get(urn) ?? {};
      if (id === undefined)
        throw new UserError(`${printable(name)}: the stack's state changed during the plan. Plan again.`);
      const removal = await providers[kind].describeRemoval(
        id,
        revealed(JSON.stringify(outputs)) as JsonObject,
      );
      // After an alias, the provider remembers the URN of the last write.
      const report = { ...removal, urn, name };
      const staysInZuora = isRetained || takenOver.has(id) || deleted.has(deletedWith);
      if (!staysInZuora) return report;
      return { ...report, action: "forget", items: [], fields: [], notices: [], totals: [], calls: 0 };
    }),
  );
  const failures = outcomes.flatMap((one) => (one.status === "rejected" ? messageOf(one.reason) : []));
  if (failures.length > 0) throw new Refusal(failures);
  return outcomes.flatMap((one) => (one.status === "fulfilled" ? one.value : []));
}
