import { isObject, stableJson, type Json, type JsonObject } from "../../provider/core/json";
import { shown } from "../problems";
import { CellError } from "./cell-error";

/** The two arguments that nest have a short form for people, and JSON for whatever that cannot hold. */
function fromJson(text: string): Json | CellError {
  try {
    return JSON.parse(text) as Json;
  } catch {
    return new CellError(`${shown(text)} begins like JSON, but is not. Correct it.`);
  }
}

function entriesOf(text: string): string[] {
  return text
    .split(/[;\n]/)
    .map((entry) => entry.trim())
    .filter((entry) => entry !== "");
}

/** `SecCode=WEB; Channel=Phone` */
export function readPaymentOption(text: string): Json | CellError {
  if (text.startsWith("[")) return fromJson(text);
  const pairs = entriesOf(text).map((entry) => /^([^=]+?) *= *(.*)$/.exec(entry)?.slice(1) ?? []);
  if (pairs.some((pair) => pair.length === 0) || new Set(pairs.map(([name]) => name)).size < pairs.length)
    return new CellError(
      `${shown(text)} is not a list of options. Write each once, as in SecCode=WEB; Channel=Phone.`,
    );
  return [{ type: "GatewayOptions", detail: Object.fromEntries(pairs) as JsonObject }];
}

/** `O-00000001: A-S00000001 (C-00000001, C-00000002); O-00000001: A-S00000002` */
export function readSubscriptions(text: string): Json | CellError {
  if (text.startsWith("[")) return fromJson(text);
  const entries = entriesOf(text).map((entry) => entry.split(/[\s:,()]+/).filter((word) => word !== ""));
  if (entries.some((words) => words.length < 2)) {
    return new CellError(
      `${shown(text)} does not give an order and a subscription. Write O-00000001: A-S00000001, with any charges in brackets after it.`,
    );
  }
  return entries.map(([orderKey, subscriptionKey, ...charges]) => ({
    ...{ orderKey, subscriptionKey },
    ...(charges.length > 0 ? { chargeNumbers: charges } : {}),
  }));
}

export function paymentOptionText(options: Json): string {
  const [first] = Array.isArray(options) ? options : [];
  const pairs = Object.entries(isObject(first) && isObject(first.detail) ? first.detail : {});
  return shortIfExact(
    pairs.map(([name, value]) => `${name}=${value as string}`),
    options,
    readPaymentOption,
  );
}

export function subscriptionsText(subscriptions: Json): string {
  const entries = (
    subscriptions as { orderKey: string; subscriptionKey: string; chargeNumbers?: string[] }[]
  ).map(
    ({ orderKey, subscriptionKey, chargeNumbers }) =>
      `${orderKey}: ${subscriptionKey}${chargeNumbers ? ` (${chargeNumbers.join(", ")})` : ""}`,
  );
  return shortIfExact(entries, subscriptions, readSubscriptions);
}

function shortIfExact(entries: string[], value: Json, read: (text: string) => Json | CellError): string {
  const short = entries.join("; ");
  return short !== "" && stableJson(read(short)) === stableJson(value) ? short : JSON.stringify(value);
}
