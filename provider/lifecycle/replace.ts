import { Refusal } from "../core/errors";
import { changeOf } from "../core/fields";
import { stableJson } from "../core/json";
import { quoted } from "../core/text";
import { settledIn } from "../rules/outputs";
import { emptyPlan } from "../rules/plan";
import { accountKeyOf } from "../rules/rules";
import type { Comparison } from "./compare";
import { planCreate } from "./create";
import { removalPlanner, type Removal } from "./remove";
import { reportOf, storedSubject } from "./reporting";
import type { Resource, Services, Stored } from "./resource";

/** The arguments that have changed and that Zuora cannot change in place. */
export async function fixedChanges(
  { run, rules }: Services,
  { state }: Stored,
  { declaration }: Resource,
  { live, last }: Comparison,
): Promise<string[]> {
  const { adopt } = declaration;
  if (adopt !== undefined && ![last.adopt, state.number, live?.id].includes(adopt)) {
    throw new Refusal([
      `adopt names ${quoted(adopt)}, but this resource manages ${state.number}. Adopt the other schedule under a new resource name.`,
    ]);
  }
  const key = accountKeyOf(declaration);
  const isSameKey = [accountKeyOf(last), state.account.id, state.account.number].includes(key);
  const hasMoved =
    !isSameKey && ![state.account.id, live?.accountId].includes((await run.zuora.accounts.resolve(key)).id);
  return [...(hasMoved ? ["account"] : []), ...(live ? rules.fixedDifferences(declaration, last, live) : [])];
}

/** Everything that could stop the new schedule is checked here, while the old one is still whole. */
export async function planReplacement(
  services: Services,
  stored: Stored,
  resource: Resource,
  comparison: Comparison,
): Promise<Removal> {
  const { rules } = services;
  const { id, state, outputs } = stored;
  const { live } = comparison;
  const changes = (await fixedChanges(services, stored, resource, comparison)).join(" and ");
  const reasons = live ? rules.replacementRefusals(resource.declaration, live, state.record) : [];
  if (!live && settledIn(outputs[rules.itemsName]).length > 0)
    reasons.push("it had settled items before it was deleted in Zuora, and a new schedule would repeat them");
  const isOnlyAdopt = reasons.length === 0 && !resource.info.isRetained;
  if (resource.declaration.adopt !== undefined) reasons.push("adopt would still name the old schedule");
  if (resource.info.isRetained) reasons.push("retainOnDelete would leave it running beside the new one");
  if (reasons.length > 0) {
    const [cause, remedy] = changes
      ? [`a new ${changes} needs a new schedule`, `Restore the ${changes}`]
      : ["Pulumi was asked to replace the schedule", "Run again without replacing it"];
    throw new Refusal([
      `${cause}, but ${state.number} cannot be replaced: ${reasons.join("; and ")}. ` +
        `${remedy}, or ${isOnlyAdopt ? "remove adopt" : "remove the resource, apply, and declare what is still owed under a new name"}.`,
    ]);
  }

  const plan = (await removalPlanner(services, state.account))(live);
  const { plan: next } = await planCreate(services, resource, {
    replacing: { id, number: state.number, live },
  });
  const fields = rules.identifying
    .filter((field) => stableJson(resource.args[field]) !== stableJson(state.args[field]))
    .map((field) =>
      changeOf({ field, from: state.args[field] ?? null, to: resource.args[field] ?? null, drift: false }),
    );
  const both = emptyPlan({
    fields,
    items: [...plan.items, ...next.items],
    ledger: [...plan.ledger, ...next.ledger],
    paused: next.paused && { before: plan.paused?.before ?? false, after: next.paused.after },
    notices: next.notices,
    calls: [...plan.calls, ...next.calls],
    laterCalls: next.laterCalls,
  });
  return { live, plan, report: await reportOf(services, resource, both, storedSubject("replace", stored)) };
}
