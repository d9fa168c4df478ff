import { Refusal } from "../core/errors";
import { stableJson, type JsonObject } from "../core/json";
import { hasUnknown } from "../core/pulumi";
import type { ScheduleReport } from "../core/report";
import { ENVELOPE_KEY, openEnvelope, withEnvelope, type Envelope } from "../pulumi/envelope";
import { ignoringInsideItems } from "../pulumi/ignoring";
import { recall } from "../pulumi/memory";
import { emptyPlan, type Call } from "../rules/plan";
import { Arrival } from "./arrival";
import { Departure } from "./departure";
import type { Declared, Kind, Resource, Schedule } from "./kind";
import { aboutStored, assertNoRefusals, Planning } from "./planning";
import { Run } from "./run";
import { Upkeep, type Refreshed } from "./upkeep";

export interface Difference {
  changes: boolean;
  replaces?: string[];
  deleteBeforeReplace?: boolean;
}

/** Pulumi's calls, for one kind of schedule. */
export interface Lifecycle {
  check(olds: JsonObject, news: JsonObject): Promise<JsonObject>;
  diff(id: string, outputs: JsonObject, inputs: JsonObject): Promise<Difference>;
  create(inputs: JsonObject): Promise<{ id: string; outs: JsonObject }>;
  read(id: string, outputs: JsonObject): Promise<{ id: string; props: JsonObject; inputs?: JsonObject }>;
  update(id: string, outputs: JsonObject, inputs: JsonObject): Promise<{ outs: JsonObject }>;
  delete(id: string, outputs: JsonObject): Promise<void>;
  /** What `delete` would do. A preview never calls it. */
  describeRemoval(id: string, outputs: JsonObject): Promise<ScheduleReport>;
}

export class ScheduleLifecycle<
  Declaration extends Declared,
  Live extends Schedule,
  C extends Call,
