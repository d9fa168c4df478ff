import { isObject } from "./json";

/** What Pulumi passes during a preview for a value that another resource has yet to produce. */
export const UNKNOWN = "04da6b54-80e4-46f7-96ec-b56ff0331ba9";

export function hasUnknown(value: unknown): boolean {
  if (Array.isArray(value)) return value.some(hasUnknown);
  return isObject(value) ? Object.values(value).some(hasUnknown) : value === UNKNOWN;
}

/** The key that marks a special value, such as a secret, in Pulumi's JSON. */
export const SIGNATURE_KEY = "4dabf18193072939515e22adb298388d";

export type ResourceType = "PaymentSchedule" | "InvoiceSchedule";

export function typeToken(type: ResourceType): string {
  return `pulumi-nodejs:dynamic/zuora:${type}`;
}

export function nameIn(urn: string): string {
  return urn.split("::").slice(3).join("::");
}

/** `items["2027-01-15"].amount` is `items`, `2027-01-15` and `amount`. */
export function pathParts(path: string): string[] {
  return [...path.matchAll(/\["((?:[^"\\]|\\.)*)"\]|[^.[\]]+/g)].map(
    ([bare, inQuotes]) => inQuotes?.replace(/\\(.)/g, "$1") ?? bare,
  );
}
