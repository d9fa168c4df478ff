import { followAdvice, reachRest } from "./advice/progress";
import { literal } from "./journal";
import { Violation } from "./oracle/violation";
import { Random } from "./random";
import { Simulation } from "./simulation";
import { declareAgreement } from "./steps/declarations";
import { mistake } from "./steps/mistakes";
import { acceptZuora, editProgram } from "./steps/program-edits";
import { changeResources } from "./steps/resource-changes";
import { apply, applyReviewed, destroy, refresh, review, start, upWithFlags, wait } from "./steps/runs";
import { changeState } from "./steps/state-changes";
import { editInZuora } from "./steps/zuora-edits";

const STEPS = {
  start,
  editProgram,
  acceptZuora,
  changeResources,
  editInZuora,
  wait,
  apply,
  upWithFlags,
  followAdvice,
  changeState,
  review,
  applyReviewed,
  refresh,
  destroy,
  mistake,
};

/** Runs a history. Resolves to `{ violation, marks, counts, digest }`. `options` are those of a `Simulation`. */
export async function play(history, options) {
  const sim = new Simulation(history, options);
  const { switches, timeZone, noticeDays } = history;
  sim.log(
    () => `a tenant in ${timeZone}, with noticeDays ${noticeDays} and the switches ${literal(switches)}`,
  );
  let violation;
  try {
    for (const seed of history.resources) declareAgreement(sim, new Random(seed));
    for (const step of history.steps) {
      sim.random = new Random(step.seed);
      await STEPS[step.kind](sim, sim.random, step);
      sim.logTenant();
    }
    sim.random = new Random(history.seed + 1);
    if (!options?.skipsRest) await reachRest(sim, sim.random);
  } catch (error) {
    violation =
      error instanceof Violation
        ? { check: error.check, message: error.message }
        : { check: "simulator-error", message: error.stack };
  }
  await sim.zuora.close().catch((error) => (violation = { check: "emulator-error", message: error.stack }));
  return { violation, marks: sim.marks, counts: sim.counts, digest: sim.digest };
}
