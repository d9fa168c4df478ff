import * as arg from "../../core/arguments";
import { isObject, type Json, type JsonObject } from "../../core/json";
import type { FieldTable } from "../field-table";

const gatewayOptions = arg.fields({
  type: arg.oneOf(["GatewayOptions"]),
  detail: arg.dictionary(() => undefined, arg.text(255), 100),
});

/** Zuora's pages give an option's `detail` both as a map and as one `{ key, value }` for each entry. */
function asOneOption(options: Json): Json {
  const entries = Array.isArray(options) ? options.filter(isObject) : [];
  const isPair = ({ detail }: JsonObject): boolean =>
    isObject(detail) && Object.keys(detail).sort().join() === "key,value";
  if (entries.length < 2 && !entries.some(isPair)) return options;
  const pairs = entries.flatMap((entry) => {
    const detail = isObject(entry.detail) ? entry.detail : {};
    return isPair(entry) ? [[detail.key, detail.value]] : Object.entries(detail);
  });
  return [{ type: "GatewayOptions", detail: Object.fromEntries(pairs) as JsonObject }];
}

/** A schedule may declare these for all of its items. */
export const ITEM_DEFAULTS = {
  currency: { argument: arg.currency },
  paymentMethodId: { argument: arg.identifier },
  paymentGatewayId: { argument: arg.identifier },
  runHour: { argument: arg.integer(0, 23), reset: 0, normalise: Number },
  paymentOption: {
    argument: arg.list(gatewayOptions, 0, 100),
    reset: [],
    needsV1: true,
    normalise: asOneOption,
  },
} satisfies FieldTable;

export const PAYMENT_ITEM_FIELDS = {
  ...ITEM_DEFAULTS,
  description: { argument: arg.text(255) },
} satisfies FieldTable;

/** What a PUT on the schedule itself can change. */
export const PAYMENT_SCHEDULE_FIELDS = {
  description: { argument: arg.text(255) },
  paymentOption: ITEM_DEFAULTS.paymentOption,
} satisfies FieldTable;
