import { isBlank } from "../../provider/core/fields";
import type { Json, JsonObject } from "../../provider/core/json";

/** One way to declare a schedule, not yet proved. */
export interface Candidate {
  args: JsonObject;
  /** Comments to print beside objects inside `args`. */
  remarks: Map<Json, string>;
}

/** The custom fields among `fields`, without those that an item has from its schedule. */
export function ownCustomFields(fields: JsonObject, inherited: JsonObject = {}): JsonObject | undefined {
  const own = Object.keys(fields)
    .filter((name) => name.endsWith("__c") && !isBlank(fields[name]) && fields[name] !== inherited[name])
    .sort();
  return own.length === 0 ? undefined : Object.fromEntries(own.map((name) => [name, fields[name]]));
}
