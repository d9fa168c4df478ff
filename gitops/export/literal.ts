import { isObject, type Json } from "../../provider/core/json";
import { printable } from "../../provider/core/text";

/** Writes data as TypeScript, laid out as Prettier does by default. Prettier itself is too large to depend on. */

export const LINE_WIDTH = 80;
const INDENT = "  ";

/** Prettier never moves a string to the next line after a key that is shorter than this. */
const SHORT_KEY = 5;

const INVISIBLE = /[\p{C}\p{Zl}\p{Zp}]/gu;
const DOUBLE_WIDTH = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60]/g;
const NAMED_ESCAPES: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

type Remarks = ReadonlyMap<Json, string>;

export function stringLiteral(text: string): string {
  const quote = text.split('"').length > text.split("'").length ? "'" : '"';
  const escaped = text
    .replaceAll("\\", "\\\\")
    .replaceAll(quote, `\\${quote}`)
    .replace(INVISIBLE, (mark) => NAMED_ESCAPES[mark] ?? `\\u{${(mark.codePointAt(0) ?? 0).toString(16)}}`);
  return `${quote}${escaped}${quote}`;
}

export function comment(text: string): string {
  return `// ${printable(text)}`.trimEnd();
}

export function keyLiteral(key: string): string {
  // Written plainly, this one would set the prototype.
  if (key === "__proto__") return '["__proto__"]';
  return /^[A-Za-z_$][\w$]*$/.test(key) ? key : stringLiteral(key);
}

function fits(line: string): boolean {
  return line.replace(DOUBLE_WIDTH, "..").replace(/\p{Mn}/gu, "").length <= LINE_WIDTH;
}

/** Each with its key as written, or none in a list. */
function membersOf(value: Json): [key: string | undefined, member: Json][] {
  if (Array.isArray(value)) return value.map((member) => [undefined, member]);
  return Object.entries(isObject(value) ? value : {}).map(([key, member]) => [
    keyLiteral(key),
    member ?? null,
  ]);
}

/** Nothing if the value must take several lines however short it is. */
function onOneLine(value: Json, remarks: Remarks): string | undefined {
  if (typeof value === "string") return stringLiteral(value);
  if (typeof value !== "object" || value === null) return String(value);
  const isTable = Array.isArray(value) && value.length > 1 && value.every((row) => membersOf(row).length > 1);
  if (isTable) return undefined;
  const parts: string[] = [];
  for (const [key, member] of membersOf(value)) {
    const text = remarks.has(member) ? undefined : onOneLine(member, remarks);
    if (text === undefined) return undefined;
    parts.push(key === undefined ? text : `${key}: ${text}`);
  }
  if (Array.isArray(value)) return `[${parts.join(", ")}]`;
  return parts.length === 0 ? "{}" : `{ ${parts.join(", ")} }`;
}

/** The lines between an object's or a list's brackets. */
export function memberLines(value: Json, remarks: Remarks, indent: string = INDENT): string[] {
  return membersOf(value).flatMap(([key, member]) => {
    const lead = key === undefined ? indent : `${indent}${key}: `;
    const remark = remarks.get(member);
    const end = remark === undefined ? "," : `, ${comment(remark)}`;
    const flat = onOneLine(member, remarks);
    if (flat !== undefined && fits(`${lead}${flat},`)) return `${lead}${flat}${end}`;
    if (flat === undefined || membersOf(member).length > 0) {
      const [open, close] = Array.isArray(member) ? ["[", "]"] : ["{", "}"];
      return [`${lead}${open}`, ...memberLines(member, remarks, indent + INDENT), `${indent}${close}${end}`];
    }
    const drops = typeof member === "string" && key !== undefined && key.length >= SHORT_KEY;
    return drops ? [lead.trimEnd(), `${indent}${INDENT}${flat}${end}`] : `${lead}${flat}${end}`;
  });
}
