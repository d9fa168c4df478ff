import { messageOf } from "../provider/core/errors";
import { printable } from "../provider/core/text";

/** Several lines from Pulumi or from a program, safe for a terminal. */
export function printableLines(text: string): string {
  return text
    .trim()
    .split(/\r?\n/)
    .map((line) => printable(line.replaceAll("\t", "  ").trimEnd()))
    .join("\n");
}

/** What the `pulumi` command said, out of the Automation API's dump of exit code, command line and stack. */
export function pulumiComplaint(error: unknown): string {
  const [dump = ""] = messageOf(error).split("\n err?:");
  const complaint = /^(?: stderr: )?error: (.*?)(?=\n\n|(?![^]))/ms.exec(dump)?.[1];
  return printableLines(complaint ?? dump.replace(/^code: -?\d+\n stdout: .*?\n stderr: /s, ""));
}
