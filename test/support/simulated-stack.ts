import { Run } from "../../provider/lifecycle/run";
import { hostedProviders } from "../../provider/pulumi/host";
import { REAL_SYSTEM } from "../../provider/zuora/system";

/**
 * Calls the provider in this process, in the order that Pulumi's engine does. It takes milliseconds where the
 * engine takes seconds. The tests in test/engine hold the two to the same behaviour.
 *
 * A program is `{ name: payment(args, options) }`. Options: `aliases` (old names), `ignored` (paths as lists
 * of steps), `secrets` (field names) and `isRetained`.
 */

export const payment = (args, options = {}) => ({ type: "PaymentSchedule", args, ...options });
export const invoice = (args, options = {}) => ({ type: "InvoiceSchedule", args, ...options });

const SECRET_MARK = "4dabf18193072939515e22adb298388d";
const urnOf = (type, name) => `urn:pulumi:dev::billing::pulumi-nodejs:dynamic/zuora:${type}::${name}`;

/** What survives the trip through the engine: plain JSON, with secrets unwrapped. */
const viaEngine = (value) =>
  JSON.parse(JSON.stringify(value), (_key, inner) => (inner?.[SECRET_MARK] ? inner.value : inner));

export class SimulatedStack {
  /** By name: `{ type, id, inputs, outputs, isUnfinished, isPendingReplacement }`. Clear it to lose the state. */
  state = new Map();
  /** Every wait that the provider asked for, in milliseconds. None is really waited. */
  sleeps = [];

  constructor(zuora, { env, timing } = {}) {
    this.zuora = zuora;
    this.env = { ...env };
    this.timing = {
      timeoutMs: 20_000,
      firstBackoffMs: 500,
      quietMs: 1,
      sleep: async (ms) => void this.sleeps.push(ms),
      ...timing,
    };
    const clock = { ...REAL_SYSTEM.clock, sleep: (ms) => this.timing.sleep(ms) };
    this.system = { ...REAL_SYSTEM, clock, timing: this.timing };
  }

  outputs(name) {
    return this.state.get(name).outputs;
  }

  /** Options: `replace`, a list of names. */
  preview(program, options) {
    return this.operation((run) => this.deploy(run, program, { ...options, isPreview: true }));
  }

  /** Options: `replace`, and `refresh`. */
  up(program, options = {}) {
    return this.operation(async (run) => {
      if (options.refresh) await this.readAll(run);
      if (run.errors.length === 0) await this.deploy(run, program, { ...options, isPreview: false });
    });
  }

  refresh() {
    return this.operation((run) => this.readAll(run));
  }

  destroy() {
    return this.up({});
  }

  /** Resolves to `{ ops, errors, output, reports, requests, writes }`, and never rejects for a provider's error. */
  async operation(steps) {
    const [printed, reports, errors] = [[], {}, []];
    const start = this.zuora.requests.length;
    const run = new Run({
      config: () => undefined,
      env: { ...this.zuora.env, ...this.env },
      print: (text) => printed.push(text),
      system: this.system,
    });
    run.record = (entry) => void (entry.report && (reports[entry.report.name] = viaEngine(entry.report)));
    const context = { providers: hostedProviders(run), errors, ops: {}, reports };
    await steps(context);
    const requests = this.zuora.requests.slice(start);
    const writes = requests.filter(({ method, path }) => method !== "GET" && path !== "/oauth/token");
    return { ops: context.ops, errors, output: printed.join("\n"), reports, requests, writes };
  }

  async readAll({ providers, errors, ops }) {
    const read = async ([name, old]) => {
      const { props, inputs } = viaEngine(await providers[old.type].read(old.id, old.outputs));
      const { changes } = await providers[old.type].diff(old.id, props, old.inputs);
      this.state.set(name, { ...old, outputs: props, inputs: inputs ?? old.inputs, isUnfinished: false });
      ops[name] = changes ? "update" : "same";
    };
    await Promise.all(
      [...this.state].map((entry) => read(entry).catch(({ message }) => errors.push(message))),
    );
  }

