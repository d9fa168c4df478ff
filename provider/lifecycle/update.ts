import { refuseIfAny } from "../core/errors";
import { canonicalInputs } from "../core/inputs";
import { isObject, stableJson, type JsonObject } from "../core/json";
import type { ScheduleReport } from "../core/report";
import { deletedOutputs } from "../rules/outputs";
import { emptyPlan, type Plan } from "../rules/plan";
import { heldRepair } from "../rules/wording";
import { isFailure } from "../zuora/failure";
import { compare, lastDeclaration, repairHash, type Comparison } from "./compare";
import { converge, type Planned } from "./converge";
import { reportOf, storedSubject } from "./reporting";
import { storedInfo, storedPart, type Resource, type Services, type Stored } from "./resource";

export function updateReport(
  services: Services,
  stored: Stored,
  resource: Resource,
  { plan, unchanged }: Comparison,
): ScheduleReport {
  return reportOf(
    services,
    resource,
    plan,
    storedSubject(unchanged && plan.calls.length === 0 ? "none" : "update", stored),
  );
}

export async function update(services: Services, stored: Stored, resource: Resource): Promise<Stored> {
  const { run, remote } = services;
  const { id, state } = stored;
  const comparison = await compare(services, stored, resource, "fresh");
  refuseIfAny(comparison.plan.refusals);
  run.announce(updateReport(services, stored, resource, comparison));

  let refusedRepair = comparison.unchanged ? state.refusedRepair : undefined;
  const result = await converge(services, id, comparison.planner, comparison).catch(
    async (error: unknown) => {
      if (!comparison.unchanged || !isFailure(error, "rejected")) throw error;
      const live = await remote.read(id);
      const remaining = comparison.planner(live);
      refusedRepair = { hash: repairHash(remaining), reason: error.facts };
      const plan = emptyPlan({ record: remaining.record, notices: [heldRepair(error.facts)] });
      run.publish(updateReport(services, stored, resource, { ...comparison, plan }));
      return { live, plan };
    },
  );
  return {
    id,
    outputs: outputsOf(services, stored, resource, result),
    state: {
      ...state,
      ...storedPart(resource.info),
      args: resource.args,
      refusedRepair,
      record: result.plan.record,
    },
  };
}

/** `args` are the arguments as Zuora now has them, so that after a refresh Pulumi's own diff shows what drifted. */
export async function refresh(
  services: Services,
  stored: Stored,
): Promise<{ outputs: JsonObject; args: JsonObject }> {
  const { state } = stored;
  const resource = {
    info: storedInfo(state),
    args: state.args,
    declaration: await lastDeclaration(services, state),
  };
  const { live, plan } = await compare(services, stored, resource, "quick");
  const outputs = outputsOf(services, stored, resource, { live, plan });
  const hasNewOutputs = Object.entries(outputs).some(
    ([name, value]) => stableJson(value) !== stableJson(stored.outputs[name]),
  );
  services.run.seen.refreshed(stored.id, live, hasNewOutputs || plan.calls.length > 0);
  return { outputs, args: withDrift(state.args, plan) };
}

function outputsOf(
  { rules }: Services,
  { state, outputs }: Stored,
  { declaration }: Resource,
  { live, plan }: Planned,
): JsonObject {
  return live
    ? rules.outputs(live, declaration, plan.record, state.account.currency)
    : deletedOutputs(outputs, rules.itemsName);
}

function withDrift(args: JsonObject, { drifted }: Plan): JsonObject {
  if (drifted.length === 0) return args;
  const result = structuredClone(args);
  for (const { path, value } of drifted) {
    const parent = path
      .slice(0, -1)
      .reduce((object, part) => (isObject(object[part]) ? object[part] : (object[part] = {})), result);
    parent[path.at(-1) ?? ""] = value;
  }
  return canonicalInputs(result);
}
