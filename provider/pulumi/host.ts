import { isDeepStrictEqual } from "node:util";
import { refuseIfAny } from "../core/errors";
import type { JsonObject } from "../core/json";
import { pathParts, type ResourceType } from "../core/pulumi";
import type { LedgerItem, ScheduleReport } from "../core/report";
import { Lifecycle, type Difference } from "../lifecycle/lifecycle";
import { inspect, refresh, type Inspection } from "../lifecycle/refresh";
import { ledgerOf, planRemoval } from "../lifecycle/remove";
import type { Inputs, Services } from "../lifecycle/resource";
import { Run } from "../lifecycle/run";
import { InvoiceRemote } from "../remote/invoice/remote";
import { PaymentRemote } from "../remote/payment/remote";
import type { Remote } from "../remote/remote";
import type { Zuora } from "../remote/zuora";
import { invoiceRules } from "../rules/invoice/rules";
import { paymentRules } from "../rules/payment/rules";
import type { Call } from "../rules/plan";
import type { Declaration, LiveSchedule, Rules } from "../rules/rules";
import { shownError } from "./failures";
import { HIDDEN_INPUT, readInputs, withHiddenInput } from "./hidden-input";
import { applyIgnoreChanges } from "./ignore-changes";
import { readStored, withState } from "./stored-state";

/** The methods that Pulumi's host for dynamic providers calls, and those that `gitops/` adds. */
export interface HostedProvider {
  check(
    olds: JsonObject,
    news: JsonObject,
  ): Promise<{ inputs?: JsonObject; failures?: { property: string; reason: string }[] }>;
  diff(
    id: string,
    outputs: JsonObject,
    inputs: JsonObject,
    ignoreChanges?: string[],
  ): Promise<Difference & { deleteBeforeReplace?: boolean }>;
  create(inputs: JsonObject): Promise<{ id: string; outs: JsonObject }>;
  read(id: string, outputs: JsonObject): Promise<{ id: string; props: JsonObject; inputs?: JsonObject }>;
  update(id: string, outputs: JsonObject, inputs: JsonObject): Promise<{ outs: JsonObject }>;
  delete(id: string, outputs: JsonObject): Promise<void>;
  /** What `delete` would do. A preview never calls it. */
  describeRemoval(id: string, outputs: JsonObject): Promise<ScheduleReport>;
  ledgerOf(id: string): Promise<LedgerItem[]>;
  /** Reads in bulk where it can, if many are asked for at once. */
  inspect(id: string, outputs: JsonObject): Promise<Inspection>;
}

export function hostedProviders(run: Run): Record<ResourceType, HostedProvider> {
  return {
    PaymentSchedule: hosted(servicesFor(run, paymentRules, (zuora) => new PaymentRemote(zuora))),
    InvoiceSchedule: hosted(servicesFor(run, invoiceRules, (zuora) => new InvoiceRemote(zuora))),
  };
}

/** The remote is made on first use, so that bad arguments are reported even with no credentials. */
function servicesFor<D extends Declaration, Live extends LiveSchedule, C extends Call>(
  run: Run,
  rules: Rules<D, Live, C>,
  connect: (zuora: Zuora) => Remote<D, Live, C>,
): Services {
  let remote: Remote | undefined;
  return {
    run,
    rules,
    get remote() {
      return (remote ??= connect(run.zuora));
    },
  };
}

/** Translates between Pulumi's property bags and the lifecycle. */
function hosted(services: Services): HostedProvider {
  const { run } = services;
  const lifecycle = new Lifecycle(services);
  const guarded = async <T>(
    inputs: JsonObject | undefined,
    outputs: JsonObject | undefined,
    work: () => Promise<T>,
  ): Promise<T> => {
    try {
      return await work();
    } catch (error) {
      throw shownError(run, error, inputs, outputs);
    }
  };

  return {
    check: async (olds, news) => {
      const isNew = Object.keys(olds).length === 0;
      try {
        const inputs = checkedInputs(services.rules, olds, news);
        await lifecycle.check(inputs, isNew);
        return { inputs: withHiddenInput(inputs.args, inputs.info) };
      } catch (error) {
        const [reason, given] = [shownError(run, error, news).message, readInputs(news)];
        if (isNew) run.seen.createEnded(given, "failed");
        // Pulumi prints a failure once, under its resource, and stops.
        if (!run.collectsProblems || !given.info.isPreview) return { failures: [{ property: "", reason }] };
        return { inputs: isNew ? withHiddenInput({}, given.info) : olds };
      }
    },
    diff: (id, outputs, inputs, ignoreChanges = []) =>
      guarded(inputs, outputs, async () => {
        const [previous, given] = [readStored(id, outputs), readInputs(inputs)];
        if (run.isKnownUnchanged(given.info.urn) && isDeepStrictEqual(given.args, previous.state.args)) {
          run.seen.claim(id, given.info.urn, previous.state.number);
          return { changes: false };
        }
        const { changes, replaces } = await lifecycle.diff(previous, given, ignoreChanges.map(pathParts));
        // The list must not be empty, and a change of kind has no argument of its own.
        return replaces
          ? { changes, replaces: [...replaces, HIDDEN_INPUT], deleteBeforeReplace: true }
          : { changes };
      }).catch((error: unknown) => {
        if (run.collectsProblems && run.seen.entryOf(readInputs(inputs).info.urn)?.inputs.info.isPreview)
          return { changes: false };
        throw error;
      }),
    create: (inputs) =>
      guarded(inputs, undefined, async () => {
        const created = await lifecycle.create(readInputs(inputs));
        return { id: created.id, outs: withState(created) };
      }),
    read: (id, previous) =>
      guarded(undefined, previous, async () => {
        const stored = readStored(id, previous);
        const { state } = stored;
        const { outputs, args } = await refresh(services, stored);
        // Zuora's values would enter the inputs in the clear, so a resource with secrets keeps its inputs.
        const isShown = state.secrets.length === 0 && state.record !== undefined;
        return {
          id,
          props: withState({ outputs, state }, previous),
          inputs: isShown ? withHiddenInput(args, state) : undefined,
        };
      }),
    update: (id, outputs, inputs) =>
      guarded(inputs, outputs, async () => ({
        outs: withState(await lifecycle.update(readStored(id, outputs), readInputs(inputs))),
      })),
    delete: (id, outputs) => guarded(undefined, outputs, () => lifecycle.delete(readStored(id, outputs))),
    ledgerOf: (id) => ledgerOf(services, id),
    inspect: (id, outputs) => guarded(undefined, outputs, () => inspect(services, readStored(id, outputs))),
    describeRemoval: (id, outputs) =>
      guarded(undefined, outputs, async () => (await planRemoval(services, readStored(id, outputs))).report),
  };
}

function checkedInputs(rules: Rules, olds: JsonObject, news: JsonObject): Inputs {
  const { info, args: given } = readInputs(news);
  const { value, problems } = rules.parse(given);
  refuseIfAny(problems);
  const { args, ignored } = applyIgnoreChanges(rules.itemsName, given, olds, info.ignored);
  const hasItemOrder = Array.isArray(given[rules.itemsName]) && !ignored.some((path) => path.join() === "*");
  return {
    info: { ...info, ignored, hasItemOrder },
    args,
    declaration: ignored.length > 0 ? rules.parse(args).value : value,
  };
}
