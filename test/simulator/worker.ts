import { disableRule } from "./disabled-rules";
import { compileForLongRun } from "./loading";

// One process of a long run. It plays the seeds that it is sent, and answers with a summary.

const disabled = process.argv[2] ? disableRule(process.argv[2]) : undefined;
compileForLongRun(disabled?.statementsFor);

// Loaded only now, so that the provider is loaded with the rule disabled.
// eslint-disable-next-line @typescript-eslint/no-require-imports
const { playSeeds, shrunkStory } = require("./batch");
disabled?.confirm();

// Ctrl-C reaches every process of the terminal, and the parent still needs the batch in hand.
process.on("SIGINT", () => undefined);

process.on("message", async ({ from, count, explain }) => {
  process.send(explain ? { story: await shrunkStory(explain) } : await playSeeds(from, count));
});
