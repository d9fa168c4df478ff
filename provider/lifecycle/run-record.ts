import { isDeepStrictEqual } from "node:util";
import { UserError } from "../core/errors";
import { nameIn } from "../core/pulumi";
import { quoted } from "../core/text";
import { accountKeyOf, type LiveSchedule, type Replaced } from "../rules/rules";
import type { Inputs, Stored } from "./resource";

/** A resource that `check` has seen in this run. */
interface Entry {
  inputs: Inputs;
  /**
   * `new`: it was checked with no old inputs, as Pulumi does before a create and before a replacement, and is
   * yet to be created. `failed`: that check or that create has failed.
   */
  stage: "existing" | "new" | "failed";
  /** The schedule that it replaces. */
  replacing?: Replaced & { isRemoved: boolean };
}

/** Why Pulumi calls `delete`, which it does not say. */
export type DeleteCause =
  | { kind: "removed" }
  | { kind: "taken-over" }
  /** `mayBeRepeated`: a schedule is about to be created on its account, and may be its successor under another URN. */
  | { kind: "doubtful"; reason: string; mayBeRepeated: boolean }
  | { kind: "replaced"; successor: Inputs };

/** What one run has seen of its resources. Pulumi's calls make sense only in the light of those before them. */
export class RunRecord {
  private readonly byUrn = new Map<string, Entry>();
  private readonly holders = new Map<string, string>();
  private readonly refreshes = new Map<string, { live?: LiveSchedule; hasChanged: boolean }>();
  private readonly lastSteps = new Map<string, Promise<unknown>>();

  /** Pulumi may create a resource while it is still deleting it for another's replacement. One waits for the other. */
  oneAtATime<Result>(urn: string, step: () => Promise<Result>): Promise<Result> {
    const result = this.lastSteps.get(urn)?.then(step, step) ?? step();
    this.lastSteps.set(urn, result);
    return result;
  }

  checked(inputs: Inputs, stage: Entry["stage"]): void {
    const { urn } = inputs.info;
    this.byUrn.set(urn, { ...this.byUrn.get(urn), inputs, stage });
  }

  ignores(urn: string, paths: string[][]): void {
    const info = this.byUrn.get(urn)?.inputs.info;
    info?.ignored.push(
      ...paths.filter((path) => !info.ignored.some((known) => isDeepStrictEqual(known, path))),
    );
  }

  createEnded(inputs: Inputs, stage: "existing" | "failed"): void {
    const { urn } = inputs.info;
    this.byUrn.set(urn, { inputs, ...this.byUrn.get(urn), stage });
  }

  isHeldByOther(id: string, urn: string): boolean {
    return (this.holders.get(id) ?? urn) !== urn;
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

  replaces(urn: string, { id, state }: Stored, live: LiveSchedule | undefined, isRemoved: boolean): void {
    const entry = this.byUrn.get(urn);
    if (entry) entry.replacing = { id, number: state.number, live, isRemoved };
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

  /** A schedule is cancelled only if its resource has left the program, or if its replacement is known. */
  causeOfDelete({ id, state }: Stored): DeleteCause {
    const holder = this.byUrn.get(this.holders.get(id) ?? "");
    if (holder?.replacing) return { kind: "replaced", successor: holder.inputs };
    const unfinished = [...this.byUrn.values()].filter(({ stage }) => stage !== "existing");
    const waiting = unfinished.filter(({ stage }) => stage === "new").map(({ inputs }) => inputs);
    const isItself = ({ info }: Inputs): boolean => [info.urn, ...info.formerUrns].includes(state.urn);
    // If this delete passed, Pulumi would record that a resource which it has just created is gone.
    const isRecreated = holder?.stage === "existing" && isItself(holder.inputs) && waiting.length > 0;
    if (holder && holder.stage !== "failed" && !isRecreated) return { kind: "taken-over" };
    const successor = waiting.find(isItself);
    if (successor) return { kind: "replaced", successor };

    const isOnAccount = ({ args }: Inputs): boolean =>
      [state.account.id, state.account.number].includes(accountKeyOf(args));
    const doubt = (facts: string, cure: string): DeleteCause => ({
      kind: "doubtful",
      reason: `${state.number} was not cancelled, because ${facts}. ${cure}`,
      mayBeRepeated: waiting.some(isOnAccount),
    });
    // Pulumi deletes what has left the program only after every create.
    if (waiting[0]) {
      return doubt(
        `Pulumi is deleting it as part of the replacement of ${quoted(nameIn(waiting[0].info.urn))}, and not because it has left the program`,
        "Apply the program once with no replacement and no replaceWith, and then make the change.",
      );
    }
    const failed = holder ?? unfinished.find(({ inputs }) => isOnAccount(inputs));
    if (!failed) return { kind: "removed" };
    return doubt(
      `the new resource ${quoted(nameIn(failed.inputs.info.urn))} on the same account has failed, and may be this one under another name`,
      "Cure that failure, or remove this resource in a change of its own.",
    );
  }
}
