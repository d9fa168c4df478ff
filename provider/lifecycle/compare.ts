import { isDeepStrictEqual } from "node:util";
import { Refusal, UserError } from "../core/errors";
import { sha256 } from "../core/json";
import type { NoticeCode } from "../core/report";
import { assertSameTenant } from "../core/tenant";
import { planDeleted } from "../rules/deleted";
import type { Plan } from "../rules/plan";
import { isOnlyRepair, planSchedule } from "../rules/planner";
import type { Declaration, LiveSchedule } from "../rules/rules";
import type { Planned, Planner } from "./converge";
import type { Resource, Services, Stored, StoredState } from "./resource";

/** A bulk read may be behind, and does not say who cancelled. */
const NEED_V1: NoticeCode[] = ["repair-held", "item-cancelled", "schedule-cancelled"];

/** A resource that has state, set against Zuora. */
export interface Comparison extends Planned {
  /** Plans again, from another read. */
  planner: Planner;
  /** The plan that writes nothing, since Zuora has rejected the repair. None if the program's own change needs a write. */
  withoutRepair: (live: LiveSchedule | undefined, reason: string) => Plan | undefined;
  /** The declaration last applied. */
  last: Declaration;
  unchanged: boolean;
}

export async function lastDeclaration(
  { rules, remote }: Services,
  { args }: StoredState,
): Promise<Declaration> {
  const { value, problems } = rules.parse(args);
  if (!value) throw new Refusal(problems.map((problem) => `in the stored state, ${problem}`));
  return remote.resolve(value);
}

/** A v1 read of a schedule that state names. */
export async function readStored(
  { run, remote }: Services,
  { id, state }: Stored,
): Promise<LiveSchedule | undefined> {
  const tenant = await run.zuora.client.tenant();
  assertSameTenant(state.tenant, tenant);
  const live = await remote.read(id);
  if (live || tenant.orgIds === undefined || tenant.orgIds === state.tenant.orgIds) return live;
  throw new UserError(
    `${state.number} cannot be seen since zuora:orgIds changed. Include the schedule's organisation again.`,
  );
}

/** A `quick` comparison may rest on an earlier or a bulk read, but only if that shows nothing to do. */
export async function compare(
  services: Services,
  stored: Stored,
  resource: Resource,
  read: "fresh" | "quick",
): Promise<Comparison> {
  const { run, rules } = services;
  const { state } = stored;
  const { args, declaration, info } = resource;
  assertSameTenant(state.tenant, await run.zuora.client.tenant());
  const hasSameArgs = isDeepStrictEqual(args, state.args);
  const last = hasSameArgs ? declaration : await lastDeclaration(services, state);
  const unchanged = hasSameArgs && state.record !== undefined;
  const context = {
    ...(await run.planContext(state.account, info)),
    last: state.record && { declaration: last, record: state.record },
    unchanged,
  };
  const planner: Planner = (live, progress) => {
    if (!live) return planDeleted(rules, declaration, state.number, context);
    const plan = planSchedule(rules, declaration, live, { ...context, progress });
    const { refusedRepair: refused, record } = state;
    return unchanged && refused && refused.hash === repairHash(plan)
      ? planSchedule(rules, declaration, live, {
          ...context,
          progress,
          rejection: { reason: refused.reason, record },
        })
      : plan;
  };
  const withoutRepair: Comparison["withoutRepair"] = (live, reason) => {
    if (!live) return unchanged ? planner(live) : undefined;
    return isOnlyRepair(rules, declaration, live, context)
      ? planSchedule(rules, declaration, live, { ...context, rejection: { reason } })
      : undefined;
  };

  const earlier = read === "quick" && unchanged ? await quickRead(services, stored, resource) : undefined;
  const quiet = earlier && planner(earlier);
  if (quiet?.calls.length === 0 && !quiet.notices.some(({ code }) => NEED_V1.includes(code)))
    return { live: earlier, plan: quiet, planner, withoutRepair, last, unchanged };
  const live = await readStored(services, stored);
  return { live, plan: planner(live), planner, withoutRepair, last, unchanged };
}

async function quickRead(
  { run, remote }: Services,
  { id, state }: Stored,
  { declaration, info }: Resource,
): Promise<LiveSchedule | undefined> {
  const refreshed = run.seen.refreshOf(id)?.live;
  if (refreshed) return refreshed;
  const bulk = await remote.bulkRead({
    id,
    number: state.number,
    account: state.account,
    declaration,
    hint: info.hint,
  });
  // A bulk read that lacks a remembered item is behind, or the item is gone. Only v1 can tell which.
  const ids = new Set(bulk?.items.map((item) => item.id));
  return state.record?.bindings.every(([, itemId]) => ids.has(itemId)) ? bulk : undefined;
}

export function repairHash({ items, fields }: Plan): string {
  return sha256([items, fields]).slice(0, 16);
}
