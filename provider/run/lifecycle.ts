import { Refusal } from "../errors";
import { emptyPlan, heldRepair, type Call, type Plan } from "../plan/plan";
import type { ScheduleReport } from "../plan/report";
import { canonicalInputs } from "../values/inputs";
import { isObject, stableJson, type JsonObject } from "../values/json";
import { hasUnknown } from "../values/unknowns";
import { isFailure } from "../zuora/failure";
import { Arrival } from "./arrival";
import { converge, type Converged } from "./converge";
import { asRemembered, Departure } from "./departure";
import { openEnvelope, withEnvelope, type Envelope } from "./envelope";
import { ignoringInsideItems } from "./ignoring";
import type { Declared, Kind, Resource, Schedule } from "./kind";
import { recall, withMemory, type Memory } from "./memory";
import { deletedOutputs } from "./outputs";
import { assertNoRefusals, Planning, repairHash, type Comparison } from "./planning";
import type { Run } from "./run";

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

  /** The envelopes that `check` has seen in this run, by URN. */
  private readonly checked = new Map<string, Envelope>();
  /** Resources checked as if new. A delete that finds its URN here is one half of a replacement. */
  private readonly arriving = new Map<string, JsonObject>();
  /** URNs for which `diff` asked for a replacement, and the schedule replaced. */
  private readonly replaced = new Map<string, Schedule>();
  private readonly refreshed = new Map<string, { live: Live | undefined; hasChanged: boolean }>();

  constructor(
    private readonly run: Run,
    private readonly kind: Kind<Declaration, Live, C>,
  ) {
    this.planning = new Planning(run, kind);
    this.arrival = new Arrival(this.planning);
    this.departure = new Departure(this.planning, this.arrival);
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
      if (!value) this.publishUnknown({ envelope, args });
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
      this.publishUnknown({ envelope, args }, { id, number: memory.number, account: memory.account, memory });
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
        replaces: report.fields.map(({ field }) => field).concat("__zuora"),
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
    this.run.publish(this.reportOf(id, memory, resource, comparison));
    return { changes: !isRecorded || comparison.plan.calls.length > 0 };
  }

  async create(inputs: JsonObject): Promise<{ id: string; outs: JsonObject }> {
    const resource = await this.resourceIn(inputs);
    return this.arrival.create(resource, this.replaced.get(resource.envelope.urn));
  }

  async read(
    id: string,
    outputs: JsonObject,
  ): Promise<{ id: string; props: JsonObject; inputs?: JsonObject }> {
    const memory = recall(outputs);
    const resource = asRemembered(memory, await this.planning.lastDeclaration(memory));
    const outputsOf = ({ live, plan }: Converged<Live, C>): JsonObject =>
      this.outputsOf(live, resource, plan, memory, outputs);
    const { live, plan } = await this.planning.compare(id, memory, resource, async () => {
      // A bulk read lacks the payments, so it serves only while no item has moved on since the last read.
      const glance = await this.kind.glance(id, memory, resource.declaration, undefined);
      return glance && this.kind.asLastRead(glance, outputs);
    });
    const props = outputsOf({ live, plan });
    const hasChanged =
      plan.calls.length > 0 ||
      Object.entries(props).some(([name, value]) => stableJson(value) !== stableJson(outputs[name]));
    this.refreshed.set(id, { live, hasChanged });
    // Zuora's values would enter the inputs in the clear, so a resource with secrets keeps its inputs.
    const isShown = memory.secrets.length === 0 && memory.record !== undefined;
    const inputs = isShown ? withEnvelope(withDrift(memory.args, plan), memory) : undefined;
    return { id, props: withMemory(props, memory), inputs };
  }

  async update(id: string, outputs: JsonObject, inputs: JsonObject): Promise<{ outs: JsonObject }> {
    const memory = recall(outputs);
    const resource = await this.resourceIn(inputs);
    const comparison = await this.planning.compare(id, memory, resource);
    assertNoRefusals(comparison.plan);
    const report = this.reportOf(id, memory, resource, comparison);
    this.run.assertReviewed(report);
    this.run.publish(report);

    const { urn, secrets, ignored } = resource.envelope;
    const next: Memory = { ...memory, urn, secrets, ignored, args: resource.args, refusedRepair: undefined };
    if (comparison.unchanged) next.refusedRepair = memory.refusedRepair;
    let result: Converged<Live, C>;
    try {
      const send = (call: C, isFresh: boolean): Promise<void> => this.kind.send(id, call, isFresh);
      const read = (): Promise<Live | undefined> => this.kind.read(id);
      result = await converge(
        { client: this.run.zuora.client, read, plan: comparison.planner, send },
        comparison,
      );
    } catch (error) {
      if (!comparison.unchanged || !isFailure(error, "rejected")) throw error;
      const live = await this.kind.read(id);
      const remaining = comparison.planner(live);
      next.refusedRepair = { hash: repairHash(remaining), reason: error.facts };
      result = { live, plan: emptyPlan({ record: remaining.record, notices: [heldRepair(error.facts)] }) };
      this.run.publish(this.reportOf(id, memory, resource, { ...comparison, ...result }));
    }
    const { live, plan } = result;
    return {
      outs: withMemory(this.outputsOf(live, resource, plan, memory, outputs), {
        ...next,
        record: plan.record,
      }),
    };
  }

  async delete(id: string, outputs: JsonObject): Promise<void> {
    const memory = recall(outputs);
    const holder = this.run.holderOf(id);
    const successor = this.arriving.get(
      holder !== undefined && this.replaced.has(holder) ? holder : memory.urn,
    );
    const resource = successor && (await this.resourceIn(successor));
    // A renamed resource has taken the schedule over, or one of this name has already found it again.
    if (holder !== undefined && !this.replaced.has(holder)) return;
    if (!resource) return this.departure.carryOut(id, memory, await this.departure.planRemoval(id, memory));

    const comparison = await this.planning.compare(id, memory, resource);
    await this.departure.carryOut(
      id,
      memory,
      await this.departure.planReplacement(id, memory, outputs, resource, comparison),
    );
    this.replaced.set(resource.envelope.urn, { id, number: memory.number });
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

  private publishUnknown(
    resource: Omit<Resource<Declaration>, "declaration">,
    about: Partial<Parameters<Planning<Declaration, Live, C>["report"]>[2]> = {},
  ): void {
    this.run.publish(this.planning.report(resource, emptyPlan(), { ...about, action: "unknown" }));
  }

  private reportOf(
    id: string,
    memory: Memory,
    resource: Resource<Declaration>,
    { plan, unchanged }: Comparison<Declaration, Live, C>,
  ): ScheduleReport {
    const action = unchanged && plan.calls.length === 0 ? "none" : "update";
    return this.planning.report(resource, plan, {
      action,
      id,
      number: memory.number,
      account: memory.account,
      memory,
    });
  }

  private outputsOf(
    live: Live | undefined,
    { declaration }: Resource<Declaration>,
    { record }: Plan<C>,
    { account }: Memory,
    previous: JsonObject,
  ): JsonObject {
    return live
      ? this.kind.outputs(live, declaration, record, account.currency)
      : deletedOutputs(previous, this.kind.itemsName);
  }
}

/** The arguments as Zuora now has them, so that after a refresh Pulumi's own diff shows what drifted. */
function withDrift<C extends Call>(args: JsonObject, { drifted }: Plan<C>): JsonObject {
  const result = structuredClone(args);
  for (const { path, value } of drifted) {
    const parent = path
      .slice(0, -1)
      .reduce((object, step) => (isObject(object[step]) ? object[step] : (object[step] = {})), result);
    parent[path.at(-1) ?? ""] = value;
  }
  return drifted.length > 0 ? canonicalInputs(result) : result;
}