  async deploy(context, program, { isPreview, replace = [] }) {
    const { providers, errors, ops, reports } = context;
    const fail = ({ message }) => void errors.push(message);
    const [kept, running] = [new Set(), []];
    for (const [name, news] of inputsOf(program, isPreview)) {
      if (errors.length > 0) break;
      const { type, aliases = [] } = program[name];
      const oldName = [name, ...aliases].find((candidate) => this.state.has(candidate));
      kept.add(name).add(oldName);
      const step = await this.stepFor(
        providers[type],
        this.state.get(oldName),
        news,
        replace.includes(name),
      ).catch(fail);
      if (!step) continue;
      ops[name] = step.op;
      if (!isPreview)
        running.push(this.perform(providers[type], { ...step, type, name, oldName }).catch(fail));
    }
    await Promise.all(running);
    if (errors.length > 0) return;
    const remove = async ([name, { type, id, outputs }]) => {
      ops[name] = "delete";
      if (isPreview)
        return void (reports[name] = viaEngine(await providers[type].describeRemoval(id, outputs)));
      await providers[type].delete(id, outputs);
      this.state.delete(name);
    };
    await Promise.all(
      [...this.state].filter(([name]) => !kept.has(name)).map((entry) => remove(entry).catch(fail)),
    );
  }

  async stepFor(provider, old, news, isForced) {
    const check = async (olds) => {
      const { inputs, failures } = await provider.check(olds, viaEngine(news));
      if (failures) throw new Error(failures[0].reason);
      return viaEngine(inputs);
    };
    if (!old || isForced) return { op: old ? "replace" : "create", inputs: await check({}) };
    const inputs = await check(old.inputs);
    const { changes, replaces } = await provider.diff(old.id, old.outputs, inputs);
    if (replaces?.length || old.isPendingReplacement) return { op: "replace", inputs: await check({}) };
    return { op: changes || old.isUnfinished ? "update" : "same", inputs };
  }

  async perform(provider, { op, type, name, oldName, inputs }) {
    const old = this.state.get(oldName);
    const save = (entry) => {
      this.state.delete(oldName);
      this.state.set(name, viaEngine({ type, inputs, ...entry }));
    };
    if (op === "same") return save({ id: old.id, outputs: old.outputs });
    if (op === "update")
      return save({ id: old.id, outputs: (await provider.update(old.id, old.outputs, inputs)).outs });
    if (op === "replace" && !old.isPendingReplacement) {
      await provider.delete(old.id, old.outputs);
      old.isPendingReplacement = true;
    }
    try {
      const { id, outs } = await provider.create(inputs);
      save({ id, outputs: outs });
    } catch (error) {
      if (error.id) save({ id: error.id, outputs: error.properties, isUnfinished: true });
      throw error;
    }
  }
}

/** The inputs that the resource classes would register. */
function inputsOf(program, isPreview) {
  const accountOf = ({ args }) => args.accountNumber ?? args.accountId ?? args.accountKey;
  return Object.entries(program).map(([name, resource]) => {
    const { type, args, aliases = [], ignored = [], secrets = [] } = resource;
    const peers = Object.values(program).filter((other) => other.type === type);
    const group = Math.floor(peers.indexOf(resource) / 99);
    const accounts = [group, group + 1]
      .map((n) => [...new Set(peers.slice(n * 99, n * 99 + 99).map(accountOf))].join())
      .filter(Boolean);
    const formerUrns = aliases.map((alias) => urnOf(type, alias));
    const envelope = {
      urn: urnOf(type, name),
      formerUrns,
      ignored,
      secrets,
      isPreview,
      isRetained: resource.isRetained,
      count: peers.length,
      accounts,
    };
    return [name, { ...args, __zuora: JSON.stringify(envelope) }];
  });
}
