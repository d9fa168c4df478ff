import type { z } from "zod";
import type { Json, JsonObject } from "../core/json";

/** An optional argument that Zuora stores under the same name. Its entry is all that the provider needs. */
export interface Field {
  argument: z.ZodType;
  /** What it goes back to when the argument is removed. Default: empty. */
  reset?: Json;
  /** The tenant has a default for it that we cannot know, so removing the argument leaves the value as it is. */
  hasTenantDefault?: true;
  /** Object Query lacks it, so a schedule that declares it cannot be read in bulk. */
  needsV1?: true;
  /** Gives one spelling to a value that Zuora, or a program, may spell in several ways. */
  normalise?: (value: Json) => Json;
}

export type FieldTable = Readonly<Record<string, Field>>;

type Arguments<Table extends FieldTable> = {
  -readonly [Name in keyof Table]: z.ZodOptional<Table[Name]["argument"]>;
};

/** The table's part of a schema. */
export function argumentsOf<Table extends FieldTable>(table: Table): Arguments<Table> {
  const entries = Object.entries(table).map(([name, { argument }]) => [name, argument.optional()]);
  return Object.fromEntries(entries) as Arguments<Table>;
}

/** The table's fields that have a value in a declaration or in a reply. */
export function fieldsIn(table: FieldTable, source: object): JsonObject {
  const fields: JsonObject = {};
  for (const name in table) {
    const value = (source as JsonObject)[name];
    if (value !== undefined && value !== null) fields[name] = table[name]?.normalise?.(value) ?? value;
  }
  return fields;
}

export function resetsOf(table: FieldTable): JsonObject {
  return Object.fromEntries(Object.entries(table).map(([name, { reset }]) => [name, reset]));
}

export function needsV1(table: FieldTable, declared: object): boolean {
  return Object.keys(fieldsIn(table, declared)).some((name) => table[name]?.needsV1);
}
