import { isDeepStrictEqual } from "node:util";
import { play } from "./play";

/** Shrinking stops after this many runs of Pulumi, each counted once for each resource, so that it ends in a minute or so. */
const MOST_RESOURCE_RUNS = 12_000;

const withoutKey = (object, key) =>
  Object.fromEntries(Object.entries(object).filter(([name]) => name !== key));

/** Ways to simplify a history, as functions, since each applies to what the ones before it have left. */
function* simplifications({ steps, resources, switches }) {
  for (const [list, members] of Object.entries({ resources, steps })) {
    for (let size = members.length; size >= 1; size >>>= 1) {
      for (let end = members.length; end > 0; end -= size) {
        const dropped = members.slice(Math.max(0, end - size), end);
        yield (history) => ({ ...history, [list]: history[list].filter((one) => !dropped.includes(one)) });
      }
    }
  }
  yield (history) => ({ ...history, switches: {} });
  for (const name of Object.keys(switches))
    yield (history) => ({ ...history, switches: withoutKey(history.switches, name) });
  for (const step of steps) {
    yield (history) => ({
      ...history,
      steps: history.steps.map((one) => (one === step ? { ...step, interference: "none" } : one)),
    });
  }
  yield (history) => ({ ...history, noticeDays: 0 });
  yield (history) => ({ ...history, timeZone: "UTC" });
}

/** The history with everything left out that the same check fails without. */
export async function shrink(history, check) {
  let budget = MOST_RESOURCE_RUNS;
  for (let earlier; earlier !== history;) {
    earlier = history;
    for (const simplify of simplifications(earlier)) {
      const candidate = simplify(history);
      if (budget <= 0 || isDeepStrictEqual(candidate, history)) continue;
      const { violation, counts } = await play(candidate);
      budget -= counts.runs * Math.max(1, candidate.resources.length);
      if (violation?.check === check) history = candidate;
    }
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
