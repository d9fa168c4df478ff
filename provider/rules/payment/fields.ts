import * as arg from "../../core/arguments";
import type { FieldTable } from "../field-table";

const gatewayOptions = arg.fields({
  type: arg.oneOf(["GatewayOptions"]),
  detail: arg.dictionary(() => undefined, arg.text(255), 100),
});

/** A schedule may declare these for all of its items. */
export const ITEM_DEFAULTS = {
  currency: { argument: arg.currency },
  paymentMethodId: { argument: arg.identifier },
  paymentGatewayId: { argument: arg.identifier },
  runHour: { argument: arg.integer(0, 23), reset: 0, normalise: Number },
  paymentOption: { argument: arg.list(gatewayOptions, 0, 100), reset: [], needsV1: true },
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
