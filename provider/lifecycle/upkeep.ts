import { canonicalInputs } from "../core/inputs";
import { isObject, stableJson, type JsonObject } from "../core/json";
import type { ScheduleReport } from "../core/report";
import { withEnvelope } from "../pulumi/envelope";
import { recall, withMemory, type Memory } from "../pulumi/memory";
import { emptyPlan, heldRepair, type Call, type Plan } from "../rules/plan";
import { isFailure } from "../zuora/failure";
import type { Converged } from "./converge";
import type { Declared, Resource, Schedule } from "./kind";
import { deletedOutputs } from "./outputs";
import {
  aboutStored,
  asRemembered,
  assertNoRefusals,
  Planning,
  repairHash,
  type Comparison,
} from "./planning";

export interface Refreshed<Live> {
  live: Live | undefined;
  hasChanged: boolean;
  props: JsonObject;
  inputs?: JsonObject;
}

/** Refreshes and updates a schedule that stays. */
export class Upkeep<Declaration extends Declared, Live extends Schedule, C extends Call> {
  constructor(private readonly planning: Planning<Declaration, Live, C>) {}

  async refresh(id: string, outputs: JsonObject): Promise<Refreshed<Live>> {
    const { kind } = this.planning;
    const memory = recall(outputs);
    const resource = asRemembered(memory, await this.planning.lastDeclaration(memory));
    const { live, plan } = await this.planning.compare(id, memory, resource, async () => {
      const glance = await kind.glance(id, memory, resource.declaration, undefined);
      return glance && kind.asLastRead(glance, outputs);
    });
    const props = this.outputsOf({ live, plan }, resource, memory, outputs);
    const hasChanged =
      plan.calls.length > 0 ||
      Object.entries(props).some(([name, value]) => stableJson(value) !== stableJson(outputs[name]));
    // Zuora's values would enter the inputs in the clear, so a resource with secrets keeps its inputs.
    const isShown = memory.secrets.length === 0 && memory.record !== undefined;
    const inputs = isShown ? withEnvelope(withDrift(memory.args, plan), memory) : undefined;
    return { live, hasChanged, props: withMemory(props, memory), inputs };
  }

  /** Returns the new outputs. */
  async update(id: string, outputs: JsonObject, resource: Resource<Declaration>): Promise<JsonObject> {
    const { run, kind } = this.planning;
    const memory = recall(outputs);
    const comparison = await this.planning.compare(id, memory, resource);
    assertNoRefusals(comparison.plan);
    const report = this.report(id, memory, resource, comparison);
    run.assertReviewed(report);
    run.publish(report);

    let refusedRepair = comparison.unchanged ? memory.refusedRepair : undefined;
    let result: Converged<Live, C>;
    try {
      result = await this.planning.converge(id, comparison.planner, comparison);
    } catch (error) {
      if (!comparison.unchanged || !isFailure(error, "rejected")) throw error;
      const live = await kind.read(id);
      const remaining = comparison.planner(live);
      refusedRepair = { hash: repairHash(remaining), reason: error.facts };
      result = { live, plan: emptyPlan({ record: remaining.record, notices: [heldRepair(error.facts)] }) };
      run.publish(this.report(id, memory, resource, { ...comparison, ...result }));
    }
    const { args, envelope } = resource;
    const { urn, secrets, ignored } = envelope;
    const next = { ...memory, urn, secrets, ignored, args, refusedRepair, record: result.plan.record };
    return withMemory(this.outputsOf(result, resource, memory, outputs), next);
  }

  report(
    id: string,
    memory: Memory,
    resource: Resource<Declaration>,
    { plan, unchanged }: Comparison<Declaration, Live, C>,
  ): ScheduleReport {
    const action = unchanged && plan.calls.length === 0 ? "none" : "update";
    return this.planning.report(resource, plan, aboutStored(action, id, memory));
  }

  private outputsOf(
    { live, plan }: Converged<Live, C>,
    { declaration }: Resource<Declaration>,
    { account }: Memory,
    previous: JsonObject,
  ): JsonObject {
    const { kind } = this.planning;
    return live
      ? kind.outputs(live, declaration, plan.record, account.currency)
      : deletedOutputs(previous, kind.itemsName);
  }
}

/** The arguments as Zuora now has them, so that after a refresh Pulumi's own diff shows what drifted. */
function withDrift<C extends Call>(args: JsonObject, { drifted }: Plan<C>): JsonObject {
  if (drifted.length === 0) return args;
  const result = structuredClone(args);
  for (const { path, value } of drifted) {
    const parent = path
      .slice(0, -1)
      .reduce((object, step) => (isObject(object[step]) ? object[step] : (object[step] = {})), result);
    parent[path.at(-1) ?? ""] = value;
  }
  return canonicalInputs(result);
}
