import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import * as zuora from "../../../sdk";
import { createLocalStack } from "../../../tools/local-stack";
import { urnOf } from "../../support/registration";
import { flagsText, literal } from "../journal";

const PATIENCE_MS = 10_000;

/**
 * Repeats runs of the stand-in on the real engine, with the real resource classes, and compares the calls that reach
 * the provider, arguments included. `runs` are what a simulation's `onRun` sees. Resolves to the differences.
 */
export async function differencesFromRealEngine(runs) {
  const folder = mkdtempSync(path.join(tmpdir(), "zuora-replay-"));
  const env = {
    SCRIPTED_PROVIDER_FOLDER: folder,
    NODE_OPTIONS: `--require ${JSON.stringify(path.join(__dirname, "scripted-provider.cjs"))}`,
  };
  const { stack, dispose } = await createLocalStack({ program: async () => {}, env });
  try {
    const replay = new Replay(stack, folder);
    for (const [index, run] of runs.entries()) {
      const differences = await replay.repeat(run);
      // From here on the two states differ, and so would every call.
      if (differences.length > 0)
        return differences.map(
          (text) => `run ${index + 1}, ${run.operation}${flagsText(run.options)}: ${text}`,
        );
    }
    return [];
  } finally {
    await dispose();
    rmSync(folder, { recursive: true });
  }
}

class Replay {
  /** The stand-in's state after the last run, and the engine's own form of each entry that it has had. */
  state = new Map();
  stored = new Map();
  stackName = "dev";

  constructor(stack, folder) {
    Object.assign(this, { stack, folder });
  }

  async repeat({ operation, program, options, before, result, state }) {
    await this.restore(before);
    const script = result.calls.map(({ error, ...call }) => ({
      ...call,
      error: error && { ...error, message: error.message },
    }));
    writeFileSync(path.join(this.folder, "script.json"), JSON.stringify(script));
    writeFileSync(path.join(this.folder, "calls.jsonl"), "");
    const urns = (names) =>
      names?.map((name) => urnOf(this.stackName, (program[name] ?? before.state.get(name)).type, name));
    const flags = { ...options, target: urns(options.target), replace: urns(options.replace), parallel: 100 };
    const failure = await this.stack[operation]({
      ...flags,
      program: async () => declare(program, (name) => this.turnOf(name, result.calls)),
    }).then(
      () => undefined,
      (error) => error,
    );

    const differences = callDifferences(result.calls, this.engineCalls());
    // A removal that the stand-in could not describe is no failure of the engine's preview.
    const hasFailed = Object.keys(result.failures).some((name) => operation !== "preview" || name in program);
    if (hasFailed !== Boolean(failure))
      differences.push(`only ${failure ? `the engine failed: ${failure.message}` : "the stand-in failed"}`);
    if (operation !== "preview") differences.push(...(await this.stateDifferences(state)));
    return differences;
  }

  /** Pulumi registers resources in no fixed order. Each is held back until the one that the stand-in checked before it. */
  async turnOf(name, calls) {
    const order = [...new Set(calls.filter(({ method }) => method === "check").map((call) => call.name))];
    const previous = order.includes(name) ? order[order.indexOf(name) - 1] : order.at(-1);
    const hasCome = () =>
      this.engineCalls().some((call) => call.method === "check" && subjectOf(comparable(call)) === previous);
    for (let waited = 0; previous && waited < PATIENCE_MS && !hasCome(); waited += 20) await sleep(20);
  }

  engineCalls() {
    const lines = readFileSync(path.join(this.folder, "calls.jsonl"), "utf8").split("\n").slice(0, -1);
    return lines.map((line) => JSON.parse(line));
  }

  async stateDifferences(state) {
    this.exported = await this.stack.exportStack();
    const resources = new Map(
      (this.exported.deployment.resources ?? [])
        .filter(isSchedule)
        .map((one) => [one.urn.split("::").at(-1), one]),
    );
    for (const [name, entry] of state) this.stored.set(entry, resources.get(name));
    this.state = state;
    const standIn = [...state]
      .map(([name, one]) => literal([name, one.id, !!one.isPendingReplacement, !!one.isUnfinished]))
      .sort();
    const engine = [...resources]
      .map(([name, one]) => literal([name, one.id, !!one.pendingReplacement, !!one.initErrors]))
      .sort();
    return isDeepStrictEqual(standIn, engine)
      ? []
      : [`the stand-in's state is ${standIn}, and the engine's ${engine}`];
  }

