import { isBlank, sameValue } from "../../provider/core/fields";
import { isObject, type Json, type JsonObject } from "../../provider/core/json";
import { sameMembers } from "../../provider/core/lists";
import { fixed, money, type Money } from "../../provider/core/money";
import {
  isPending,
  ITEM_DEFAULTS,
  type LivePaymentItem,
  type LivePaymentSchedule,
} from "../../provider/rules";

/** Only what is declared follows Zuora. A field that was never declared is not managed, and stays so. */

export function defined(args: JsonObject): JsonObject {
  return Object.fromEntries(Object.entries(args).filter(([, value]) => value !== undefined));
}

function isHeld(declared: Json, live: Json | undefined): boolean {
  const isTextList = (value: Json | undefined): value is string[] =>
    Array.isArray(value) && value.every((member) => typeof member === "string");
  return isTextList(declared) && isTextList(live) ? sameMembers(declared, live) : sameValue(declared, live);
}

/** `declared`, with Zuora's values for the named fields and for its custom fields. One that is empty there goes. */
export function withLiveFields(declared: JsonObject, names: readonly string[], live: JsonObject): JsonObject {
  const followed = (args: JsonObject, own: readonly string[]): JsonObject => {
    const changed = own.filter((name) => args[name] !== undefined && !isHeld(args[name] ?? null, live[name]));
    return defined({
      ...args,
      ...Object.fromEntries(changed.map((name) => [name, isBlank(live[name]) ? undefined : live[name]])),
    });
  };
  const { customFields } = declared;
  const custom = isObject(customFields) ? followed(customFields, Object.keys(customFields)) : {};
  return defined({
    ...followed(declared, names),
    customFields: Object.keys(custom).length > 0 ? custom : undefined,
  });
}

/** The declared spelling stays where the amount is the same. */
export function liveAmount(declared: Json | undefined, amount: Money, currency: string): Json {
  return declared !== undefined && money(declared as string) === amount ? declared : fixed(amount, currency);
}

/** An item cannot opt out of its schedule's payment method, say. So one that has none moves it to the others. */
export function withoutUnsharedDefaults(
  declared: JsonObject,
  live: LivePaymentSchedule,
): { terms: JsonObject; forItems: JsonObject } {
  const pending = live.items.filter(isPending);
  const isUnshared = ([name]: [string, unknown]): boolean =>
    Object.hasOwn(ITEM_DEFAULTS, name) &&
    (name !== "paymentOption" || live.isCustom) &&
    pending.some(({ fields }) => isBlank(fields[name]));
  const entries = Object.entries(declared);
  return {
    terms: Object.fromEntries(entries.filter((entry) => !isUnshared(entry))),
    forItems: Object.fromEntries(entries.filter(isUnshared)),
  };
}

/** An item or an override, with all but its date and amount as Zuora has them. */
export function withLiveDetails(
  own: JsonObject,
  live: LivePaymentItem,
  schedule: JsonObject,
  accountCurrency: string,
): JsonObject {
  const linked = Array.isArray(own.linkedPayments)
    ? own.linkedPayments.filter((id) => live.paymentIds.includes(id as string))
    : [];
  const item: JsonObject = { ...own, linkedPayments: linked.length > 0 ? linked : undefined };
  if (live.currency !== (own.currency ?? schedule.currency ?? accountCurrency)) item.currency = live.currency;
  // Nothing else of a settled item is ever written.
  if (!isPending(live)) return defined(item);
  for (const name of Object.keys(ITEM_DEFAULTS)) {
    // A recurring schedule holds its payment option itself.
    if (name === "paymentOption" && schedule.items === undefined) continue;
    const inherited = schedule[name];
    if (item[name] === undefined && inherited !== undefined && !sameValue(inherited, live.fields[name]))
      item[name] = inherited;
  }
  return withLiveFields(item, [...Object.keys(ITEM_DEFAULTS), "description"], live.fields);
}
