import { play } from "../play";
import { differencesFromRealEngine } from "./replay";

/**
 * Plays a history, and repeats its runs on the real engine. Kills are left out, since one cannot be aimed there, and
 * so are all previews but the last, which add seconds and nothing new. It ends before a run that would hang.
 */
export async function compareWithRealEngine(history) {
  const steps = history.steps.map((step) =>
    step.interference === "kill" ? { ...step, interference: "none" } : step,
  );
  const all = [];
  await play(
    { ...history, resources: history.resources.slice(0, 5), steps },
    { onRun: (run) => all.push(run), skipsRest: true },
  );
  const hanging = all.findIndex(({ result }) => result.hangs);
  if (hanging !== -1) all.length = hanging;
  const preview = all.findLast(({ operation }) => operation === "preview");
  const runs = all.filter((run) => run.operation !== "preview" || run === preview);
  const calls = runs.reduce((count, { result }) => count + result.calls.length, 0);
  return { runs: runs.length, calls, differences: await differencesFromRealEngine(runs) };
}
