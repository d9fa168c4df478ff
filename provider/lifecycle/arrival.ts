import { messageOf, Refusal, UserError } from "../core/errors";
import type { JsonObject } from "../core/json";
import { hasUnknown } from "../core/pulumi";
import type { Notice, ScheduleReport } from "../core/report";
import { quoted } from "../core/text";
import { withMemory, type Memory } from "../pulumi/memory";
import { EMPTY_RECORD, type Call, type Plan, type PlanContext } from "../rules/plan";
import type { Declared, Finding, Resource, Schedule, Search } from "./kind";
import { assertNoRefusals, Planning, type Planner } from "./planning";

/** The schedule exists but is not finished. Pulumi must keep its id, or a destroy would leave it collecting. */
export class Unfinished extends UserError {
  constructor(
    cause: unknown,
    readonly id: string,
    readonly outputs: JsonObject,
  ) {
    super(`the schedule exists in Zuora but is not finished. ${messageOf(cause)}`);
  }
}

/** What will be done for a resource that has no state. */
export interface Prospect<Declaration, Live, C extends Call> {
  search: Search<Declaration, C>;
  finding: Finding<Live>;
  context: PlanContext<Declaration, C>;
  plan: Plan<C>;
  report: ScheduleReport;
}

/** Creates, finds or adopts the schedule of a resource that has no state. */
export class Arrival<Declaration extends Declared, Live extends Schedule, C extends Call> {
  constructor(private readonly planning: Planning<Declaration, Live, C>) {}

  async preview(resource: Resource<Declaration>): Promise<ScheduleReport> {
    const { kind } = this.planning;
    if (!kind.identifying.some((name) => hasUnknown(resource.args[name]))) {
      const { report, finding } = await this.prospect(resource, false);
      if (!finding.live) return report;
      return {
        ...report,
        notices: [...report.notices, ...this.ifReplaced(resource.declaration, finding.live)],
      };
    }
    const plan = kind.plan(resource.declaration, undefined, await this.planning.context(undefined, []));
    if (resource.declaration.adopt === undefined) assertNoRefusals(plan);
    return this.planning.report(resource, plan, { action: "create" });
  }

  async prospect(
    resource: Resource<Declaration>,
    isApply: boolean,
    replacing?: Schedule,
  ): Promise<Prospect<Declaration, Live, C>> {
    const { run, kind } = this.planning;
    const { declaration, envelope } = resource;
    kind.expect(envelope);
    const account = await run.zuora.accounts.resolve(kind.accountKey(declaration));
    const fresh = await this.planning.context(account, envelope.ignored);
    const search = {
      resource,
      account,
      creation: kind.plan(declaration, undefined, fresh),
      replacing,
      isApply,
    };
    const finding =
      declaration.adopt === undefined
        ? await kind.find(search)
        : await this.adopted(declaration.adopt, search);
    const { live, isOurs = false, number } = finding;

    const context = { ...fresh, recovering: isOurs };
    const plan = live ? kind.plan(declaration, live, context) : search.creation;
    if (live) {
      run.claim(live.id, envelope.urn, live.number);
      this.assertFits(declaration, live, plan, isOurs);
    }
    assertNoRefusals(plan);
    const about = live
      ? { action: "adopt" as const, id: live.id, number: live.number }
      : { action: "create" as const, number };
    return {
      search,
      finding,
      context,
      plan,
      report: this.planning.report(resource, plan, { ...about, account }),
    };
  }

  /** `replaced` is the schedule just removed to make way for this one. Its replacement has been shown and approved. */
  async create(
    resource: Resource<Declaration>,
    replaced: Schedule | undefined,
  ): Promise<{ id: string; outs: JsonObject }> {
    const { run, kind } = this.planning;
    try {
      const prospect = await this.prospect(resource, true, replaced);
      const { search, finding, report } = prospect;
      if (!replaced || finding.live) {
        run.assertReviewed(report);
        run.publish(report);
      }
      if (finding.live)
        return await this.finish(prospect, finding.live.id, () => Promise.resolve(finding.live));
      const { id, glance, tidy } = await kind.create(search, finding);
      run.claim(id, resource.envelope.urn, finding.number ?? id);
      return await this.finish(prospect, id, async (planner) => {
        await tidy?.();
        return glance && planner(glance).calls.length === 0 ? glance : this.readNew(id, resource.declaration);
      });
    } finally {
      kind.release(resource.envelope.urn);
    }
  }

