import { stableJson, type Json, type JsonObject } from "./json";
import { isDecimal, money } from "./money";
import { hasUnknown } from "./pulumi";
import type { FieldChange } from "./report";
import { quoted } from "./text";

export interface FieldEdit {
  field: string;
  from: Json;
  /** Null empties the field. */
  to: Json;
  drift: boolean;
}

export function isBlank(value: Json | undefined): boolean {
  return (
    value === undefined ||
    value === null ||
    (typeof value === "string" ? value.trim() === "" : Array.isArray(value) && value.length === 0)
  );
}

/** Whether Zuora trims text, or changes its line ends, is not known. */
export function comparableText(text: string): string {
  return text.trim().replaceAll("\r\n", "\n");
}

/** Zuora may return a custom field under another JSON type than it was given. */
export function sameValue(a: Json | undefined, b: Json | undefined): boolean {
  if (a === b) return true;
  if (isBlank(a) || isBlank(b)) return isBlank(a) && isBlank(b);
  if (typeof a === "object" || typeof b === "object") return stableJson(a) === stableJson(b);
  if (typeof a !== typeof b && isDecimal(a) && isDecimal(b)) return money(a) === money(b);
  return comparableText(String(a)) === comparableText(String(b));
}

/**
 * A field that was never declared is not managed. One that was declared last time and is gone now is
 * emptied, or set to its entry in `resets`.
 */
export function editsFor(
  wanted: JsonObject,
  was: JsonObject | undefined,
  live: JsonObject,
  resets: JsonObject = {},
): FieldEdit[] {
  const edits: FieldEdit[] = [];
  for (const field of Object.keys(was ? { ...was, ...wanted } : wanted)) {
    if (wanted[field] === undefined && was?.[field] === undefined) continue;
    const to = wanted[field] ?? resets[field] ?? null;
    if (sameValue(to, live[field])) continue;
    const drift = was?.[field] !== undefined && wanted[field] !== undefined && sameValue(was[field], to);
    edits.push({
      field,
      from: live[field] ?? null,
      to: typeof to === "string" && isBlank(to) ? null : to,
      drift,
    });
  }
  return edits;
}

export function bodyOf(edits: readonly FieldEdit[]): JsonObject {
  return Object.fromEntries(edits.map(({ field, to }) => [field, to]));
}

export function clearsOf(owner: string, edits: readonly FieldEdit[]): string[] {
  return edits.filter(({ to }) => to === null).map(({ field }) => `${field} of ${owner}`);
}

export function withoutBlanks(fields: JsonObject): JsonObject {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => !isBlank(value)));
}

/** Where a field sits among the arguments. */
export function argumentPath(field: string): string[] {
  return field.endsWith("__c") ? ["customFields", field] : [field];
}

export const NOT_KNOWN_YET = "(not known yet)";

export function displayed(value: Json | undefined): string | undefined {
  if (isBlank(value)) return undefined;
  if (hasUnknown(value)) return NOT_KNOWN_YET;
  return typeof value === "object" ? stableJson(value) : quoted(value);
}

export function changeOf({ field, from, to, drift }: FieldEdit): FieldChange {
  return { field, before: displayed(from), after: displayed(to), drift };
}

/** The fields of something new, as changes from nothing. */
export function initialFields(fields: JsonObject): FieldChange[] {
  return editsFor(fields, undefined, {}).map(changeOf);
}
