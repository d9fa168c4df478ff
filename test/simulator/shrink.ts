import { play } from "./play";

function* simpler(history) {
  const { steps, resources, switches } = history;
  for (const list of ["steps", "resources"]) {
    const { length } = history[list];
    for (let size = length; size >= 1; size >>>= 1) {
      for (let start = length - size; start >= 0; start -= size)
        yield { ...history, [list]: history[list].toSpliced(start, size) };
    }
  }
  if (Object.keys(switches).length > 1) yield { ...history, switches: {} };
  for (const name of Object.keys(switches)) {
    const { [name]: dropped, ...rest } = switches;
    yield { ...history, switches: rest };
  }
  for (const [index, step] of steps.entries()) {
    if (step.interference !== "none")
      yield { ...history, steps: steps.with(index, { ...step, interference: "none" }) };
  }
  if (history.noticeDays !== 0) yield { ...history, noticeDays: 0 };
  if (history.timeZone !== "UTC") yield { ...history, timeZone: "UTC" };
  if (resources.length > 1) for (const seed of resources) yield { ...history, resources: [seed] };
}

/** The history with everything left out that the same check fails without. */
export async function shrink(history, check) {
  for (const candidate of simpler(history)) {
    if ((await play(candidate)).violation?.check === check) return shrink(candidate, check);
  }
  return history;
}

/** What happened in a history, for a person to read. */
export async function storyOf(history) {
  const journal = [];
  const { violation } = await play(history, { journal });
  return [
    ...journal,
    "",
    violation ? `WRONG (${violation.check}): ${violation.message}` : "Nothing went wrong.",
  ].join("\n");
}
