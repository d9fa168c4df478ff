import { apply, type ApplyResult } from "../apply";
import { drift } from "../drift";
import { assertWritable } from "../files";
import { forecast } from "../forecast";
import { forecastCsv, forecastText } from "../forecast/text";
import { driftMarkdown, planMarkdown, titledMarkdown } from "../markdown/document";
import type { RunOptions } from "../options";
import { forecastHtml } from "../page/forecast-page";
import { driftHtml, planHtml } from "../page/plan-page";
import { plan } from "../plan";
import { readPlan, writePlan } from "../review/plan-file";
import { selectStack } from "../stack-settings";
import { driftText, planText } from "../terminal";
import type { Flags, ForecastFlags, PlanFlags } from "./flags";
import { reporting } from "./reporting";

const DRIFT_EXIT_CODE = 2;

const OUTCOMES: Record<ApplyResult["outcome"], string> = {
  applied: "The plan was applied",
  resumed: "The rest of the plan was applied",
  "already-applied": "The plan had already been applied",
};

export function runPlan({ stack, out, maxRemovals, maxChange, ...files }: PlanFlags): Promise<void> {
  return reporting({ ...files, planFile: out, failure: "Zuora plan failed" }, async () => {
    if (out !== undefined) await assertWritable(out);
    const result = await plan(await selectStack(stack), { ...runOptions(), maxRemovals, maxChange });
    if (out !== undefined) await writePlan(out, result);
    return {
      text: planText(result),
      markdown: () => planMarkdown(result, { limit: files.markdownLimit }),
      html: () => planHtml(result),
    };
  });
}

export function runApply(file: string, { stack, ...files }: Flags): Promise<void> {
  return reporting({ ...files, planFile: file, failure: "Zuora apply failed" }, async () => {
    const reviewed = await readPlan(file);
    const { outcome, plan: done } = await apply(await selectStack(stack), reviewed, runOptions());
    return {
      text: `${planText(done)}\n\n${OUTCOMES[outcome]}.`,
      // The reviewer knows the plan by the checksum that it had then.
      markdown: () =>
        titledMarkdown(
          OUTCOMES[outcome],
          { ...done, checksum: reviewed.checksum },
          { limit: files.markdownLimit },
        ),
    };
  });
}

export function runDrift({ stack, ...files }: Flags): Promise<void> {
  return reporting({ ...files, failure: "Zuora drift check failed" }, async () => {
    const result = await drift(await selectStack(stack), runOptions());
    if (!result.clean) process.exitCode = DRIFT_EXIT_CODE;
    return {
      text: driftText(result),
      markdown: () => driftMarkdown(result, { limit: files.markdownLimit }),
      html: () => driftHtml(result),
    };
  });
}

export function runForecast({ stack, months, ...files }: ForecastFlags): Promise<void> {
  return reporting({ ...files, failure: "Zuora forecast failed" }, async () => {
    const result = await forecast(await selectStack(stack), { months, onProgress: console.error });
    return { text: forecastText(result), html: () => forecastHtml(result), csv: () => forecastCsv(result) };
  });
}

/** Dying at once would kill Pulumi in the middle of a write. The same signal again does end the process. */
function runOptions(): RunOptions {
  const controller = new AbortController();
  for (const name of ["SIGINT", "SIGTERM"]) {
    process.once(name, () => {
      console.error("Stopping, once Pulumi has saved its state");
      controller.abort();
    });
  }
  return { onProgress: console.error, signal: controller.signal };
}
