import { historyOf } from "./history";
import { play } from "./play";
import { shrink, storyOf } from "./shrink";

/** One history in this many is played twice, to show that nothing but its seed decides it. */
const REPEAT_EVERY = 100;

/** Resolves to `{ histories, runs, writes, marks, failures }`, where `marks` counts histories by mark. */
export async function playSeeds(from, count) {
  const summary = { histories: count, runs: 0, writes: 0, marks: {}, failures: [] };
  for (let seed = from; seed < from + count; seed++) {
    const { violation, marks, counts, digest } = await play(historyOf(seed));
    summary.runs += counts.runs;
    summary.writes += counts.writes;
    for (const mark of marks) summary.marks[mark] = (summary.marks[mark] ?? 0) + 1;
    if (violation) summary.failures.push({ seed, ...violation });
    else if (seed % REPEAT_EVERY === 0 && (await play(historyOf(seed))).digest !== digest)
      summary.failures.push({
        seed,
        check: "not-deterministic",
        message: "two runs of it sent different requests",
      });
  }
  return summary;
}

export async function shrunkStory({ seed, check }) {
  return storyOf(await shrink(historyOf(seed), check));
}
