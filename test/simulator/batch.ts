import { historyOf } from "./history";
import { play } from "./play";
import { shrink, storyOf } from "./shrink";
import { addTo, emptySummary } from "./summary";

/** One history in this many is played twice, to show that nothing but its seed decides it. */
const REPEAT_EVERY = 100;

/** Resolves to a summary. */
export async function playSeeds(from, count) {
  const summary = emptySummary();
  for (let seed = from; seed < from + count; seed++) {
    const history = historyOf(seed);
    const { violation, marks, counts, digest } = await play(history);
    const failures = violation ? [{ seed, ...violation }] : [];
    if (seed % REPEAT_EVERY === 0 && (await play(history)).digest !== digest)
      failures.push({ seed, check: "not-deterministic", message: "two runs of it sent different requests" });
    addTo(summary, {
      counts: { ...counts, histories: 1 },
      marks: Object.fromEntries([...marks].map((mark) => [mark, 1])),
      failures,
    });
  }
  return summary;
}

export async function shrunkStory({ seed, check }) {
  return storyOf(await shrink(historyOf(seed), check));
}
