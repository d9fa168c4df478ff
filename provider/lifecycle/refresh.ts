import { canonicalInputs } from "../core/inputs";
import { isObject, stableJson, type JsonObject } from "../core/json";
import type { ScheduleReport } from "../core/report";
import type { Plan } from "../rules/plan";
import type { LiveSchedule } from "../rules/rules";
import { compare, lastDeclaration } from "./compare";
import type { Planned } from "./converge";
import { reportOf, storedSubject } from "./reporting";
import { storedInfo, type Resource, type Services, type Stored, type StoredState } from "./resource";
import { outputsOf } from "./update";

/** A stored resource as it is in Zuora now. */
export interface Inspection extends Pick<StoredState, "urn" | "args" | "secrets" | "account" | "record"> {
  /** Undefined if it was deleted in Zuora. */
  live?: LiveSchedule;
  /** Of the arguments last applied, with the ledger. */
  report: ScheduleReport;
}

async function compareStored(services: Services, stored: Stored): Promise<Planned & { resource: Resource }> {
  const { state } = stored;
  const resource = {
    info: storedInfo(state),
    args: state.args,
    declaration: await lastDeclaration(services, state),
  };
  return { ...(await compare(services, stored, resource, "quick")), resource };
}

export async function inspect(services: Services, stored: Stored): Promise<Inspection> {
  const { live, plan, resource } = await compareStored(services, stored);
  const { urn, args, secrets, account, record } = stored.state;
  const report = await reportOf(
    services,
    resource,
    plan,
    storedSubject(plan.calls.length > 0 ? "update" : "none", stored),
    true,
  );
  return { urn, args, secrets, account, record, live, report };
}

/** `args` are the arguments as Zuora now has them, so that after a refresh Pulumi's own diff shows what drifted. */
export async function refresh(
  services: Services,
  stored: Stored,
): Promise<{ outputs: JsonObject; args: JsonObject }> {
  const { live, plan, resource } = await compareStored(services, stored);
  const outputs = outputsOf(services, stored, resource, { live, plan });
  const hasNewOutputs = Object.entries(outputs).some(
    ([name, value]) => stableJson(value) !== stableJson(stored.outputs[name]),
  );
  services.run.seen.refreshed(stored.id, live, hasNewOutputs || plan.calls.length > 0);
  return { outputs, args: withDrift(resource.args, plan) };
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
