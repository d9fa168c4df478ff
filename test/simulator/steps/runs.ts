import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { APPROVALS_FILE_VARIABLE, fingerprint } from "../../../provider/core/review";
import { plusDays } from "../calendar";
import { hasFixedArguments } from "../oracle/ownership";
import { editInZuora } from "./zuora-edits";

// Runs of Pulumi, and the time between them.

const aWrite = (random) => Number(random.weighted({ 1: 5, 2: 3, 3: 1.5, 4: 1, 6: 0.5 }));

function interferenceOf(sim, random, kind) {
  const during = (isByPerson, action) => ({ beforeWrite: { number: aWrite(random), isByPerson, action } });
  return {
    none: () => undefined,
    kill: () => ({ killAfterWrite: aWrite(random) }),
    faults: () => ({
      faults: { kinds: sim.history.faultKinds, rate: random.pick([0.3, 0.6]), isLasting: random.chance(0.3) },
    }),
    person: () => during(true, () => editInZuora(sim, random)),
    paymentRun: () => during(false, () => sim.advanceTo(`${plusDays(sim.today, 1)}T00:30`)),
  }[kind]();
}

/** The first update. Its previews are much the same in every history, so most do without. */
export async function start(sim, random, step) {
  if (random.chance(0.15)) return apply(sim, random, step);
  await sim.up(
    {},
    {
      isLeftUnchecked: true,
      interference: interferenceOf(sim, random, random.chance(0.4) ? step.interference : "none"),
    },
  );
}

/** A preview, and the update. One that has nothing to do, or that the preview refused, is run only now and then. */
export async function apply(sim, random, { interference }) {
  const preview = await sim.preview();
  const hasWork = preview.errors.length === 0 && Object.values(preview.ops).some((op) => op !== "same");
  if (!hasWork && random.chance(0.8)) return;
  const options = random.chance(0.1) ? { refresh: true } : {};
  await sim.up(options, { preview, interference: interferenceOf(sim, random, interference) });
}

export async function upWithFlags(sim, random, { interference }) {
  const declarations = [...sim.declarations.values()];
  const some = (names) => random.shuffled(names).slice(0, random.between(1, 2));
  const names = declarations.map(({ name }) => name);
  // The manual rules out splitting a rename over runs, and the engine refuses to leave out a dependency.
  const removed = [...sim.stack.state]
    .filter(([, { id }]) => !sim.declarations.has(sim.oracle.ownership.tagOf(id)))
    .map(([name]) => name);
  const hasDependencies = [...declarations, ...sim.stack.state.values()].some(
    (one) => one.replaceWith ?? one.dependsOn,
  );
  // Under --replace with retainOnDelete, Pulumi tells a provider nothing of the schedule that it leaves running.
  const isReplaceable = ({ name, args, isRetained }) => {
    const entry = sim.stack.state.get(name);
    const schedule = sim.oracle.schedules().get(entry?.id);
    return entry && (!schedule || !(isRetained || entry.isRetained) || hasFixedArguments(schedule, args));
  };
  const options = {
    ...(random.chance(0.5) && { continueOnError: true }),
    ...(random.chance(0.25) && { replace: some(declarations.filter(isReplaceable).map(({ name }) => name)) }),
  };
  if (!options.replace && !hasDependencies && random.chance(0.4))
    options.target = some([...names, ...removed]);
  await sim.up(options, { interference: interferenceOf(sim, random, interference) });
}

export async function destroy(sim, random, { interference }) {
  await sim.up({}, { declarations: new Map(), interference: interferenceOf(sim, random, interference) });
}

export async function refresh(sim, random, { interference }) {
  await sim.refresh(interference === "faults" ? interferenceOf(sim, random, interference) : undefined);
}

export async function review(sim) {
  const preview = await sim.preview();
  if (preview.errors.length > 0) return;
  sim.plans.push({ declarations: new Map(sim.declarations), preview });
  sim.log(() => `that is reviewed as plan ${sim.plans.length}`);
}

/**
 * Checks out a plan's program and applies it, however old it is. `zuora-schedules apply` would plan again first.
 * That is left out, so that the provider's own check of each change against the plan has to hold alone.
 */
export async function applyReviewed(sim, random, { interference }) {
  const plan = random.pick(sim.plans);
  if (!plan) return review(sim);
  sim.log(() => `plan ${sim.plans.indexOf(plan) + 1} is checked out`);
  sim.declarations = new Map(plan.declarations);
  const folder = mkdtempSync(path.join(tmpdir(), "zuora-simulator-"));
  const file = (sim.stack.env[APPROVALS_FILE_VARIABLE] = path.join(folder, "approvals.json"));
  try {
    writeFileSync(file, JSON.stringify(Object.values(plan.preview.reports).map(fingerprint)));
    await sim.up(
      {},
      { preview: plan.preview, isReviewed: true, interference: interferenceOf(sim, random, interference) },
    );
  } finally {
    delete sim.stack.env[APPROVALS_FILE_VARIABLE];
    rmSync(folder, { recursive: true });
  }
}

/** Often to just before or after the next charge, where most can go wrong. */
export function wait(sim, random) {
  const charges = [...sim.oracle.schedules().values()].flatMap((schedule) => schedule.charges);
  const [next] = charges
    .flatMap(({ isPending, date }) => (isPending && date > plusDays(sim.today, 1) ? date : []))
    .sort();
  const day =
    next && random.chance(0.6)
      ? plusDays(next, random.pick([-1, -1, 0, 1, 5]))
      : plusDays(sim.today, random.between(1, 60));
  sim.advanceTo(`${day}T${random.pick(["08:00", "22:00"])}`);
}
