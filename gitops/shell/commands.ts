import { Command } from "commander";
import { fileName, wholeNumber, withCeiling, type Flags, type PlanFlags } from "./flags";

/** Pulumi's SDK takes most of a second to load, which `--help` should not wait for. */
const actions = (): Promise<typeof import("./actions.js")> => import("./actions.js");

function stackCommand(name: string, description: string, help: string): Command {
  return new Command(name)
    .description(description)
    .requiredOption("-s, --stack <name>", "a stack of the Pulumi project in this folder")
    .option(
      "--markdown <file>",
      "write the result, or the failure, as Markdown that fits a GitHub comment",
      fileName,
    )
    .addHelpText("after", help);
}

export function planCommand(): Command {
  return stackCommand(
    "plan",
    "Show what an apply would change in Zuora, removals included",
    `
Exits 0 with a plan, whether or not it has changes, and 1 on an error or a broken limit.

Examples:
  zuora-schedules plan --stack prod
  zuora-schedules plan --stack prod --out plan.json --markdown plan.md
  zuora-schedules plan --stack prod --max-removals 2 --max-change 50000 --max-change JPY=7500000`,
  )
    .option("--out <file>", "save the plan as JSON, for apply", fileName)
    .option("--max-removals <n>", "fail if more schedules are removed or replaced", wholeNumber)
    .option(
      "--max-change <amount>",
      "fail if more money moves, gross, in any currency; repeat as CUR=amount for one",
      withCeiling,
    )
    .action(async (flags: PlanFlags) => (await actions()).runPlan(flags));
}

export function applyCommand(): Command {
  return stackCommand(
    "apply",
    "Apply a reviewed plan, and nothing else",
    `
If the program or Zuora has moved so that the plan differs, nothing is written.
After a failure, apply the same plan again to do what is left.
Exits 0 once the plan is applied, and 1 otherwise.

Example:
  zuora-schedules apply plan.json --stack prod`,
  )
    .argument("<plan.json>", "a file from plan --out")
    .action(async (file: string, flags: Flags) => (await actions()).runApply(file, flags));
}

export function driftCommand(): Command {
  return stackCommand(
    "drift",
    "Check that Zuora still matches the program",
    `
Exits 0 when Zuora matches, 2 on a difference or a notice that needs a person, and 1 on an error.

Example:
  zuora-schedules drift --stack prod --markdown drift.md`,
  ).action(async (flags: Flags) => (await actions()).runDrift(flags));
}
