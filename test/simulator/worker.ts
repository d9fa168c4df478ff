import { disableRule } from "./disabled-rules";

// One process of a long run. It plays the seeds that it is sent, and answers with a summary.

const confirmDisabled = process.argv[2] ? disableRule(process.argv[2]) : undefined;

// Loaded only now, so that the provider is loaded with the rule disabled.
// eslint-disable-next-line @typescript-eslint/no-require-imports
const { playSeeds, shrunkStory } = require("./batch");
confirmDisabled?.();

process.on("message", async ({ from, count, explain }) => {
  process.send(explain ? { story: await shrunkStory(explain) } : await playSeeds(from, count));
});
