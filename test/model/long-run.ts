import fc from "fast-check";
import { newCounts, runSequence, sequences } from "./model";

// npx tsx test/model/long-run.ts [sequences] [seed]
async function main() {
  const [numRuns = 10_000, seed = 1] = process.argv.slice(2).map(Number);
  const counts = newCounts();
  const result = await fc.check(
    fc.asyncProperty(sequences, (sequence) => runSequence(sequence, counts)),
    { seed, numRuns, unbiased: true },
  );
  if (result.failed) {
    console.error(
      `Failed at sequence ${result.numRuns}, seed ${seed}. Shrunk to:\n${result.errorInstance.message}`,
    );
    process.exitCode = 1;
  } else
    console.log(
      `No failure. ${Object.entries(counts)
        .map(([name, count]) => `${count} ${name}`)
        .join(", ")}.`,
    );
}

void main();