  /** Does to the engine's stack what the history did to the stand-in's since the last run. */
  async restore({ state, stackName }) {
    if (stackName !== this.stackName) {
      await this.stack.rename({ stackName });
      this.stack.name = this.stackName = stackName;
    }
    if (isDeepStrictEqual(state, this.state)) return;
    const { version, deployment } = await this.stack.exportStack();
    const others = deployment.resources.filter((one) => !isSchedule(one));
    const renamed = (text) => text.replace(/(?<!\\)"urn:pulumi:[^:]+::/g, `"urn:pulumi:${stackName}::`);
    const kept = [...state.values()].map((entry) =>
      JSON.parse(renamed(JSON.stringify(this.stored.get(entry)))),
    );
    const urns = new Set(kept.map(({ urn }) => urn));
    const provider = kept.length > 0 && others.find(({ type }) => type.startsWith("pulumi:providers:"));
    const resources = kept
      .map((one) => ({
        ...one,
        provider: `${provider.urn}::${provider.id}`,
        dependencies: one.dependencies?.filter((urn) => urns.has(urn)),
      }))
      .sort((a, b) => (a.dependencies?.length ?? 0) - (b.dependencies?.length ?? 0));
    await this.stack.importStack({
      version,
      deployment: { ...deployment, resources: [...others, ...resources] },
    });
    this.state = state;
  }
}

const isSchedule = ({ type }) => type.includes("zuora");

function declare(program, turnOf) {
  const resources = {};
  for (const [name, resource] of Object.entries(program)) {
    const { type, args, aliases = [], isRetained, isProtected, dependsOn = [], replaceWith } = resource;
    resources[name] = new zuora[type](name, args, {
      aliases: aliases.map((alias) => ({ name: alias })),
      retainOnDelete: isRetained,
      protect: isProtected,
      // The classes drop this option, so only a transformation can give it.
      transformations: replaceWith && [
        ({ props, opts }) => ({
          props,
          opts: { ...opts, replaceWith: replaceWith.map((other) => resources[other]) },
        }),
      ],
      dependsOn: turnOf(name).then(() => dependsOn.map((other) => resources[other])),
    });
  }
}

/** Without the stub that the host adds, and with the hidden input parsed, so that the order of its keys is no difference. */
function comparable({ method, args }) {
  const plain = (value) => {
    if (typeof value !== "object") return value;
    const { __provider, __zuora, ...rest } = value;
    return __zuora === undefined ? rest : { ...rest, __zuora: JSON.parse(__zuora) };
  };
  return { method, args: args.map(plain) };
}

const subjectOf = ({ method, args }) =>
  (["check", "create"].includes(method)
    ? args.at(-1)
    : ["diff", "update"].includes(method)
      ? args[2]
      : undefined
  )?.__zuora.urn
    .split("::")
    .at(-1) ?? args[0];

/** Steps run in parallel, so the order counts only among one resource's calls, and for what comes before a delete. */
function callDifferences(standInCalls, engineCalls) {
  const [standIn, engine] = [standInCalls, engineCalls].map((calls) => calls.map(comparable));
  const differences = [];
  for (const subject of new Set([...standIn, ...engine].map(subjectOf))) {
    const [expected, actual] = [standIn, engine].map((calls) =>
      calls.filter((call) => subjectOf(call) === subject),
    );
    const methods = (calls) => calls.map(({ method }) => method).join(", ") || "nothing";
    const position = expected.findIndex((call, index) => !isDeepStrictEqual(call, actual[index]));
    if (methods(expected) !== methods(actual))
      differences.push(
        `for ${subject} the stand-in calls ${methods(expected)}, and the engine ${methods(actual)}`,
      );
    else if (position !== -1)
      differences.push(
        `the stand-in sends ${literal(expected[position])}, and the engine ${literal(actual[position])}`,
      );
  }
  const ownerOf = new Map(
    standInCalls.filter(({ method }) => method === "delete").map(({ name, args }) => [args[0], name]),
  );
  for (const [id, name] of differences.length === 0 ? ownerOf : []) {
    const [expected, actual] = [standIn, engine].map((calls) => {
      const earlier = calls.slice(
        0,
        calls.findIndex((call) => call.method === "delete" && call.args[0] === id),
      );
      const isLast = !calls.some((call) => call.method === "check" && subjectOf(call) === name);
      return earlier.filter(
        (call) => call.method !== "delete" && call.method !== "read" && (isLast || subjectOf(call) === name),
      ).length;
    });
    if (expected !== actual)
      differences.push(
        `the delete of ${name} follows ${expected} calls in the stand-in, and ${actual} in the engine`,
      );
  }
  return differences;
}
