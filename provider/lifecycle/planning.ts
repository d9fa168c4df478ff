import { isDeepStrictEqual } from "node:util";
import { Refusal, UserError } from "../core/errors";
import { NOT_KNOWN_YET } from "../core/fields";
import { sha256 } from "../core/json";
import { hasUnknown, nameIn, UNKNOWN } from "../core/pulumi";
import { Redactor } from "../core/redactor";
import type { ScheduleReport } from "../core/report";
import { assertSameTenant } from "../core/tenant";
import { completeEnvelope, isIgnoredBy } from "../pulumi/envelope";
import type { Memory } from "../pulumi/memory";
import {
  EMPTY_RECORD,
  emptyPlan,
  heldRepair,
  type Call,
  type Plan,
  type PlanContext,
  type Progress,
} from "../rules/plan";
import type { Account } from "../zuora/accounts";
import { converge, type Converged } from "./converge";
import type { Declared, Kind, Resource, Schedule } from "./kind";
import { Run } from "./run";

export type Planner<Live, C extends Call> = (live: Live | undefined, progress?: Progress<C>) => Plan<C>;

/** A resource that has state, set against Zuora. */
export interface Comparison<Declaration, Live, C extends Call> {
  /** Undefined if it was deleted in Zuora. */
  live: Live | undefined;
  plan: Plan<C>;
  planner: Planner<Live, C>;
  last: Declaration;
  unchanged: boolean;
}

/** What a report says besides the plan. */
export type About = Pick<ScheduleReport, "action" | "id" | "number"> & { account?: Account; memory?: Memory };

export function aboutStored(action: ScheduleReport["action"], id: string, memory: Memory): About {
  return { action, id, number: memory.number, account: memory.account, memory };
}

/** The resource as state remembers it, for when no program runs. */
export function asRemembered<Declaration>(
  { urn, secrets, ignored, args }: Memory,
  declaration: Declaration,
): Resource<Declaration> {
  return { envelope: completeEnvelope({ urn, secrets, ignored }), args, declaration };
}

export function assertNoRefusals({ refusals }: { refusals: string[] }): void {
  if (refusals.length > 0) throw new Refusal(refusals);
}

export function repairHash<C extends Call>({ items, fields }: Plan<C>): string {
  return sha256([items, fields]).slice(0, 16);
}

/** Joins the pure planners to what a run knows: the date, the settings and the last apply. */
export class Planning<Declaration extends Declared, Live extends Schedule, C extends Call> {
  constructor(
    readonly run: Run,
    readonly kind: Kind<Declaration, Live, C>,
  ) {}

  async context(account: Account | undefined, ignored: string[][]): Promise<PlanContext<Declaration, C>> {
    return {
      today: await this.run.today(),
      noticeDays: this.run.zuora.client.settings.noticeDays,
      accountCurrency: account?.currency ?? "",
      unchanged: false,
      recovering: false,
      ignores: (path) => isIgnoredBy(ignored, path),
    };
  }

  async lastDeclaration({ args }: Memory): Promise<Declaration> {
    const { value, problems } = this.kind.parse(args);
    if (!value) throw new Refusal(problems.map((problem) => `in the stored state, ${problem}`));
    return this.kind.resolved(value);
  }

  /** A v1 read of a schedule that state names. */
  async read(id: string, memory: Memory): Promise<Live | undefined> {
    const tenant = await this.run.zuora.client.tenant();
    assertSameTenant(memory.tenant, tenant);
    const live = await this.kind.read(id);
    if (live || tenant.orgIds === undefined || tenant.orgIds === memory.tenant.orgIds) return live;
    throw new UserError(
      `${memory.number} cannot be seen since zuora:orgIds changed. Include the schedule's organisation again.`,
    );
  }

