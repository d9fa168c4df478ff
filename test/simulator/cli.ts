import { availableParallelism } from "node:os";
import { Command, InvalidArgumentError, Option } from "commander";
import { RULES } from "./disabled-rules";
import { historyOf } from "./history";
import { expectedMarks } from "./marks";
import { playInWorkers } from "./pool";

/** From this many histories on, a run fails if it misses a mark. */
const LONG_RUN = 10_000;
const PROGRESS_EVERY_MS = 5000;
/** Seeds are 32-bit numbers. */
const LARGEST = 2 ** 31 - 1;

const number = (count) => count.toLocaleString("en-US");
const replayCommand = (seed, more) => `npm run simulate -- --histories 1 --seed ${seed}${more}`;

function wholeNumber(lowest, highest = LARGEST) {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= lowest && Number(text) <= highest) return Number(text);
    throw new InvalidArgumentError(`Use a whole number from ${lowest} to ${highest}.`);
  };
}

function progressOf(histories) {
  const start = performance.now();
  let shownAt = start;
  return (total) => {
    if (performance.now() - shownAt < PROGRESS_EVERY_MS) return;
    shownAt = performance.now();
    const rate = Math.round((1000 * total.counts.histories) / (shownAt - start));
    const seeds = total.failures.slice(-5).map(({ seed }) => seed);
    console.error(
      `${number(total.counts.histories)} of ${number(histories)} histories, ${rate} a second, ${total.failures.length} wrong${seeds.length > 0 ? ` (seeds ${seeds.join(", ")})` : ""}`,
    );
  };
}

function printFailures(failures, moreFlags) {
  for (const { seed, check, story } of failures.filter((failure) => failure.story)) {
    const seeds = failures.filter((failure) => failure.check === check).map((failure) => failure.seed);
    const others =
      seeds.length > 1
        ? ` ${number(seeds.length)} histories fail this check, the next with seeds ${seeds.slice(1, 9).join(", ")}.`
        : "";
    const command = replayCommand(seed, moreFlags);
    console.log(
      `\nSeed ${seed} goes wrong. Shrunk, it is:\n\n${story}\n\nReplay it with \`${command}\`.${others}`,
    );
  }
}

async function simulate({ histories, seed, workers, minutes, keepGoing, marks, withoutRule }) {
  const start = performance.now();
  let isInterrupted = false;
  process.once("SIGINT", () => (isInterrupted = true));
  const total = await playInWorkers({
    ...{ seed, histories, workers, keepGoing, disabledRule: withoutRule, onProgress: progressOf(histories) },
    shouldStop: () => isInterrupted || performance.now() - start > (minutes ?? Infinity) * 60_000,
  });
  printFailures(total.failures, withoutRule ? ` --without-rule ${withoutRule}` : "");
  const expected = expectedMarks();
  const missed = expected.filter((mark) => !total.marks[mark]);
  if (marks)
    for (const mark of new Set([...expected, ...Object.keys(total.marks)].sort()))
      console.log(`${number(total.marks[mark] ?? 0).padStart(9)}  ${mark}`);
  const isShort = total.counts.histories < LONG_RUN;
  if (!isShort && missed.length > 0)
    console.log(`\nNever reached:\n${missed.map((mark) => `  ${mark}`).join("\n")}`);
  console.log(
    `\n${number(total.counts.histories)} histories from seed ${seed}, with ${number(total.counts.runs)} runs of Pulumi and ${number(total.counts.writes)} writes, ` +
      `in ${Math.round((performance.now() - start) / 1000)} s: ${total.failures.length} wrong, ` +
      `${expected.length - missed.length} of ${expected.length} marks reached, ${number(total.counts.remedies)} remedies followed.`,
  );
  return total.failures.length === 0 && (isShort || missed.length === 0);
}

/** The first failure that the missing rule causes: the same seed must pass with the rule in place. */
async function firstFailureWithout(disabledRule, { histories, seed, workers }) {
  const options = { workers, shrinks: false };
  const [failure] = (await playInWorkers({ ...options, seed, histories, disabledRule })).failures;
  if (!failure) return undefined;
  const { failures } = await playInWorkers({ ...options, workers: 1, seed: failure.seed, histories: 1 });
  if (failures.length === 0) return failure;
  const next = failure.seed + 1;
  return firstFailureWithout(disabledRule, { seed: next, histories: seed + histories - next, workers });
}

async function withoutEachRule({ histories, seed, workers }) {
  let isEachFound = true;
  for (const [rule, { title }] of Object.entries(RULES)) {
    const failure = await firstFailureWithout(rule, { histories, seed, workers });
    const isFound = failure !== undefined && !/error|crash/.test(failure.check);
    const outcome = failure
      ? `${failure.check} after ${number(failure.seed - seed + 1)} histories (seed ${failure.seed})`
      : `nothing in ${number(histories)} histories`;
    console.log(`Without rule ${rule}, ${title}: ${outcome}`);
    isEachFound &&= isFound;
  }
  return isEachFound;
}

async function onRealEngine({ histories, seed }) {
  const { compareWithRealEngine } = await import("./real-engine/sample");
  let isSame = true;
  for (let next = seed; next < seed + histories; next++) {
    const { runs, calls, differences } = await compareWithRealEngine(historyOf(next));
    console.log(
      [`Seed ${next}: ${runs} runs, ${calls} calls, ${differences.length} differences`, ...differences].join(
        "\n  ",
      ),
    );
    isSame &&= differences.length === 0;
  }
  return isSame;
}

async function show({ seed }) {
  const { storyOf } = await import("./shrink");
  console.log(await storyOf(historyOf(seed)));
  return true;
}

const flags = new Command("npm run simulate --")
  .description(
    "Plays random histories against the provider and the emulator, and checks what the customer is charged.",
  )
  .option(
    "--histories <number>",
    "how many to play (default: 1000, or 5 with --real-engine, or 20000 with --each-rule)",
    wholeNumber(1),
  )
  .option("--seed <number>", "the seed of the first; each next one has the next seed", wholeNumber(0), 1)
  .option("--workers <number>", "how many processes to use", wholeNumber(1, 256), availableParallelism())
  .option("--minutes <number>", "stop after this long", wholeNumber(1))
  .option("--keep-going", "go on after a wrong result, and show one of each kind")
  .option("--marks", "list how many histories reached each notice, refusal, call and fault")
  .addOption(new Option("--strict-advice", "has no effect: a refused remedy is always wrong").hideHelp())
  .option("--show", "print the history of --seed in full")
  .option("--without-rule <number>", "disable one of the rules for money", wholeNumber(1, 9))
  .option("--each-rule", "disable each rule in turn, and report how soon that is found")
  .option("--real-engine", "repeat the histories on the real engine, and compare the calls to the provider")
  .parse()
  .opts();

const [command, defaultHistories] = flags.show
  ? [show]
  : flags.realEngine
    ? [onRealEngine, 5]
    : flags.eachRule
      ? [withoutEachRule, 20_000]
      : [simulate, 1000];

command({ histories: defaultHistories, ...flags }).then(
  (hasPassed) => (process.exitCode = hasPassed ? 0 : 1),
  (error) => {
    console.error(error.message);
    process.exitCode = 1;
  },
);
