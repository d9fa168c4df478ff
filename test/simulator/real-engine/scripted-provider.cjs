// Loaded into the engine's provider process, where it takes the provider's place. It notes each call, and gives the
// answer that the provider gave the stand-in.
const { appendFileSync, readFileSync } = require("node:fs");
const Module = require("node:module");
const { setTimeout: sleep } = require("node:timers/promises");

const PATIENCE_MS = 10_000;
/** Long enough for the engine to have acted on a failure. */
const CANCELLING_MS = 500;
const folder = process.env.SCRIPTED_PROVIDER_FOLDER;
let script;

/** A check and a create name their resource, and the other calls a schedule's id. */
function subjectOf(method, args) {
  return ["check", "create"].includes(method) ? JSON.parse(args.at(-1).__zuora).urn : args[0];
}

async function until(condition) {
  for (let waited = 0; waited < PATIENCE_MS && !condition(); waited += 20) await sleep(20);
}

async function answer(method, args) {
  script ??= JSON.parse(readFileSync(`${folder}/script.json`, "utf8"));
  appendFileSync(`${folder}/calls.jsonl`, `${JSON.stringify({ method, args })}\n`);
  const call = script.find(
    (one) =>
      !one.hasArrived && one.method === method && subjectOf(method, one.args) === subjectOf(method, args),
  );
  if (!call) throw new Error("The stand-in made no such call.");
  call.hasArrived = true;

  // What the engine still starts after a failure is a race. Holding answers back decides it as in the stand-in.
  const isFailure = (one) => one.error || one.result.failures;
  const earlierFailures = script.filter((one) => isFailure(one) && one.answerNumber < call.answerNumber);
  await until(() => earlierFailures.every((one) => Date.now() > one.answeredAt + CANCELLING_MS));
  if (isFailure(call))
    await until(() => script.slice(0, call.callsBeforeAnswer).every((one) => one.hasArrived));
  call.answeredAt = Date.now();
  if (!call.error) return call.result;
  const properties = call.error.id && { ...call.error.properties, __provider: args[0].__provider };
  throw Object.assign(new Error(call.error.message), call.error, { properties });
}

const provider = Object.fromEntries(
  ["check", "diff", "create", "read", "update", "delete"].map((method) => [
    method,
    (...args) => answer(method, args),
  ]),
);

const load = Module._load;
Module._load = function (request, ...rest) {
  return request === "pulumi-zuora-schedules/provider"
    ? { providerFor: () => provider }
    : load.call(this, request, ...rest);
};
