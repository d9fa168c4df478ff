import { compareText, isObject, stableJson, type Json, type JsonObject } from "./json";
import { isDecimal, money } from "./money";
import { UNKNOWN } from "./pulumi";

const DECIMAL_FIELDS = new Set(["amount", "totalAmount", "percentage"]);
const UNORDERED_FIELDS = new Set([
  "skip",
  "allowBackdated",
  "linkedPayments",
  "orders",
  "additionalSubscriptionsToBill",
]);
const FREE_FORM_FIELDS = new Set(["customFields", "paymentOption"]);
const ITEM_FIELDS = new Set(["items", "scheduleItems"]);

/**
 * Arguments as Pulumi stores and displays them: one spelling for each meaning, and items in a map,
 * because Pulumi compares lists by position. Takes its own result, and anything invalid, unharmed.
 */
export function canonicalInputs(args: JsonObject): JsonObject {
  return Object.fromEntries(
    Object.entries(args)
      .filter(([, value]) => value !== null && value !== undefined)
      .map(([name, value]) => [name, canonicalField(name, value ?? null)]),
  );
}

function canonicalField(name: string, value: Json): Json {
  if (FREE_FORM_FIELDS.has(name)) return value;
  if (DECIMAL_FIELDS.has(name) && isDecimal(value)) return money(value);
  if (isObject(value)) return ITEM_FIELDS.has(name) ? canonicalItemMap(value) : canonicalInputs(value);
  if (!Array.isArray(value)) return value;
  if (UNORDERED_FIELDS.has(name)) return value.toSorted((a, b) => compareText(stableJson(a), stableJson(b)));
  const members = value.map(canonicalMember);
  if (!ITEM_FIELDS.has(name)) return members;
  return Object.fromEntries(labelsOf(members).map((label, index) => [label, members[index]]));
}

function canonicalMember(member: Json | undefined): Json {
  return isObject(member) ? canonicalInputs(member) : (member ?? null);
}

/** A label is the user's text, so it is never read as a field name. */
function canonicalItemMap(items: JsonObject): JsonObject {
  return Object.fromEntries(Object.entries(items).map(([label, item]) => [label, canonicalMember(item)]));
}

/** Names each item by its key or date, whatever its place in the list. Equal names are numbered. */
export function labelsOf(items: readonly Json[]): string[] {
  const entries = items.map((item, index) => ({ item, index, base: baseLabel(item) }));
  const unkeyed = (item: Json): number => Number(!isObject(item) || item.key === undefined);
  entries.sort(
    (a, b) =>
      compareText(a.base, b.base) ||
      unkeyed(a.item) - unkeyed(b.item) ||
      compareText(stableJson(a.item), stableJson(b.item)),
  );
  const bases = new Set(entries.map(({ base }) => base));
  const labels: string[] = [];
  let copy = 1;
  for (const [position, { base, index }] of entries.entries()) {
    if (entries[position - 1]?.base !== base) copy = 1;
    else for (copy++; bases.has(`${base} #${copy}`);) copy++;
    labels[index] = copy === 1 ? base : `${base} #${copy}`;
  }
  return labels;
}

function baseLabel(item: Json): string {
  if (!isObject(item)) return "not known yet";
  const label = item.key ?? item.scheduledDate ?? item.runDate;
  if (typeof label === "string") return label === UNKNOWN ? "not known yet" : label;
  return typeof item.name === "string" && item.name !== UNKNOWN ? `undated: ${item.name}` : "undated";
}