  /** Pulumi checks a resource under --replace exactly as it checks one whose state is lost. */
  private ifReplaced(declaration: Declaration, live: Live): Notice[] {
    if (declaration.adopt !== undefined) return [];
    const isRefused = this.planning.kind.replacementRefusals(declaration, live, undefined).length > 0;
    const outcome = isRefused
      ? "the update will refuse that"
      : "it will be removed and created afresh instead";
    return [{ code: "if-replaced", message: `if Pulumi lists it as a replacement (--replace), ${outcome}` }];
  }

  private async finish(
    { search: { resource, account }, finding, context, plan: first }: Prospect<Declaration, Live, C>,
    id: string,
    firstRead: (planner: Planner<Live, C>) => Promise<Live | undefined>,
  ): Promise<{ id: string; outs: JsonObject }> {
    const { run, kind } = this.planning;
    const { args, declaration, envelope } = resource;
    const { urn, secrets, ignored } = envelope;
    const memory: Omit<Memory, "format"> = {
      urn,
      tenant: await run.zuora.client.tenant(),
      account,
      args,
      secrets,
      ignored,
      number: finding.live?.number ?? finding.number ?? id,
    };
    const [creation] = finding.live ? [] : first.calls;
    const progress = { first, attempts: creation ? [{ call: creation, result: "accepted" as const }] : [] };
    let latest = finding.live;
    const planner: Planner<Live, C> = (live) => {
      latest = existing(live);
      return kind.plan(declaration, latest, { ...context, progress });
    };
    try {
      const start = await firstRead(planner);
      const { live, plan } = await this.planning.converge(
        id,
        planner,
        { live: start, plan: finding.live ? first : planner(start) },
        progress,
      );
      const outputs = kind.outputs(existing(live), declaration, plan.record, account.currency);
      return {
        id,
        outs: withMemory(outputs, { ...memory, number: existing(live).number, record: plan.record }),
      };
    } catch (error) {
      const outputs = latest ? kind.outputs(latest, declaration, EMPTY_RECORD, account.currency) : {};
      throw new Unfinished(error, id, withMemory(outputs, memory));
    }
  }

  private async readNew(id: string, declaration: Declaration): Promise<Live> {
    const { run, kind } = this.planning;
    let live = await kind.read(id);
    if (!live) await run.zuora.client.pause(2, "Zuora does not show a schedule that it created.");
    live ??= existing(await kind.read(id));
    const differences = kind.fixedDifferences(declaration, undefined, live);
    if (differences.length === 0) return live;
    throw new UserError(
      `Zuora created it with another ${differences.join(" and ")} than declared. Check the tenant's features, or remove the argument.`,
    );
  }

  private async adopted(key: string, search: Search<Declaration, C>): Promise<Finding<Live>> {
    const { account } = search;
    const live = await this.planning.kind.readToAdopt(key, search);
    if (!live)
      throw new UserError(
        `adopt: this tenant has no ${this.planning.kind.name} schedule ${quoted(key)}. Check its id or number.`,
      );
    if (live.accountId === undefined || live.accountId === account.id) return { live };
    throw new UserError(
      `adopt: ${live.number} belongs to another account than ${account.number}. Correct the account or the number.`,
    );
  }

  private assertFits(declaration: Declaration, live: Live, plan: Plan<C>, isOurs: boolean): void {
    const { kind } = this.planning;
    const differences = kind.fixedDifferences(declaration, undefined, live);
    if (differences.length > 0) {
      throw new Refusal([
        `${live.number} is in Zuora with another ${differences.join(" and ")}, which Zuora cannot change. ` +
          "Declare it as it is there, or declare a second schedule under another resource name and number.",
      ]);
    }
    if (isOurs || declaration.adopt !== undefined || (plan.refusals.length === 0 && kind.mayTakeOver(plan)))
      return;
    throw new Refusal([
      `Zuora already has this schedule, as ${live.number}, and it differs from the program. ` +
        `To manage it, and see what would change, add adopt: "${live.number}".`,
    ]);
  }
}

function existing<Live>(live: Live | undefined): Live {
  if (live) return live;
  throw new UserError("Zuora no longer shows it. Check the account in Zuora, and run again.");
}
