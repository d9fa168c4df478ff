import { Command, Option } from "commander";
import { DEFAULT_MONTHS } from "../forecast/months";
import { DEFAULT_LIMIT } from "../markdown/limit";
import {
  characterLimit,
  fileName,
  monthCount,
  wholeNumber,
  withCeiling,
  type Flags,
  type ForecastFlags,
  type PlanFlags,
} from "./flags";

/** Pulumi's SDK takes most of a second to load, which `--help` should not wait for. */
const actions = (): Promise<typeof import("./actions.js")> => import("./actions.js");

function stackCommand(name: string, description: string, help: string): Command {
  return new Command(name)
    .description(description)
    .requiredOption("-s, --stack <name>", "a stack of the Pulumi project in this folder")
    .addHelpText("after", help);
}

function markdownCommand(name: string, description: string, help: string): Command {
  return stackCommand(name, description, help)
    .option("--markdown <file>", "write the result, or the failure, as Markdown for a comment", fileName)
    .option(
      "--markdown-limit <n>",
      `the most characters of Markdown (default: ${DEFAULT_LIMIT}, for GitHub; Bitbucket takes 32000)`,
      characterLimit,
    );
}

const pageOption = (): Option =>
  new Option("--html <file>", "write the result, or the failure, as one page that opens offline").argParser(
    fileName,
  );

export function planCommand(): Command {
  return markdownCommand(
    "plan",
    "Show what an apply would change in Zuora, removals included",
    `
Exits 0 with a plan, whether or not it has changes, and 1 on an error or a broken limit.

Examples:
  zuora-schedules plan --stack prod
  zuora-schedules plan --stack prod --out plan.json --markdown plan.md --html plan.html
  zuora-schedules plan --stack prod --max-removals 2 --max-change 50000 --max-change JPY=7500000`,
  )
    .addOption(pageOption())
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
  return markdownCommand(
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
  return markdownCommand(
    "drift",
    "Check that Zuora still matches the program",
    `
Exits 0 when Zuora matches, 2 on a difference or a notice that needs a person, and 1 on an error.

Example:
  zuora-schedules drift --stack prod --markdown drift.md --html drift.html`,
  )
    .addOption(pageOption())
    .action(async (flags: Flags) => (await actions()).runDrift(flags));
}

export function forecastCommand(): Command {
  return stackCommand(
    "forecast",
    "Show what Zuora will collect and bill, by month",
    `
Reads the stack's schedules as Zuora has them now, and writes nothing to Zuora.
Overdue, failed, paused and undated amounts are shown apart.
Exits 0 with a forecast, and 1 on an error.

Example:
  zuora-schedules forecast --stack prod --months 6 --csv forecast.csv --html forecast.html`,
  )
    .option("--months <n>", "how many months, from this one", monthCount, DEFAULT_MONTHS)
    .addOption(pageOption())
    .option("--csv <file>", "write a row for each month, currency and kind", fileName)
    .action(async (flags: ForecastFlags) => (await actions()).runForecast(flags));
}
