import { z } from "zod";
import * as arg from "../../core/arguments";
import { problemIf, type Parsed, type Problem } from "../../core/arguments";
import { isObject, type Json, type JsonObject } from "../../core/json";
import { amountProblem, exceeds, isDecimal, money, sum } from "../../core/money";
import { hasUnknown } from "../../core/pulumi";
import { argumentsOf } from "../field-table";
import { INVOICE_ITEM_FIELDS, INVOICE_SCHEDULE_FIELDS } from "./fields";

export const MAX_ITEMS = 50;
const MAX_ORDERS = 10;
const PERCENTAGE_DECIMALS = 9;

const percentage = arg
  .checked<string | number>((value) =>
    !isDecimal(value) || amountProblem(value, PERCENTAGE_DECIMALS) || exceeds(money(value), "100")
      ? `is not a percentage above 0 and up to 100, with at most ${PERCENTAGE_DECIMALS} decimals`
      : undefined,
  )
  .transform((value) => money(value));

const item = arg.fields({
  key: arg.itemKey.optional(),
  runDate: arg.date.optional(),
  amount: arg.amount.optional(),
  percentage: percentage.optional(),
  ...argumentsOf(INVOICE_ITEM_FIELDS),
  customFields: arg.customFields.optional(),
});

const specificSubscription = arg.fields({
  orderKey: arg.identifier,
  subscriptionKey: arg.identifier,
  chargeNumbers: arg.distinctList(arg.identifier, 1, 1000).optional(),
});

const schedule = arg.fields({
  accountKey: arg.identifier,
  orders: arg.distinctList(arg.identifier, 1, MAX_ORDERS),
  specificSubscriptions: arg.list(specificSubscription, 0, 300).optional(),
  ...argumentsOf(INVOICE_SCHEDULE_FIELDS),
  paused: arg.flag.optional(),
  scheduleItems: arg.itemList(item, MAX_ITEMS),
  customFields: arg.customFields.optional(),
  adopt: arg.identifier.optional(),
  allowBackdated: arg.list(arg.date, 0, MAX_ITEMS).optional(),
});

export type InvoiceDeclaration = z.infer<typeof schedule>;

export function parseInvoice(args: JsonObject): Parsed<InvoiceDeclaration> {
  return arg.parseArguments(schedule, args, (raw) => {
    const items = arg.itemsIn(raw.scheduleItems) ?? [];
    return [...(items.length > MAX_ITEMS ? [] : itemProblems(items)), ...subscriptionProblems(raw)];
  });
}

function itemProblems(items: Json[]): Problem[] {
  const list = "scheduleItems";
  const problems = [
    ...arg.repeatsIn(list, items, "key", "Give each item its own key"),
    ...arg.repeatsIn(list, items, "runDate", "Zuora takes one item a date: merge them, or move one"),
  ];
  const measures = new Set<string>();
  for (const [index, one] of items.entries()) {
    if (!isObject(one)) continue;
    const given = ["amount", "percentage"].filter((measure) => one[measure] !== undefined);
    if (given.length === 1) measures.add(given.join());
    else
      problems.push({
        path: [list, index],
        message: "give either amount or percentage, not both or neither",
      });
  }
  const percentages = arg.decimalsOfAll(items, "percentage", PERCENTAGE_DECIMALS);
  const total = percentages?.length ? sum(percentages) : "100";
  return [
    ...problems,
    ...problemIf(
      measures.size > 1,
      [list],
      "mixes amounts and percentages. Zuora takes one kind for all items",
    ),
    ...problemIf(total !== "100", [list], `the percentages add up to ${total}. Make them add up to 100`),
  ];
}

function subscriptionProblems({ orders, specificSubscriptions: entries }: JsonObject): Problem[] {
  if (!Array.isArray(orders) || !Array.isArray(entries) || hasUnknown([orders, entries])) return [];
  return entries.flatMap((entry, index) => {
    const isStray = isObject(entry) && typeof entry.orderKey === "string" && !orders.includes(entry.orderKey);
    const path = ["specificSubscriptions", index, "orderKey"];
    return problemIf(isStray, path, "is not in orders. List it there, spelt the same way");
  });
}
