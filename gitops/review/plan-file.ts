import { createReadStream } from "node:fs";
import { buffer } from "node:stream/consumers";
import { UserError } from "../../provider/core/errors";
import { isObject } from "../../provider/core/json";
import { quoted } from "../../provider/core/text";
import { fileError, writeAtomically } from "../files";
import { damaged, verified, type Plan } from "./saved-plan";

/** About 400,000 new items. */
const MOST_MEBIBYTES = 100;
export const MOST_BYTES = MOST_MEBIBYTES * 2 ** 20;

/**
 * Opens a saved plan. Rejects, with the cause, one that is damaged, edited, of a newer format, or not a plan.
 * A byte-order mark, UTF-16, line ends, indentation and the order of keys make no difference.
 */
export async function readPlan(file: string): Promise<Plan> {
  const bytes = await buffer(createReadStream(file, { end: MOST_BYTES })).catch((error: unknown) => {
    throw fileError("read", file, error);
  });
  const subject = quoted(file);
  if (bytes.length > MOST_BYTES)
    throw new UserError(`${subject} is larger than ${MOST_MEBIBYTES} MiB, which no plan is. Check the path.`);
  return planFrom(bytes, subject);
}

/** `subject` names the file in an error. */
export function planFrom(bytes: Uint8Array, subject: string): Plan {
  return verified(parsed(decoded(bytes, subject), subject), subject);
}

/** Saves a plan as JSON, atomically. */
export async function writePlan(file: string, plan: Plan): Promise<void> {
  const json = `${laidOut(plan, "")}\n`;
  if (Buffer.byteLength(json) > MOST_BYTES)
    throw new UserError(
      `The plan is larger than ${MOST_MEBIBYTES} MiB and could not be opened again. Make the change in parts.`,
    );
  await writeAtomically(file, json);
}

/** Indented down to each item, field and notice, which take one line each. */
function laidOut(value: unknown, indent: string): string {
  const inner = `${indent}  `;
  const block = (open: string, lines: string[], close: string): string =>
    lines.length === 0 ? open + close : `${open}\n${inner}${lines.join(`,\n${inner}`)}\n${indent}${close}`;
  if (Array.isArray(value)) {
    const isResource = (member: unknown): boolean => isObject(member) && "urn" in member;
    return block(
      "[",
      value.map((member) => (isResource(member) ? laidOut(member, inner) : JSON.stringify(member))),
      "]",
    );
  }
  if (!isObject(value)) return JSON.stringify(value);
  const entries = Object.entries(value).filter(([, member]) => member !== undefined);
  return block(
    "{",
    entries.map(([name, member]) => `${JSON.stringify(name)}: ${laidOut(member, inner)}`),
    "}",
  );
}

/** JSON begins with an ASCII character, so a zero byte gives UTF-16 away even with no mark. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  return (first === 0xfe && second === 0xff) || first === 0 ? "utf-16be" : "utf-8";
}

function decoded(bytes: Uint8Array, subject: string): string {
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes).trim();
  } catch {
    throw damaged(subject, "it is not text in UTF-8 or UTF-16");
  }
}

function parsed(text: string, subject: string): unknown {
  if (text === "") throw damaged(subject, "it is empty");
  if (!text.startsWith("{")) return undefined;
  try {
    return JSON.parse(text);
  } catch {
    // The parser's own message quotes the file, which may be something private given by mistake.
    throw damaged(
      subject,
      text.endsWith("}") ? "it is not valid JSON" : "its JSON is cut short, or has text after it",
    );
  }
}