  /** `shortcut` may offer an earlier or a bulk read. It counts only if it shows nothing to do. */
  async compare(
    id: string,
    memory: Memory,
    { args, declaration, envelope }: Resource<Declaration>,
    shortcut?: (unchanged: boolean) => Promise<Live | undefined>,
  ): Promise<Comparison<Declaration, Live, C>> {
    assertSameTenant(memory.tenant, await this.run.zuora.client.tenant());
    const { record } = memory;
    const hasSameArgs = isDeepStrictEqual(args, memory.args);
    const last = hasSameArgs ? declaration : await this.lastDeclaration(memory);
    const unchanged = hasSameArgs && record !== undefined;
    const context: PlanContext<Declaration, C> = {
      ...(await this.context(memory.account, envelope.ignored)),
      last: record && { declaration: last, record },
      unchanged,
    };
    const planner: Planner<Live, C> = (live, progress) => {
      if (!live)
        return deletedPlan(
          memory,
          unchanged
            ? 0
            : this.kind.plan(declaration, undefined, { ...context, last: undefined }).items.length,
        );
      const plan = this.kind.plan(declaration, live, { ...context, progress });
      return unchanged ? withoutFailure(plan, memory) : plan;
    };

    const offered = await shortcut?.(unchanged);
    const quiet = offered && planner(offered);
    if (quiet?.calls.length === 0 && !quiet.notices.some(({ code }) => code === "repair-held") && unchanged) {
      return { live: offered, plan: quiet, planner, last, unchanged };
    }
    const live = await this.read(id, memory);
    return { live, plan: planner(live), planner, last, unchanged };
  }

  converge(
    id: string,
    plan: Planner<Live, C>,
    start: Converged<Live, C>,
    progress?: Progress<C>,
  ): Promise<Converged<Live, C>> {
    const read = (): Promise<Live | undefined> => this.kind.read(id);
    const send = (call: C, isFresh: boolean): Promise<void> => this.kind.send(id, call, isFresh);
    return converge({ client: this.run.zuora.client, read, plan, send }, start, progress);
  }

  report(
    { envelope, args }: Omit<Resource<Declaration>, "declaration">,
    plan: Plan<C>,
    about: About,
  ): ScheduleReport {
    const { action, id, number, account, memory } = about;
    const { items, fields, notices, totals } = plan;
    const key = [args.accountNumber, args.accountId, args.accountKey].find(
      (value) => typeof value === "string",
    );
    const report: ScheduleReport = {
      urn: envelope.urn,
      name: nameIn(envelope.urn),
      kind: this.kind.name,
      action,
      id,
      number,
      account: account?.number ?? key ?? NOT_KNOWN_YET,
      items,
      fields,
      notices,
      totals,
      calls: plan.calls.length + plan.laterCalls,
    };
    const redactor = new Redactor([...envelope.secrets, ...(memory?.secrets ?? [])], [args, memory?.args]);
    if (!hasUnknown(args)) return redactor.report(report);
    return redactor.report(
      JSON.parse(JSON.stringify(report).replaceAll(UNKNOWN, NOT_KNOWN_YET)) as ScheduleReport,
    );
  }
}

function deletedPlan<C extends Call>({ number, record }: Memory, declaredItems: number): Plan<C> {
  const afresh = "declare what is still owed under a new resource name";
  if (record && declaredItems > record.bindings.length) {
    return emptyPlan({
      refusals: [
        `${number} was deleted in Zuora, so it takes no new items. Restore the program, or ${afresh}.`,
      ],
    });
  }
  const message = "the schedule was deleted in Zuora, and the program no longer changes it";
  const remedy = `To accept that, remove the resource. To have it after all, ${afresh}.`;
  return emptyPlan({
    record: record ?? EMPTY_RECORD,
    notices: [{ code: "schedule-deleted", message, remedy }],
  });
}

/** Nothing done in Zuora may fail a run whose program has not changed. What cannot be repaired is a notice. */
function withoutFailure<C extends Call>(
  plan: Plan<C>,
  { record = EMPTY_RECORD, refusedRepair }: Memory,
): Plan<C> {
  const reasons = refusedRepair?.hash === repairHash(plan) ? [refusedRepair.reason] : plan.refusals;
  if (reasons.length === 0) return plan;
  return emptyPlan({ record, notices: [...plan.notices, ...reasons.map((reason) => heldRepair(reason))] });
}
