#!/usr/bin/env node
import { readFileSync } from "node:fs";
import path from "node:path";
import { Command } from "commander";
import { messageOf } from "../provider/core/errors";
import { printableLines } from "./pulumi-failure";
import { applyCommand, driftCommand, forecastCommand, planCommand } from "./shell/commands";

const COMMANDS: Record<string, () => Command | Promise<Command>> = {
  init: async () => (await import("./init/command.js")).initCommand(),
  check: async () => (await import("./check/command.js")).checkCommand(),
  pull: async () => (await import("./pull/command.js")).pullCommand(),
  plan: planCommand,
  apply: applyCommand,
  drift: driftCommand,
  forecast: forecastCommand,
  export: async () => (await import("./export/command.js")).exportCommand(),
  doctor: async () => (await import("./doctor/command.js")).doctorCommand(),
  emulator: async () => (await import("../emulator/command.js")).emulatorCommand(),
  github: async () => (await import("./github/command.js")).githubCommand(),
};

const EXAMPLES = `
Examples:
  zuora-schedules init billing
  zuora-schedules doctor --stack prod
  zuora-schedules export --stack prod --account A00000001 > schedules/existing.ts
  zuora-schedules check schedules
  zuora-schedules plan --stack prod --out plan.json --markdown plan.md
  zuora-schedules apply plan.json --stack prod
  zuora-schedules drift --stack prod
  zuora-schedules pull --stack prod
  zuora-schedules forecast --stack prod --html forecast.html`;

function version(): string {
  // This file runs as dist/gitops/cli.js.
  const manifest = readFileSync(path.join(__dirname, "..", "..", "package.json"), "utf8");
  return (JSON.parse(manifest) as { version: string }).version;
}

async function main(): Promise<void> {
  const program = new Command("zuora-schedules")
    .description("Review, apply and watch the Zuora schedules of a Pulumi project")
    .version(version())
    .addHelpText("after", EXAMPLES);
  const all = Object.entries(COMMANDS);
  const [first = ""] = process.argv.slice(2);
  const named = all.filter(([name]) => name === first);
  const needed = named.length > 0 || ["--version", "-V"].includes(first) ? named : all;
  for (const [, load] of needed) program.addCommand(await load());
  await program.parseAsync();
}

// A reader such as `head` may leave early. That must not end an apply.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") process.exitCode = 1;
  });
}

main().catch((error: unknown) => {
  const isPeerMissing = /^Cannot find (module|package) '@pulumi\/pulumi'/.test(messageOf(error));
  const message = isPeerMissing
    ? "This command needs @pulumi/pulumi beside it. Run `npm install @pulumi/pulumi`."
    : printableLines(messageOf(error));
  console.error(`error: ${message}`);
  process.exitCode = 1;
});
