const SECRET_MARK = "4dabf18193072939515e22adb298388d";

/** What survives the trip through the engine: plain JSON, with secrets unwrapped. */
export function viaEngine(value) {
  const text = JSON.stringify(value);
  if (!text.includes(SECRET_MARK)) return JSON.parse(text);
  return JSON.parse(text, (_key, inner) => (inner?.[SECRET_MARK] ? inner.value : inner));
}

/** Ends a chain of steps that the engine has given up, or whose failure is already recorded. */
class Stopped extends Error {}

/**
 * One preview, update or refresh, in the order of Pulumi's engine: it plans one resource at a time, carries the
 * steps out in parallel, and deletes last. State is written after each step, as a checkpoint is.
 */
export class Deployment {
  /** By name: `same`, `create`, `update`, `replace` or `delete`. */
  ops = {};
  errors = [];
  /** The message for each resource that failed, by name. */
  failures = {};
  /** Every call to the provider: `{ name, method, args }`, with its `result` or `error` once it has one. */
  calls = [];
  answers = 0;
  /** The names whose steps have all been carried out. */
  finished = new Set();
  isCancelled = false;
  /**
   * If a replacement's delete fails under --continue-on-error, the engine never answers the program about that
   * resource, and waits until it is killed. These are the names that wait. Here the run ends as that kill would leave it.
   */
  unanswered = new Set();
  /** A killed process makes no further call and writes no state. */
  isKilled = false;

  /** `pace`, if given, is awaited before each call. */
  constructor({ providers, state, pace }) {
    Object.assign(this, { providers, state, pace });
  }

  async call(name, type, method, ...args) {
    if (this.pace) await this.pace();
    if (this.isKilled || (this.isCancelled && method !== "diff")) throw new Stopped();
    const call = { name, method, args };
    this.calls.push(call);
    try {
      call.result = viaEngine((await this.providers[type][method](...viaEngine(args))) ?? {});
    } catch (error) {
      call.error = error;
    }
    Object.assign(call, { callsBeforeAnswer: this.calls.length, answerNumber: this.answers++ });
    if (this.isKilled) throw new Stopped();
    if (call.error) throw call.error;
    return call.result;
  }

  fail(name, error, { cancels }) {
    if (error instanceof Stopped) return;
    this.errors.push(error.message);
    this.failures[name] = error.message;
    this.isCancelled ||= cancels;
  }

  async refresh() {
    const read = async (name, old) => {
      const { props, inputs } = await this.call(name, old.type, "read", old.id, old.outputs);
      const { changes } = await this.call(name, old.type, "diff", old.id, props, old.inputs);
      this.state.set(name, { ...old, outputs: props, inputs: inputs ?? old.inputs, isUnfinished: false });
      this.ops[name] = changes ? "update" : "same";
    };
    const present = [...this.state].filter(([, old]) => !old.isPendingReplacement);
    await Promise.all(
      present.map(([name, old]) =>
        read(name, old).catch((error) => this.fail(name, error, { cancels: false })),
      ),
    );
  }

  /** `inputs` has what each resource of `program` registers, by name. */
  async deploy(program, inputs, { isPreview, replace = [], target, continueOnError = false }) {
    Object.assign(this, { program, inputs, isPreview, replace, target, continueOnError });
    this.olds = new Map(this.state);
    /** The names in state that a resource of the program stands for. */
    this.kept = new Set();
    /** Resources whose delete is part of the replacement of one in their `replaceWith`. */
    this.deletedEarly = new Set();
    this.planning = Promise.resolve();
    const registrations = new Map();
    for (const [name, resource] of Object.entries(program)) {
      const earlier = dependenciesOf(resource).map((other) => registrations.get(other));
      registrations.set(
        name,
        earlier.length === 0 ? this.register(name) : Promise.all(earlier).then(() => this.register(name)),
      );
    }
    await Promise.all(registrations.values());
    if (!this.isCancelled && this.unanswered.size === 0) await this.deleteTheRest();
  }

  async register(name) {
    if (dependenciesOf(this.program[name]).some((other) => this.unanswered.has(other)))
      return void this.unanswered.add(name);
    const planned = this.planning
      .then(() => this.plan(name))
      .catch((error) => this.fail(name, error, { cancels: true }));
    this.planning = planned;
    const chain = await planned;
    if (!chain || dependenciesOf(this.program[name]).some((other) => !this.finished.has(other))) return;
    let current;
    try {
      for (const step of this.isPreview ? [] : chain) {
        current = step;
        await step.run();
      }
      this.finished.add(name);
    } catch (error) {
      if (this.continueOnError && current !== chain.at(-1)) this.unanswered.add(name);
      this.fail(current.name, error, { cancels: !this.continueOnError });
    }
  }

