import type { automation } from "@pulumi/pulumi";
import { compareText, sha256 } from "../../provider/core/json";
import type { ResourceType } from "../../provider/core/pulumi";
import type { OtherChange } from "../review/saved-plan";

/** What the engine means to do to one resource. */
export interface Step {
  urn: string;
  type: string;
  op: "same" | OtherChange["op"];
  /** The id in state, if the resource is there. */
  id?: string;
  /** The engine will not ask the provider to delete it. */
  isRetained: boolean;
  /** The names of the properties that change. */
  properties: string[];
  /** A digest of the inputs, in which the engine has masked every secret. */
  inputs: string;
}

/** The operations left out only read, or tidy state. */
const OPS: Partial<Record<automation.OpType, Step["op"]>> = {
  same: "same",
  create: "create",
  update: "update",
  delete: "delete",
  import: "import",
  replace: "replace",
  "create-replacement": "replace",
  "delete-replaced": "replace",
  "import-replacement": "replace",
};

const SCHEDULE_TYPES = new Map<string, ResourceType>([
  ["pulumi-nodejs:dynamic/zuora:PaymentSchedule", "PaymentSchedule"],
  ["pulumi-nodejs:dynamic/zuora:InvoiceSchedule", "InvoiceSchedule"],
]);

export const RESOURCE_TYPES = { payment: "PaymentSchedule", invoice: "InvoiceSchedule" } as const;

export function scheduleTypeOf({ type }: { type: string }): ResourceType | undefined {
  return SCHEDULE_TYPES.get(type);
}

/** One step for each resource, by URN. The engine announces a replacement as three. */
export function stepsOf(announced: readonly automation.StepEventMetadata[]): Step[] {
  const steps = new Map<string, Step>();
  for (const { urn, type, op: engineOp, old, new: next, diffs, keys } of announced) {
    const [op, earlier] = [OPS[engineOp], steps.get(urn)];
    if (op === undefined) continue;
    steps.set(urn, {
      ...{ urn, type, op: earlier && earlier.op !== op ? "replace" : op, id: old?.id ?? earlier?.id },
      isRetained: old?.retainOnDelete === true || earlier?.isRetained === true,
      properties: (diffs ?? keys ?? earlier?.properties ?? []).toSorted(),
      inputs: next ? sha256(next.inputs) : (earlier?.inputs ?? ""),
    });
  }
  return [...steps.values()].sort((a, b) => compareText(a.urn, b.urn));
}

function isBookkeeping({ type, urn }: Step): boolean {
  const isDefaultProvider = type.startsWith("pulumi:providers:") && /::default(_\w+)?$/.test(urn);
  return type === "pulumi:pulumi:Stack" || isDefaultProvider;
}

export function otherChanges(steps: readonly Step[]): OtherChange[] {
  return steps.flatMap((step) => {
    const { urn, type, op, properties, inputs } = step;
    if (op === "same" || scheduleTypeOf(step) || isBookkeeping(step)) return [];
    return { urn, type, op, properties, inputs };
  });
}

/** A digest of each schedule that the program declares, by URN. It is the same before and after an apply. */
export function declarationsIn(steps: readonly Step[]): Map<string, string> {
  const declared = steps.filter((step) => scheduleTypeOf(step) && step.op !== "delete");
  return new Map(declared.map(({ urn, inputs }) => [urn, inputs]));
}

export function programDigest(steps: readonly Step[]): string {
  return sha256([...declarationsIn(steps)]);
}
