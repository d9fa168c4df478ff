import { counted, printable } from "../../provider/core/text";
import { codeBlock, inert } from "../markdown/inert";
import { blocks, leading } from "../markdown/layout";
import { printableLines } from "../pulumi-failure";
import type { Pulled } from ".";
import type { Outcome } from "./outcomes";

const TITLES: Record<Outcome["status"], string> = {
  rewritten: "Rewritten to match Zuora (rows are numbered as they were before)",
  "to-edit": "To change by hand",
  left: "Left alone",
};

/** A pull request's body may have 65,536 characters. */
const MARKDOWN_LIMIT = 60_000;
const FAILURE_LIMIT = 4000;
const FAILED = "The program's preview failed, so schedules that it did not reach may be missing here.";

export function needsPerson({ outcomes, previewFailure }: Pulled): boolean {
  return previewFailure !== undefined || outcomes.some(({ status }) => status !== "rewritten");
}

function headline({ outcomes, files }: Pulled): string {
  if (outcomes.length === 0) return "Nothing was done in Zuora that the program does not have.";
  const rewritten = outcomes.filter(({ status }) => status === "rewritten").length;
  const others = outcomes.length - rewritten;
  return [
    rewritten > 0
      ? `Rewrote ${counted(rewritten, "schedule")} in ${counted(files.length, "file")}. Applying that changes nothing in Zuora.`
      : "No file was changed.",
    ...(others > 0 ? [`${counted(others, "schedule")} ${others === 1 ? "needs" : "need"} a person.`] : []),
  ].join(" ");
}

/** The title of each group that has schedules, and then its schedules. */
function sections(
  pulled: Pulled,
  title: (text: string) => string,
  entry: (outcome: Outcome) => string,
): string[] {
  return Object.entries(TITLES).flatMap(([status, text]) => {
    const own = pulled.outcomes.filter((outcome) => outcome.status === status);
    return own.length === 0 ? [] : [title(text), ...own.map(entry)];
  });
}

export function pullText(pulled: Pulled): string {
  const entry = ({ name, source = "in code", changes, remarks }: Outcome): string =>
    [`  ${name} (${source})`, ...[...changes, ...remarks].map((line) => `    ${line}`)]
      .map(printable)
      .join("\n");
  const { previewFailure } = pulled;
  return blocks([
    ...sections(pulled, (text) => `${text}:`, entry),
    previewFailure !== undefined && `${FAILED}\n${printableLines(previewFailure)}`,
    headline(pulled),
  ]);
}

export function pullMarkdown(pulled: Pulled): string {
  const entry = ({ name, source = "in code", changes, remarks }: Outcome): string =>
    [
      `Schedule ${inert(name)} (${inert(source)})`,
      "",
      ...[...changes, ...remarks].map((line) => `- ${inert(line)}`),
    ].join("\n");
  const { previewFailure } = pulled;
  const head = blocks([
    "## Changes made in Zuora",
    headline(pulled),
    previewFailure !== undefined &&
      `${FAILED}\n\n${codeBlock(printableLines(previewFailure), FAILURE_LIMIT)}`,
  ]);
  const all = sections(pulled, (text) => `### ${text}`, entry);
  const shown = leading(all, MARKDOWN_LIMIT - head.length - 100);
  return `${blocks([head, ...shown, shown.length < all.length && "The rest is in the job's log."])}\n`;
}
