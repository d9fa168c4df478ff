import { Refusal } from "../core/errors";
import { displayed } from "../core/fields";
import { stableJson, type JsonObject } from "../core/json";
import { money } from "../core/money";
import type { ScheduleReport, Total } from "../core/report";
import { quoted } from "../core/text";
import type { Memory } from "../pulumi/memory";
import { emptyPlan, totalsOf, type Call, type Plan } from "../rules/plan";
import { Arrival } from "./arrival";
import type { Declared, Resource, Schedule } from "./kind";
import { settledIn } from "./outputs";
import { aboutStored, asRemembered, Planning, type Comparison, type Planner } from "./planning";

export interface Leaving<Live, C extends Call> {
  live: Live | undefined;
  /** The calls that take the old schedule out of service. */
  plan: Plan<C>;
  report: ScheduleReport;
}

/** Removes a schedule, for good or to make way for its replacement. */
export class Departure<Declaration extends Declared, Live extends Schedule, C extends Call> {
  constructor(
    private readonly planning: Planning<Declaration, Live, C>,
    private readonly arrival: Arrival<Declaration, Live, C>,
  ) {}

  async planRemoval(id: string, memory: Memory): Promise<Leaving<Live, C>> {
    const live = await this.planning.read(id, memory);
    const plan = await this.removalOf(live, memory);
    const about = aboutStored("remove", id, memory);
    return { live, plan, report: this.planning.report(asRemembered(memory, undefined), plan, about) };
  }

  /** The arguments that have changed and that Zuora cannot change in place. */
  async fixedChanges(
    { declaration }: Resource<Declaration>,
    memory: Memory,
    { live, last }: Comparison<Declaration, Live, C>,
  ): Promise<string[]> {
    const { run, kind } = this.planning;
    const { adopt } = declaration;
    if (adopt !== undefined && adopt !== last.adopt && adopt !== memory.number && adopt !== live?.id) {
      throw new Refusal([
        `adopt names ${quoted(adopt)}, but this resource manages ${memory.number}. Adopt the other schedule under a new resource name.`,
      ]);
    }
    const key = kind.accountKey(declaration);
    const isSameKey = [kind.accountKey(last), memory.account.id, memory.account.number].includes(key);
    const accountId = isSameKey ? memory.account.id : (await run.zuora.accounts.resolve(key)).id;
    const hasMoved = accountId !== memory.account.id && accountId !== live?.accountId;
    return [
      ...(hasMoved ? ["account"] : []),
      ...(live ? kind.fixedDifferences(declaration, last, live) : []),
    ];
  }

  /** Everything that could stop the new schedule is checked here, while the old one is still whole. */
  async planReplacement(
    id: string,
    memory: Memory,
    outputs: JsonObject,
    resource: Resource<Declaration>,
    comparison: Comparison<Declaration, Live, C>,
  ): Promise<Leaving<Live, C>> {
    const { kind } = this.planning;
    const { live } = comparison;
    const changes = await this.fixedChanges(resource, memory, comparison);
    const reasons = live ? kind.replacementRefusals(resource.declaration, live, memory.record) : [];
    if (!live && settledIn(outputs[kind.itemsName]).length > 0)
      reasons.push(
        "it had settled items before it was deleted in Zuora, and a new schedule would repeat them",
      );
    if (resource.declaration.adopt !== undefined) reasons.push("adopt would still name the old schedule");
    if (resource.envelope.isRetained)
      reasons.push("retainOnDelete would leave it running beside the new one");
    if (reasons.length > 0) {
      const cause =
        changes.length > 0
          ? `a new ${changes.join(" and ")} needs a new schedule`
          : "Pulumi was asked to replace the schedule";
      const remedy =
        changes.length > 0 ? `Restore the ${changes.join(" and ")}` : "Run again without replacing it";
      throw new Refusal([
        `${cause}, but ${memory.number} cannot be replaced: ${reasons.join("; and ")}. ` +
          `${remedy}, or remove the resource and declare what is still owed under a new name.`,
      ]);
    }

    const plan = await this.removalOf(live, memory);
    const next = await this.arrival.prospect(resource, false, { id, number: memory.number });
    const fields = kind.identifying
      .filter((field) => stableJson(resource.args[field]) !== stableJson(memory.args[field]))
      .map((field) => ({
        field,
        before: displayed(memory.args[field]),
        after: displayed(resource.args[field]),
        drift: false,
      }));
    const both: Plan<C> = emptyPlan({
      fields,
      items: [...plan.items, ...next.plan.items],
      totals: totalsOf(priced(plan.totals, "before"), priced(next.plan.totals, "after")),
      calls: [...plan.calls, ...next.plan.calls],
      laterCalls: next.plan.laterCalls,
    });
    const about = aboutStored("replace", id, memory);
    return { live, plan, report: this.planning.report(resource, both, about) };
  }

  async carryOut(id: string, memory: Memory, { live, plan, report }: Leaving<Live, C>): Promise<void> {
    const { run, kind } = this.planning;
    run.assertReviewed(report);
    run.publish(report);
    const today = await run.today();
    const replan: Planner<Live, C> = (now, progress) =>
      now ? kind.planRemoval(now, today, memory.account.currency, progress) : emptyPlan();
    const { plan: final } = await this.planning.converge(id, replan, { live, plan });
    // Billing may have begun meanwhile, so that the schedule could only be paused.
    const news = final.notices.filter(({ code }) => !plan.notices.some((shown) => shown.code === code));
    if (news.length === 0) return;
    if (report.action === "replace")
      throw new Refusal([
        `billing began on ${memory.number} while it was being replaced, so it is paused instead. Restore the program.`,
      ]);
    run.publish({ ...report, items: [], totals: [], notices: news });
  }

  /** Pulumi skips the delete under `retainOnDelete` or `deletedWith`, which state or a parent may have set. */
  async assertGone({ id, number }: Schedule): Promise<void> {
    const { run, kind } = this.planning;
    const live = await kind.read(id);
    if (!live || kind.planRemoval(live, await run.today(), "").calls.length === 0) return;
    throw new Refusal([
      `Pulumi kept ${number} instead of removing it, and its replacement would run beside it. ` +
        "Restore the program, apply it without retainOnDelete or deletedWith, and then make the change.",
    ]);
  }

  private async removalOf(live: Live | undefined, { account }: Memory): Promise<Plan<C>> {
    return live
      ? this.planning.kind.planRemoval(live, await this.planning.run.today(), account.currency)
      : emptyPlan();
  }
}

function priced(totals: readonly Total[], side: "before" | "after"): { amount: string; currency: string }[] {
  return totals.map((total) => ({ amount: money(total[side]), currency: total.currency }));
}
