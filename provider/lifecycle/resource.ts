import type { JsonObject } from "../core/json";
import type { Source } from "../core/source";
import type { Tenant } from "../core/tenant";
import type { Remote } from "../remote/remote";
import type { ItemRecord } from "../rules/plan";
import type { Declaration, Rules } from "../rules/rules";
import type { Account } from "../zuora/accounts";
import type { ReadAheadHint } from "../zuora/read-ahead";
import { Run } from "./run";

/** What Pulumi does not tell a dynamic provider, and the resource classes do. */
export interface ResourceInfo {
  urn: string;
  /** The names of the fields that hold a secret. */
  secrets: string[];
  /** `ignoreChanges`, with each path split into its parts. */
  ignored: string[][];
  formerUrns: string[];
  isPreview: boolean;
  /** `retainOnDelete`, as far as the resource's own options show it. */
  isRetained: boolean;
  /** Another resource of its type names the same account. */
  sharesAccount: boolean;
  /** The declaration's items are in the program's order, which Pulumi's stored form loses. */
  hasItemOrder?: boolean;
  source?: Source;
  hint: ReadAheadHint;
}

/** The part that outlasts the run. */
export type StoredInfo = Pick<ResourceInfo, "urn" | "secrets" | "ignored">;

/** A resource as the program declares it in this run. */
export interface Inputs {
  info: ResourceInfo;
  /** In the form that `check` gives them. */
  args: JsonObject;
  /** Absent while a value that a plan needs is unknown. */
  declaration?: Declaration;
}

export type Resource = Required<Inputs>;

/** What the last apply left in a resource's outputs. Only an apply changes it. */
export interface StoredState extends StoredInfo {
  tenant: Tenant;
  account: Account;
  number: string;
  args: JsonObject;
  /** Absent when the first apply failed halfway, so that `args` is not yet what Zuora holds. */
  record?: ItemRecord;
  /** A repair that Zuora rejected. It is a notice until the difference changes, not a failure on every run. */
  refusedRepair?: { hash: string; reason: string };
}

/** A resource as Pulumi's state has it. */
export interface Stored {
  id: string;
  outputs: JsonObject;
  state: StoredState;
}

/** What the steps of the lifecycle work with, for one kind of schedule. */
export interface Services {
  run: Run;
  rules: Rules;
  remote: Remote;
}

/** For when no program runs. */
export function storedInfo({ urn, secrets, ignored }: StoredState): ResourceInfo {
  return {
    urn,
    secrets,
    ignored,
    formerUrns: [],
    isPreview: false,
    isRetained: false,
    sharesAccount: false,
    hint: { count: 1, groups: [] },
  };
}

export function storedPart({ urn, secrets, ignored }: StoredInfo): StoredInfo {
  return { urn, secrets, ignored };
}
