import { itemsIn } from "../../provider/core/arguments";
import { isObject, stableJson, type Json, type JsonObject } from "../../provider/core/json";
import { unique } from "../../provider/core/lists";
import type { Revision } from "../../sheets/editing/row-edits";
import { keyLiteral, stringLiteral } from "../export/literal";

const LISTS = ["items", "scheduleItems"];

/** Stored arguments as a program writes them, with the items in a list. */
export function asWritten(args: JsonObject): JsonObject {
  return Object.fromEntries(
    Object.entries(args).map(([name, value]) => [name, LISTS.includes(name) ? itemsIn(value) : value]),
  );
}

function literal(value: Json | undefined): string {
  if (typeof value === "string") return stringLiteral(value);
  if (Array.isArray(value)) return `[${value.map(literal).join(", ")}]`;
  if (!isObject(value)) return String(value);
  return `{ ${Object.entries(value)
    .map(([name, inner]) => `${keyLiteral(name)}: ${literal(inner)}`)
    .join(", ")} }`;
}

function changesIn(before: JsonObject, after: JsonObject, pathTo: (name: string) => string): string[] {
  return unique([...Object.keys(before), ...Object.keys(after)]).flatMap((name) => {
    const [old, now] = [before[name], after[name]];
    if (LISTS.includes(name) || stableJson(old) === stableJson(now)) return [];
    if (name === "overrides")
      return changesIn(
        isObject(old) ? old : {},
        isObject(now) ? now : {},
        (date) => `overrides[${stringLiteral(date)}]`,
      );
    return now === undefined ? `remove ${pathTo(name)}` : `set ${pathTo(name)} to ${literal(now)}`;
  });
}

/** What to edit in a schedule that is declared in code. */
export function codeChanges(before: JsonObject, { terms: after, origins = [] }: Revision): string[] {
  if (!after) return ["remove the resource"];
  const list = LISTS.find((name) => name in before) ?? "";
  const [old, now] = [(before[list] ?? []) as JsonObject[], (after[list] ?? []) as JsonObject[]];
  return [
    ...changesIn(before, after, (name) => name),
    ...now.flatMap((item, index) => {
      const source = old[origins[index] ?? -1];
      if (!source) return `in ${list}, add ${literal(item)}`;
      return stableJson(source) === stableJson(item)
        ? []
        : `in ${list}, change ${literal(source)} to ${literal(item)}`;
    }),
    ...old.flatMap((item, index) => (origins.includes(index) ? [] : `in ${list}, remove ${literal(item)}`)),
  ];
}
