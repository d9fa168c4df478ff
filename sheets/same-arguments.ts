import { canonicalInputs } from "../provider/core/inputs";
import { isObject, stableJson, type Json, type JsonObject } from "../provider/core/json";

/** Whether two sets of arguments declare the same. A sheet has no numbers among its custom fields, only text. */
export function sameArguments(a: JsonObject, b: JsonObject): boolean {
  return stableJson(withTextFields(canonicalInputs(a))) === stableJson(withTextFields(canonicalInputs(b)));
}

function withTextFields(value: Json | undefined, name: string = ""): Json | undefined {
  if (!isObject(value)) return name.endsWith("__c") && typeof value === "number" ? String(value) : value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, withTextFields(inner, key)]));
}
