import { refuseIfAny } from "../core/errors";
import type { JsonObject } from "../core/json";
import type { Notice, ScheduleReport } from "../core/report";
import { deletedOutputs } from "../rules/outputs";
import { generationOf, numberStem } from "../rules/payment/identity";
import { isFailure } from "../zuora/failure";
import { compare, repairHash, type Comparison } from "./compare";
import { converge, type Planned } from "./converge";
import { reportOf, storedSubject, withReferences } from "./reporting";
import { storedPart, type Resource, type Services, type Stored, type StoredState } from "./resource";

/** Throws if the update is refused. */
export async function previewUpdate(
  services: Services,
  stored: Stored,
  resource: Resource,
  comparison: Comparison,
): Promise<ScheduleReport> {
  const { live, unchanged } = comparison;
  const plan = live
    ? await withReferences(services, resource, stored.state.account, comparison)
    : comparison.plan;
  refuseIfAny(plan.refusals);
  const notices = [...plan.notices, ...lostDerivation(stored.state, resource)];
  return reportOf(
    services,
    resource,
    { ...plan, notices },
    storedSubject(unchanged && plan.calls.length === 0 ? "none" : "update", stored),
  );
}

/** Said once, when a rename of the stack or the loss of an alias is recorded. */
function lostDerivation({ urn, number, account }: StoredState, { info, declaration }: Resource): Notice[] {
  const derives = (name: string): boolean => generationOf(number, numberStem(name, account.id)) !== undefined;
  if (
    urn === info.urn ||
    declaration.adopt !== undefined ||
    !derives(urn) ||
    [info.urn, ...info.formerUrns].some(derives)
  )
    return [];
  const message = `its number comes from a name that it no longer has. Add adopt: "${number}", so that it is found if state is lost`;
  return [{ code: "number-not-derived", message }];
}

export async function update(services: Services, stored: Stored, resource: Resource): Promise<Stored> {
  const { run, remote } = services;
  const { id, state } = stored;
  const comparison = await compare(services, stored, resource, "fresh");
  run.announce(await previewUpdate(services, stored, resource, comparison));

  let refusedRepair = comparison.unchanged ? state.refusedRepair : undefined;
  const result = await converge(services, id, comparison.planner, comparison).catch(
    async (error: unknown) => {
      if (!isFailure(error, "rejected", "not-found")) throw error;
      const live = await remote.read(id);
      const plan = comparison.withoutRepair(live, error.facts);
      if (!plan) throw error;
      refusedRepair = { hash: repairHash(comparison.planner(live)), reason: error.facts };
      run.publish(await previewUpdate(services, stored, resource, { ...comparison, plan }));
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

export function outputsOf(
  { rules }: Services,
  { state, outputs }: Stored,
  { declaration }: Resource,
  { live, plan }: Planned,
): JsonObject {
  return live
    ? rules.outputs(live, declaration, plan.record, state.account.currency)
    : deletedOutputs(outputs, rules.itemsName);
}
