import { isDeepStrictEqual } from "node:util";
import { Refusal, refuseIfAny } from "../core/errors";
import { hasUnknown } from "../core/pulumi";
import type { ScheduleReport } from "../core/report";
import { isSettledRow } from "../rules/ledger";
import { emptyPlan } from "../rules/plan";
import { planSchedule } from "../rules/planner";
import { compare } from "./compare";
import { create, previewCreate, Unfinished } from "./create";
import { assertRemoved, planRemoval, remove } from "./remove";
import { fixedChanges, planReplacement } from "./replace";
import { reportOf, storedSubject } from "./reporting";
import type { Inputs, Resource, Services, Stored } from "./resource";
import { RunRecord } from "./run-record";
import { previewUpdate, update } from "./update";

export interface Difference {
  changes: boolean;
  /** Present for a replacement: the arguments that cause it. */
  replaces?: string[];
}

/** Pulumi's calls for one kind of schedule, in the order in which they come. */
export class Lifecycle {
  private readonly seen: RunRecord;

  constructor(private readonly services: Services) {
    this.seen = services.run.seen;
  }

  async check(inputs: Inputs, isNew: boolean): Promise<void> {
    const { run } = this.services;
    const { info } = inputs;
    this.seen.checked(inputs, isNew ? "new" : "existing");
    // A preview never calls `create`. An update does, and in parallel, whereas checks come one at a time.
    if (!isNew || !info.isPreview || this.seen.entryOf(info.urn)?.replacing) return;
    const resource = await this.identified(inputs);
    run.publish(await (resource ? previewCreate(this.services, resource) : this.previewUnidentified(inputs)));
  }

  /** `ignored` is `ignoreChanges` as the engine has it, with what transformations added. */
  async diff(stored: Stored, given: Inputs, ignored: string[][] = []): Promise<Difference> {
    const { services } = this;
    const { run } = services;
    const { id, state } = stored;
    // A refresh calls diff with no check before it. It must print no plan and raise no refusal.
    if (!this.seen.entryOf(given.info.urn)) return { changes: this.seen.refreshOf(id)?.hasChanged ?? false };

    this.seen.ignores(given.info.urn, ignored);
    const inputs = this.asChecked(given);
    const { urn, formerUrns, secrets } = inputs.info;
    this.seen.claim(id, urn, state.number);
    const resource = await this.identified(inputs);
    if (!resource) return this.undecided(stored, inputs);
    const comparison = await compare(services, stored, resource, "quick");
    const { plan, unchanged } = comparison;
    if (!unchanged && (await fixedChanges(services, stored, resource, comparison)).length > 0) {
      const { report } = await planReplacement(services, stored, resource, comparison);
      this.seen.replaces(urn, stored, comparison.live, false);
      run.publish(report);
      return { changes: true, replaces: report.fields.map(({ field }) => field) };
    }
    // The refusal may be of the placeholder alone. The update checks again, with the real value.
    if (plan.refusals.length > 0 && hasUnknown(inputs.args)) return this.undecided(stored, inputs);
    run.publish(await previewUpdate(services, stored, resource, comparison));
    const isRecorded = isDeepStrictEqual(secrets, state.secrets) && [urn, ...formerUrns].includes(state.urn);
    return { changes: !unchanged || !isRecorded || plan.calls.length > 0 };
  }

  create(inputs: Inputs): Promise<Stored> {
    return this.seen.oneAtATime(inputs.info.urn, () => this.createNow(inputs));
  }

  async update(stored: Stored, inputs: Inputs): Promise<Stored> {
    return update(this.services, stored, await this.known(inputs));
  }

  delete(stored: Stored): Promise<void> {
    const cause = this.seen.causeOfDelete(stored);
    const { urn } = cause.kind === "replaced" ? cause.successor.info : stored.state;
    return this.seen.oneAtATime(urn, () => this.deleteNow(stored));
  }

  private async createNow(inputs: Inputs): Promise<Stored> {
    const { urn } = inputs.info;
    const replacing = this.seen.entryOf(urn)?.replacing;
    try {
      if (replacing && !replacing.isRemoved) await assertRemoved(this.services, replacing);
      const created = await create(this.services, await this.known(inputs), replacing);
      this.seen.createEnded(inputs, "existing");
      return created;
    } catch (error) {
      this.seen.createEnded(inputs, error instanceof Unfinished ? "existing" : "failed");
      throw error;
    }
  }

  private async deleteNow(stored: Stored): Promise<void> {
    const { services } = this;
    // Asked again, since a create that this delete waited for may have ended meanwhile.
    const cause = this.seen.causeOfDelete(stored);
    if (cause.kind === "taken-over") return;
    if (cause.kind !== "replaced") {
      const removal = await planRemoval(services, stored);
      const { calls, ledger } = removal.plan;
      if (
        cause.kind === "doubtful" &&
        (calls.length > 0 || (cause.mayBeRepeated && ledger.some(isSettledRow)))
      )
        throw new Refusal([cause.reason]);
      return remove(services, stored, removal);
    }
    const resource = await this.known(cause.successor);
    const comparison = await compare(services, stored, resource, "fresh");
    await remove(services, stored, await planReplacement(services, stored, resource, comparison));
    this.seen.replaces(resource.info.urn, stored, comparison.live, true);
  }

  /** With no way to look in Zuora yet, a new resource is shown as if nothing were there. */
  private async previewUnidentified(inputs: Inputs): Promise<ScheduleReport> {
    const { run, rules } = this.services;
    const { info, declaration } = inputs;
    if (!declaration) return reportOf(this.services, inputs, emptyPlan(), { action: "unknown" });
    const plan = planSchedule(rules, declaration, undefined, await run.planContext(undefined, info));
    if (declaration.adopt === undefined) refuseIfAny(plan.refusals);
    return reportOf(this.services, inputs, plan, { action: "create" });
  }

  private async undecided(stored: Stored, inputs: Inputs): Promise<Difference> {
    this.services.run.publish(
      await reportOf(this.services, inputs, emptyPlan(), storedSubject("unknown", stored)),
    );
    return { changes: true };
  }

  /** Only `check` gets all that the classes send, and it has parsed the arguments already. */
  private asChecked({ info, args }: Inputs): Inputs {
    const checked = this.seen.entryOf(info.urn)?.inputs;
    if (checked && isDeepStrictEqual(checked.args, args)) return checked;
    const { value, problems } = this.services.rules.parse(args);
    refuseIfAny(problems);
    return { info: { ...(checked?.info ?? info), hasItemOrder: false }, args, declaration: value };
  }

  /** Undefined while it is not known which schedule is meant. */
  private async identified({ info, args, declaration }: Inputs): Promise<Resource | undefined> {
    const { rules, remote } = this.services;
    if (!declaration || rules.identifying.some((name) => hasUnknown(args[name]))) return undefined;
    return { info, args, declaration: await remote.resolve(declaration) };
  }

  private async known(inputs: Inputs): Promise<Resource> {
    const resource = hasUnknown(inputs.args) ? undefined : await this.identified(this.asChecked(inputs));
    if (resource) return resource;
    throw new Refusal(["an argument is still unknown. Run again without --target."]);
  }
}
