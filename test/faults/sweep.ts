import { allCases, differencesIn } from "./sweep-cases";

/** The full sweep. An argument, if given, is a regular expression that picks cases by name. */

/** A case spends part of its time waiting for a batch to leave. */
const AT_ONCE = 3;

async function main() {
  const pattern = new RegExp(process.argv[2] ?? "");
  const cases = (await allCases()).filter(({ name }) => pattern.test(name));
  const queue = cases.values();
  let [done, differing] = [0, 0];
  const work = async () => {
    for (const testCase of queue) {
      const differences = await differencesIn(testCase);
      if (differences.length > 0) {
        differing++;
        console.log([testCase.name, ...differences].join("\n    "));
      }
      if (++done % 500 === 0) console.error(`${done} of ${cases.length}`);
    }
  };
  await Promise.all(Array.from({ length: AT_ONCE }, work));
  console.log(`${cases.length} cases, ${differing} differences`);
  process.exitCode = differing > 0 || cases.length === 0 ? 1 : 0;
}

void main();