  /** Returns the resource's steps, each `{ name, run }`. */
  async plan(name) {
    if (this.isCancelled) return undefined;
    const { type, aliases = [], replaceWith = [], isProtected } = this.program[name];
    const oldName = [name, ...aliases].find((candidate) => this.olds.get(candidate)?.type === type);
    const old = this.olds.get(oldName);
    this.kept.add(oldName);
    if (this.target && !this.target.includes(name)) return [];

    const step = (op, ...runs) => {
      this.ops[name] = op;
      return runs.map((run) => ({ name, run }));
    };
    const isForced = this.replace.includes(name);
    const isRecreated = this.deletedEarly.has(oldName);
    let inputs = await this.check(name, !old || isForced || isRecreated ? {} : old.inputs);
    const create = () => this.create(name, oldName, inputs);
    if (!old || isRecreated) return step(old ? "replace" : "create", create);

    const follows = isForced || replaceWith.some((other) => this.ops[other] === "replace");
    const { changes, replaces = [] } = follows
      ? {}
      : await this.call(name, type, "diff", old.id, old.outputs, inputs);
    if (follows || replaces.length > 0 || old.isPendingReplacement) {
      if (isProtected && old.isProtected) throw new Error(`${name}: unable to replace a protected resource`);
      if (!isForced) inputs = await this.check(name, {});
      return [...this.deletesBefore(name, oldName), ...step("replace", create)];
    }
    const save = (outputs) => this.save(name, oldName, { id: old.id, inputs, outputs });
    if (!changes && !old.isUnfinished) return step("same", () => save(old.outputs));
    return step("update", async () =>
      save((await this.call(name, type, "update", old.id, old.outputs, inputs)).outs),
    );
  }

  async check(name, olds) {
    const { inputs, failures } = await this.call(
      name,
      this.program[name].type,
      "check",
      olds,
      this.inputs.get(name),
    );
    if (failures) throw new Error(failures[0].reason);
    return inputs;
  }

  /** What is to be replaced with a resource is deleted before it, and before the program has registered it. */
  deletesBefore(name, oldName) {
    const followers = [...this.olds.keys()].filter(
      (other) => this.olds.get(other).replaceWith?.includes(name) && !this.deletedEarly.has(other),
    );
    const present = (one) => !this.olds.get(one).isPendingReplacement;
    for (const follower of followers.filter(present)) this.deletedEarly.add(follower);
    return [...followers, oldName].filter(present).map((one) => ({
      name: one === oldName ? name : one,
      run: async () => {
        await this.delete(one);
        this.state.set(one, { ...this.olds.get(one), isPendingReplacement: true });
      },
    }));
  }

  async create(name, oldName, inputs) {
    try {
      const { id, outs } = await this.call(name, this.program[name].type, "create", inputs);
      this.save(name, oldName, { id, inputs, outputs: outs });
    } catch (error) {
      if (error.id)
        this.save(name, oldName, {
          id: error.id,
          inputs,
          outputs: viaEngine(error.properties),
          isUnfinished: true,
        });
      throw error;
    }
  }

  async delete(name) {
    const { type, id, outputs, isRetained, isPendingReplacement } = this.olds.get(name);
    if (this.isKilled || this.isCancelled) throw new Stopped();
    if (!isRetained && !isPendingReplacement) await this.call(name, type, "delete", id, outputs);
  }

  save(name, oldName, entry) {
    if (this.isKilled) throw new Stopped();
    const { type, isRetained, isProtected, dependsOn, replaceWith } = this.program[name];
    if (oldName !== name) this.state.delete(oldName);
    this.state.set(name, viaEngine({ type, isRetained, isProtected, dependsOn, replaceWith, ...entry }));
  }

  /** A resource goes after those that depend on it, and stays if one of them could not be deleted. */
  async deleteTheRest() {
    let left = [...this.olds.keys()].filter(
      (name) => !this.kept.has(name) && (!this.target || this.target.includes(name)),
    );
    for (const name of left) this.ops[name] = "delete";
    const isNeeded = (name, by) =>
      by.some((other) => dependenciesOf(this.olds.get(other) ?? {}).includes(name));
    const remove = async (name) => {
      if (this.olds.get(name).isProtected) throw new Error(`${name}: a protected resource cannot be deleted`);
      if (this.isPreview) return;
      await this.delete(name);
      // A resource of the other type may have taken the name.
      if (this.state.get(name)?.id === this.olds.get(name).id) this.state.delete(name);
    };
    for (;;) {
      const free = left.filter((name) => !isNeeded(name, [...left, ...Object.keys(this.failures)]));
      if (free.length === 0 || this.isCancelled) return;
      await Promise.all(
        free.map((name) =>
          remove(name).catch((error) => this.fail(name, error, { cancels: !this.continueOnError })),
        ),
      );
      left = left.filter((name) => !free.includes(name));
    }
  }
}

function dependenciesOf({ dependsOn = [], replaceWith = [] }) {
  return [...dependsOn, ...replaceWith];
}
