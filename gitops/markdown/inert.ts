import { printable } from "../../provider/core/text";

const LONGEST_TEXT = 500;

/** Words that mean nothing to Markdown or to GitHub in the middle of a line. */
const PLAIN_WORD = /^[\p{L}\p{M}\p{N}.,;'’"()%…→+-]*:?$/u;
/** As in company names: `&`, `R&D` and `A/S`. */
const JOINED_LETTERS = /^(?:&|\p{L}+[&/]\p{L}+)[.,]?:?$/u;
const AUTOLINKED = /www\.|gh-\d/i;

function longestBackticks(text: string): number {
  return (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0);
}

/** GitHub finds mentions and references after it has undone escapes. Only code is safe from that. */
function codeSpan(word: string, isInTable: boolean): string {
  const fence = "`".repeat(longestBackticks(word) + 1);
  // Parsers disagree on whether a backslash can escape the one that escapes a pipe.
  const body = isInTable ? word.replace(/\\(?=\|)/g, "\\u005c").replaceAll("|", "\\|") : word;
  const pad = fence.length > 1 ? " " : "";
  return fence + pad + body + pad + fence;
}

function inertWord(word: string, isInTable: boolean): string {
  if ((PLAIN_WORD.test(word) || JOINED_LETTERS.test(word)) && !AUTOLINKED.test(word)) return word;
  const [, opening = "", core = word, closing = ""] = /^(["(]*)(.+?)([").,]*)$/s.exec(word) ?? [];
  return opening + codeSpan(core, isInTable) + closing;
}

function neutralised(text: string, isInTable: boolean): string {
  return printable(clipped(text, LONGEST_TEXT))
    .trim()
    .split(" ")
    .map((word) => inertWord(word, isInTable))
    .join(" ");
}

function clipped(text: string, most: number): string {
  return text.length <= most ? text : `${text.slice(0, most).replace(/[\ud800-\udbff]$/, "")}…`;
}

/** Text from a user or from Zuora, for anywhere but a table or the start of a line. */
export const inert = (text: string): string => neutralised(text, false);

/** The same, cut so that the result has at most `most` characters. */
export function inertWithin(text: string, most: number): string {
  let length = Math.min(text.length, LONGEST_TEXT);
  while (length > 0 && inert(clipped(text, length)).length > most) length = Math.floor(length * 0.9);
  return inert(clipped(text, length));
}

/** The same for a table's cell. */
export const cell = (text: string): string => neutralised(text, true);

/** Lines shown as they are, in at most `most` characters. */
export function codeBlock(text: string, most: number): string {
  const lines = text.replace(/`{3,}/g, (run) => "\\u0060".repeat(run.length));
  const [opening, closing, note] = ["```text\n", "\n```", "\n\nThe rest is in the job's log."];
  const shown = clipped(lines, most - opening.length - closing.length - note.length - 1);
  return opening + shown + closing + (shown === lines ? "" : note);
}