> implements Lifecycle {
  private readonly planning: Planning<Declaration, Live, C>;
  private readonly arrival: Arrival<Declaration, Live, C>;
  private readonly departure: Departure<Declaration, Live, C>;
  private readonly upkeep: Upkeep<Declaration, Live, C>;

  /** The envelopes that `check` has seen in this run, by URN. */
  private readonly checked = new Map<string, Envelope>();
  /** Resources checked as if new. A delete that finds its URN here is one half of a replacement. */
  private readonly arriving = new Map<string, JsonObject>();
  /** The schedules that are being replaced, by URN. */
  private readonly replaced = new Map<string, Schedule & { isRemoved?: boolean }>();
  private readonly refreshed = new Map<string, Pick<Refreshed<Live>, "live" | "hasChanged">>();

  constructor(
    private readonly run: Run,
    private readonly kind: Kind<Declaration, Live, C>,
  ) {
    this.planning = new Planning(run, kind);
    this.arrival = new Arrival(this.planning);
    this.departure = new Departure(this.planning, this.arrival);
    this.upkeep = new Upkeep(this.planning);
  }

  async check(olds: JsonObject, news: JsonObject): Promise<JsonObject> {
    const { envelope: sealed, args: given } = openEnvelope(news);
    const { urn } = sealed;
    const { value, problems } = this.kind.parse(given);
    if (problems.length > 0) throw new Refusal(problems);
    const { args, ignored } = ignoringInsideItems(this.kind.itemsName, given, olds, sealed.ignored);
    const envelope = { ...sealed, ignored };
    const inputs = withEnvelope(args, envelope);
    this.checked.set(urn, envelope);
    if (Object.keys(olds).length > 0) return inputs;

    for (const name of [urn, ...envelope.formerUrns]) this.arriving.set(name, inputs);
    // A preview never calls `create`. An update does, and in parallel, whereas checks come one at a time.
    if (envelope.isPreview && !this.replaced.has(urn)) {
      if (!value)
        this.run.publish(this.planning.report({ envelope, args }, emptyPlan(), { action: "unknown" }));
      else {
        const stored = this.kind.parse(args).value ?? value;
        const declaration = this.isIdentified(args) ? await this.kind.resolved(stored) : stored;
        this.run.publish(await this.arrival.preview({ envelope, args, declaration }));
      }
    }
    return inputs;
  }

  async diff(id: string, outputs: JsonObject, inputs: JsonObject): Promise<Difference> {
    const { envelope: stored, args } = openEnvelope(inputs);
    const envelope = this.checked.get(stored.urn);
    // A refresh calls diff with no check before it. It must print no plan and raise no refusal.
    if (!envelope) return { changes: this.refreshed.get(id)?.hasChanged ?? false };

    const memory = recall(outputs);
    this.run.claim(id, envelope.urn, memory.number);
    const { value, problems } = this.kind.parse(args);
    if (problems.length > 0) throw new Refusal(problems);
    const undecided = (): Difference => {
      this.run.publish(
        this.planning.report({ envelope, args }, emptyPlan(), aboutStored("unknown", id, memory)),
      );
      return { changes: true };
    };
    if (!value || !this.isIdentified(args)) return undecided();
    const resource = { envelope, args, declaration: await this.kind.resolved(value) };
    const comparison = await this.planning.compare(id, memory, resource, async (unchanged) =>
      unchanged
        ? (this.refreshed.get(id)?.live ?? this.kind.glance(id, memory, resource.declaration, envelope))
        : undefined,
    );
    if (
      !comparison.unchanged &&
      (await this.departure.fixedChanges(resource, memory, comparison)).length > 0
    ) {
      const { report } = await this.departure.planReplacement(id, memory, outputs, resource, comparison);
      this.replaced.set(envelope.urn, { id, number: memory.number });
      this.run.publish(report);
      return {
        changes: true,
        // The list must not be empty, and a change of kind has no argument of its own.
        replaces: report.fields.map(({ field }) => field).concat(ENVELOPE_KEY),
        deleteBeforeReplace: true,
      };
    }
    // The refusal may be of the placeholder alone. The update checks again, with the real value.
    if (comparison.plan.refusals.length > 0 && hasUnknown(args)) return undecided();
    assertNoRefusals(comparison.plan);
    const isRecorded =
      comparison.unchanged &&
      stableJson(envelope.secrets) === stableJson(memory.secrets) &&
      [envelope.urn, ...envelope.formerUrns].includes(memory.urn);
    this.run.publish(this.upkeep.report(id, memory, resource, comparison));
    return { changes: !isRecorded || comparison.plan.calls.length > 0 };
  }

  async create(inputs: JsonObject): Promise<{ id: string; outs: JsonObject }> {
    const resource = await this.resourceIn(inputs);
    const replaced = this.replaced.get(resource.envelope.urn);
    if (replaced && !replaced.isRemoved) await this.departure.assertGone(replaced);
    return this.arrival.create(resource, replaced);
  }

  async read(
    id: string,
    outputs: JsonObject,
  ): Promise<{ id: string; props: JsonObject; inputs?: JsonObject }> {
    const { live, hasChanged, props, inputs } = await this.upkeep.refresh(id, outputs);
    this.refreshed.set(id, { live, hasChanged });
    return { id, props, inputs };
  }

  async update(id: string, outputs: JsonObject, inputs: JsonObject): Promise<{ outs: JsonObject }> {
    return { outs: await this.upkeep.update(id, outputs, await this.resourceIn(inputs)) };
  }

  async delete(id: string, outputs: JsonObject): Promise<void> {
    const memory = recall(outputs);
    const holder = this.run.holderOf(id);
    // A renamed resource has taken the schedule over.
    if (holder !== undefined && !this.replaced.has(holder)) return;
    const successor = this.arriving.get(holder ?? memory.urn);
    if (!successor) return this.departure.carryOut(id, memory, await this.departure.planRemoval(id, memory));

    const resource = await this.resourceIn(successor);
    const comparison = await this.planning.compare(id, memory, resource);
    await this.departure.carryOut(
      id,
      memory,
      await this.departure.planReplacement(id, memory, outputs, resource, comparison),
    );
    this.replaced.set(resource.envelope.urn, { id, number: memory.number, isRemoved: true });
  }

  async describeRemoval(id: string, outputs: JsonObject): Promise<ScheduleReport> {
    return (await this.departure.planRemoval(id, recall(outputs))).report;
  }

  private async resourceIn(inputs: JsonObject): Promise<Resource<Declaration>> {
    const { envelope, args } = openEnvelope(inputs);
    const { value, problems } = this.kind.parse(args);
    if (!value || hasUnknown(args))
      throw new Refusal(
        problems.length > 0 ? problems : ["an argument is still unknown. Run again without --target."],
      );
    return {
      envelope: this.checked.get(envelope.urn) ?? envelope,
      args,
      declaration: await this.kind.resolved(value),
    };
  }

  private isIdentified(args: JsonObject): boolean {
    return !this.kind.identifying.some((name) => hasUnknown(args[name]));
  }
}
