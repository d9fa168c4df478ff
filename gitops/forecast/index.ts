import type { automation } from "@pulumi/pulumi";
import { UserError } from "../../provider/core/errors";
import { quoted } from "../../provider/core/text";
import { storedSchedules } from "../engine/state";
import { openStack } from "../engine/survey";
import type { RunOptions } from "../options";
import { DEFAULT_MONTHS, isMonthCount, MOST_MONTHS } from "./months";
import { projected } from "./project";
import { readSchedules } from "./read";
import type { Forecast } from "./types";

/** The options of {@link forecast}. */
export interface ForecastOptions extends Pick<RunOptions, "onProgress"> {
  /** How many months, from the tenant's current one. Default: 12. */
  months?: number;
}

/**
 * What Zuora will collect and bill for the schedules in the stack's state, as Zuora has them now. It does not run
 * the program, and changes neither Zuora nor state.
 */
export async function forecast(stack: automation.Stack, options: ForecastOptions = {}): Promise<Forecast> {
  const { months = DEFAULT_MONTHS, onProgress } = options;
  if (!isMonthCount(months))
    throw new UserError(`months is ${quoted(months)}. Use a whole number from 1 to ${MOST_MONTHS}.`);
  const { run, target } = await openStack(stack, options);
  onProgress?.("Reading the stack's schedules from Zuora");
  const readings = await readSchedules(run, await storedSchedules(stack));
  const date = await run.today();
  return { ...target, date, months, ...projected(readings, date, months) };
}
