import { Run } from "../../provider/lifecycle/run";
import { hostedProviders } from "../../provider/pulumi/host";
import { REAL_SYSTEM } from "../../provider/zuora/system";
import { Deployment, viaEngine } from "./deployment";
import { inputsOf } from "./registration";

export { invoice, payment } from "./registration";

/**
 * Calls the provider in this process, in the order that Pulumi's engine does. It takes milliseconds where the
 * engine takes seconds. test/simulator/real-engine.test.ts holds the two to the same calls.
 *
 * A program is `{ name: payment(args, options) }`. Options: `aliases` (old names), `ignored` (paths as lists of
 * steps), `secrets` (field names), `isRetained`, `isProtected`, and `dependsOn` and `replaceWith` (earlier names).
 */
export class SimulatedStack {
  /** Set it for `pulumi stack rename`. */
  stackName = "dev";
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

  /** Options: `replace` and `target`, which are lists of names. */
  preview(program, options) {
    return this.operation(async (deployment, reports) => {
      await deployment.deploy(program, inputsOf(program, this.stackName, true), {
        ...options,
        isPreview: true,
      });
      await this.describeRemovals(deployment, reports);
    });
  }

  /** Options: those of a preview, `refresh` and `continueOnError`. */
  up(program, options = {}) {
    return this.operation(async (deployment) => {
      if (options.refresh) await deployment.refresh();
      if (deployment.errors.length > 0) return;
      await deployment.deploy(program, inputsOf(program, this.stackName, false), {
        ...options,
        isPreview: false,
      });
    });
  }

  refresh() {
    return this.operation((deployment) => deployment.refresh());
  }

  destroy(options) {
    return this.up({}, options);
  }

  /** Ends the operation in progress as SIGKILL does. It resolves at once, with the state of its last checkpoint. */
  kill() {
    this.killCurrent();
  }

  /**
   * Resolves to `{ ops, errors, failures, finished, calls, isKilled, hangs, output, reports, requests, writes }`, and
   * never rejects for a provider's error.
   */
  async operation(steps) {
    const [printed, reports] = [[], {}];
    const start = this.zuora.requests.length;
    const run = new Run({
      config: () => undefined,
      env: { ...this.zuora.env, ...this.env },
      print: (text) => printed.push(text),
      system: silentWhen(() => deployment.isKilled, this.system),
    });
    run.record = (entry) => void (entry.report && (reports[entry.report.name] = viaEngine(entry.report)));
    const deployment = new Deployment({
      providers: hostedProviders(run),
      state: this.state,
      pace: this.pace,
    });
    await new Promise((resolve, reject) => {
      this.killCurrent = () => resolve((deployment.isKilled = true));
      steps(deployment, reports).then(resolve, reject);
    });
    const { ops, errors, failures, finished, calls, isKilled } = deployment;
    const requests = this.zuora.requests.slice(start);
    const writes = requests.filter(({ method, path }) => method !== "GET" && path !== "/oauth/token");
    return {
      ops,
      errors,
      failures,
      finished,
      calls,
      isKilled,
      hangs: deployment.unanswered.size > 0,
      output: printed.join("\n"),
      reports,
      requests,
      writes,
    };
  }

  /** The engine shows nothing of a removal. `zuora-schedules plan` asks the provider, as this does. */
  async describeRemovals(deployment, reports) {
    const describe = async ([name, { type, id, outputs }]) => {
      try {
        reports[name] = viaEngine(await deployment.providers[type].describeRemoval(id, outputs));
      } catch (error) {
        deployment.fail(name, error, { cancels: false });
      }
    };
    const removed = [...this.state].filter(
      ([name, { isRetained }]) => deployment.ops[name] === "delete" && !isRetained,
    );
    await Promise.all(removed.map(describe));
  }
}

/** The provider of a killed run is still in this process, and would otherwise go on writing. */
function silentWhen(isKilled, system) {
  const transport = (baseUrl) => {
    const send = system.transport(baseUrl);
    return (...args) => (isKilled() ? new Promise(() => undefined) : send(...args));
  };
  return { ...system, transport };
}
