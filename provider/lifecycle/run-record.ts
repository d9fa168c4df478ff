import { UserError } from "../core/errors";
import { nameIn } from "../core/pulumi";
import { quoted } from "../core/text";
import type { LiveSchedule, Schedule } from "../rules/rules";
import type { Inputs, Stored } from "./resource";

/** A resource that `check` has seen in this run. */
interface Entry {
  inputs: Inputs;
  /** `new`: it was checked with no old inputs, as Pulumi does before a create and before a replacement. */
  stage: "existing" | "new";
  /** The schedule that it replaces. */
  replacing?: Schedule & { isRemoved: boolean };
}

/** Why Pulumi calls `delete`, which it does not say. */
export type DeleteCause =
  { kind: "removed" } | { kind: "taken-over" } | { kind: "replaced"; successor: Inputs };

/** What one run has seen of its resources. Pulumi's calls make sense only in the light of those before them. */
export class RunRecord {
  private readonly byUrn = new Map<string, Entry>();
  private readonly holders = new Map<string, string>();
  private readonly refreshes = new Map<string, { live?: LiveSchedule; hasChanged: boolean }>();

  checked(inputs: Inputs, stage: Entry["stage"]): void {
    const { urn } = inputs.info;
    this.byUrn.set(urn, { ...this.byUrn.get(urn), inputs, stage });
  }

  /** `key` is a schedule's id, or the number of one that is yet to be created. */
  claim(key: string, urn: string, number: string): void {
    const holder = this.holders.get(key) ?? urn;
    this.holders.set(key, holder);
    if (holder === urn) return;
    throw new UserError(
      `${number} also belongs to the resource ${quoted(nameIn(holder))}, and two resources must not manage one schedule. ` +
        "Remove one of them, or give it a schedule of its own.",
    );
  }

  replaces(urn: string, { id, state }: Stored, isRemoved: boolean): void {
    const entry = this.byUrn.get(urn);
    if (entry) entry.replacing = { id, number: state.number, isRemoved };
  }

  refreshed(id: string, live: LiveSchedule | undefined, hasChanged: boolean): void {
    this.refreshes.set(id, { live, hasChanged });
  }

  entryOf(urn: string): Readonly<Entry> | undefined {
    return this.byUrn.get(urn);
  }

  refreshOf(id: string): { live?: LiveSchedule; hasChanged: boolean } | undefined {
    return this.refreshes.get(id);
  }

  causeOfDelete({ id, state }: Stored): DeleteCause {
    const holder = this.byUrn.get(this.holders.get(id) ?? "");
    if (holder)
      return holder.replacing ? { kind: "replaced", successor: holder.inputs } : { kind: "taken-over" };
    const successor = [...this.byUrn.values()].find(
      ({ stage, inputs: { info } }) => stage === "new" && [info.urn, ...info.formerUrns].includes(state.urn),
    );
    return successor ? { kind: "replaced", successor: successor.inputs } : { kind: "removed" };
  }
}
