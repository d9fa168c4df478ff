import path from "node:path";
import { messageOf, UserError } from "../../provider/core/errors";
import { quoted } from "../../provider/core/text";
import { assertWritable, writeAtomically } from "../files";
import { failureMarkdown, titledMarkdown } from "../markdown/document";
import { failureHtml } from "../page/frame";
import { titledHtml } from "../page/plan-page";
import { PlanTooLargeError } from "../plan";
import { planText } from "../terminal";
import type { Flags } from "./flags";

const FORMATS = ["markdown", "html", "csv"] as const;

/** A format is rendered only if its flag names a file. */
type Rendering = { text?: string } & Partial<Record<(typeof FORMATS)[number], () => string>>;

interface Reporting extends Omit<Flags, "stack"> {
  csv?: string;
  planFile?: string;
  /** The title of a failure. */
  failure: string;
}

async function assertUsable(files: Reporting): Promise<void> {
  if (files.markdownLimit !== undefined && files.markdown === undefined)
    throw new UserError("--markdown-limit has no effect without --markdown. Name the file too.");
  const taken = new Map(files.planFile === undefined ? [] : [[path.resolve(files.planFile), "the plan"]]);
  for (const format of FORMATS) {
    const file = files[format];
    if (file === undefined) continue;
    const other = taken.get(path.resolve(file));
    if (other !== undefined)
      throw new UserError(`--${format} would overwrite ${other} ${quoted(file)}. Name another file.`);
    taken.set(path.resolve(file), `the file of --${format},`);
    await assertWritable(file);
  }
}

function failureRendering(error: unknown, { failure, markdownLimit: limit }: Reporting): Rendering {
  if (error instanceof PlanTooLargeError) {
    return {
      text: planText(error.plan),
      markdown: () => titledMarkdown(failure, error.plan, { refusal: error.message, limit }),
      html: () => titledHtml(failure, error.plan, error.message),
    };
  }
  return {
    markdown: () => failureMarkdown(failure, messageOf(error), { limit }),
    html: () => failureHtml(failure, messageOf(error)),
  };
}

async function publish(rendering: Rendering, files: Reporting): Promise<void> {
  if (rendering.text !== undefined) console.log(rendering.text);
  for (const format of FORMATS) {
    const [file, render] = [files[format], rendering[format]];
    if (file !== undefined && render) await writeAtomically(file, render());
  }
}

/** A failure is written to the Markdown and the page too, so that neither keeps showing an older result. */
export async function reporting(files: Reporting, work: () => Promise<Rendering>): Promise<void> {
  await assertUsable(files);
  const result = await work().catch(async (error: unknown) => {
    await publish(failureRendering(error, files), files).catch((unsaved: unknown) =>
      console.error(messageOf(unsaved)),
    );
    throw error;
  });
  await publish(result, files);
}
