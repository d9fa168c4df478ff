import { z } from "zod";
import * as arg from "../../core/arguments";
import type { Parsed, Problem } from "../../core/arguments";
import { isObject, type Json, type JsonObject } from "../../core/json";
import { amountProblem, exceeds, isDecimal, money, sum } from "../../core/money";
import { hasUnknown } from "../../core/pulumi";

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
  name: arg.text(100).optional(),
  targetDateForAdditionalSubscriptions: arg.date.optional(),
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
  additionalSubscriptionsToBill: arg.distinctList(arg.identifier, 0, 600).optional(),
  invoiceSeparately: arg.flag.optional(),
  notes: arg.text(255).optional(),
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
  const problems: Problem[] = [
    ...arg.repeatsIn("scheduleItems", items, "key", "Give each item its own key"),
    ...arg.repeatsIn(
      "scheduleItems",
      items,
      "runDate",
      "Zuora takes one item a date: merge them, or move one",
    ),
  ];
  const sizes = new Set<string>();
  for (const [index, one] of items.entries()) {
    if (!isObject(one)) continue;
    if ((one.amount === undefined) === (one.percentage === undefined)) {
      problems.push({
        path: ["scheduleItems", index],
        message: "give either amount or percentage, not both or neither",
      });
    } else sizes.add(one.amount === undefined ? "percentage" : "amount");
  }
  if (sizes.size > 1) {
    problems.push({
      path: ["scheduleItems"],
      message: "mixes amounts and percentages. Zuora takes one kind for all items",
    });
  }
  const percentages =
    items.length > 0 ? arg.decimalsOfAll(items, "percentage", PERCENTAGE_DECIMALS) : undefined;
  if (percentages && sum(percentages) !== "100") {
    problems.push({
      path: ["scheduleItems"],
      message: `the percentages add up to ${sum(percentages)}. Make them add up to 100`,
    });
  }
  return problems;
}

function subscriptionProblems({ orders, specificSubscriptions }: JsonObject): Problem[] {
  if (
    !Array.isArray(orders) ||
    !Array.isArray(specificSubscriptions) ||
    hasUnknown([orders, specificSubscriptions])
  )
    return [];
  return specificSubscriptions.flatMap((entry, index) =>
    isObject(entry) && typeof entry.orderKey === "string" && !orders.includes(entry.orderKey)
      ? [
          {
            path: ["specificSubscriptions", index, "orderKey"],
            message: "is not in orders. List it there, spelt the same way",
          },
        ]
      : [],
  );
}
