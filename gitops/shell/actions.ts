import path from "node:path";
import { messageOf, UserError } from "../../provider/core/errors";
import { quoted } from "../../provider/core/text";
import { apply, type ApplyResult } from "../apply";
import { drift } from "../drift";
import { assertWritable, writeAtomically } from "../files";
import { driftMarkdown, failureMarkdown, planMarkdown, titledMarkdown } from "../markdown/document";
import type { RunOptions } from "../options";
import { plan, PlanTooLargeError } from "../plan";
import { readPlan, writePlan } from "../review/plan-file";
import { selectStack } from "../stack-settings";
import { driftText, planText } from "../terminal";
import type { Flags, PlanFlags } from "./flags";

const DRIFT_EXIT_CODE = 2;

const OUTCOMES: Record<ApplyResult["outcome"], string> = {
  applied: "The plan was applied",
  resumed: "The rest of the plan was applied",
  "already-applied": "The plan had already been applied",
};

export function runPlan({ stack, out, markdown, ...limits }: PlanFlags): Promise<void> {
  return reporting({ markdown, planFile: out, failure: "Zuora plan failed" }, async (options) => {
    if (out !== undefined) await assertWritable(out);
    const result = await plan(await selectStack(stack), { ...options, ...limits });
    if (out !== undefined) await writePlan(out, result);
    return { text: planText(result), markdown: planMarkdown(result) };
  });
}

export function runApply(file: string, { stack, markdown }: Flags): Promise<void> {
  return reporting({ markdown, planFile: file, failure: "Zuora apply failed" }, async (options) => {
    const reviewed = await readPlan(file);
    const { outcome, plan: done } = await apply(await selectStack(stack), reviewed, options);
    return {
      text: `${planText(done)}\n\n${OUTCOMES[outcome]}.`,
      // The reviewer knows the plan by the checksum that it had then.
      markdown: titledMarkdown(OUTCOMES[outcome], { ...done, checksum: reviewed.checksum }),
    };
  });
}

export function runDrift({ stack, markdown }: Flags): Promise<void> {
  return reporting({ markdown, failure: "Zuora drift check failed" }, async (options) => {
    const result = await drift(await selectStack(stack), options);
    if (!result.clean) process.exitCode = DRIFT_EXIT_CODE;
    return { text: driftText(result), markdown: driftMarkdown(result) };
  });
}

/** A failure is written to the Markdown file too, so that a comment never keeps showing an older plan. */
async function reporting(
  { markdown, planFile, failure }: { markdown?: string; planFile?: string; failure: string },
  work: (options: RunOptions) => Promise<{ text: string; markdown: string }>,
): Promise<void> {
  if (markdown !== undefined) {
    if (planFile !== undefined && path.resolve(markdown) === path.resolve(planFile))
      throw new UserError(`--markdown would overwrite the plan ${quoted(planFile)}. Name another file.`);
    await assertWritable(markdown);
  }
  const save = async (text: string): Promise<void> => {
    if (markdown !== undefined) await writeAtomically(markdown, text);
  };
  const result = await work({ onProgress: console.error, signal: stopSignal() }).catch(
    async (error: unknown) => {
      const tooLarge = error instanceof PlanTooLargeError ? error : undefined;
      if (tooLarge) console.log(planText(tooLarge.plan));
      await save(
        tooLarge
          ? titledMarkdown(failure, tooLarge.plan, tooLarge.message)
          : failureMarkdown(failure, messageOf(error)),
      ).catch((unsaved: unknown) => console.error(messageOf(unsaved)));
      throw error;
    },
  );
  console.log(result.text);
  await save(result.markdown);
}

/** Dying at once would kill Pulumi in the middle of a write. The same signal again does end the process. */
function stopSignal(): AbortSignal {
  const controller = new AbortController();
  for (const name of ["SIGINT", "SIGTERM"]) {
    process.once(name, () => {
      console.error("Stopping, once Pulumi has saved its state");
      controller.abort();
    });
  }
  return controller.signal;
}
