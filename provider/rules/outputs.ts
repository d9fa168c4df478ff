import { itemsIn } from "../core/arguments";
import { isObject, type Json, type JsonObject } from "../core/json";
import type { ItemRecord } from "./plan";

/** Zuora never sees a key, so it comes from the record. A keyed item's label is its key. */
export function keysById(
  declared: readonly { key?: string }[],
  { bindings }: ItemRecord,
): Map<string, string> {
  const keys = new Set(declared.map(({ key }) => key));
  return new Map(bindings.filter(([label]) => keys.has(label)).map(([label, id]) => [id, label]));
}

export function settledIn(items: Json | undefined): JsonObject[] {
  return (itemsIn(items) ?? [])
    .filter(isObject)
    .filter(({ status }) => status !== "Pending" && status !== "Canceled");
}

/** The outputs of a schedule that was deleted in Zuora. What was settled stays in them. */
export function deletedOutputs(previous: JsonObject, itemsName: string): JsonObject {
  const { nextPaymentDate, nextRunDate, ...rest } = previous;
  const visible = Object.entries(rest).filter(([name]) => !name.startsWith("__"));
  return { ...Object.fromEntries(visible), status: "Deleted", [itemsName]: settledIn(previous[itemsName]) };
}
