import { isObject, type Json, type JsonObject } from "../../provider/core/json";
import { groupBy } from "../../provider/core/lists";
import { COLUMNS, DEFAULTS, type Field, type Layout } from "../layout/columns";
import { isZuoraId } from "../layout/draft";

/** A row that is yet to be written, or what is to change in one. */
export type Values = Partial<Record<Field, Json>>;

export function layoutFor(args: JsonObject): Layout {
  if (args.scheduleItems !== undefined) return "invoices";
  return args.items === undefined ? "agreements" : "payments";
}

/** Each row of a list of items has all that the schedule has, so that rows can be sorted, filtered and deleted. */
export function rowsFor(name: string, args: JsonObject): Values[] {
  const { items, scheduleItems, overrides, description, billingDocument, billingDocuments, ...rest } = args;
  const { accountNumber, accountId, accountKey, ...others } = rest;
  const account = accountNumber ?? accountId ?? accountKey;
  const identity: Values = {
    schedule: name,
    [isZuoraId((accountNumber ?? "") as string) ? "accountNumber" : "account"]: account,
  };
  const whole: Values = {
    ...identity,
    ...documentValues([billingDocuments ?? billingDocument ?? []].flat()),
    ...valuesOf(others, ""),
    ...(description === undefined ? {} : { "schedule:description": description }),
  };
  const listed = items ?? scheduleItems;
  if (Array.isArray(listed))
    return listed.map((item) => ({ ...whole, ...valuesOf(item as JsonObject, "item:") }));
  const changes = Object.entries(isObject(overrides) ? overrides : {});
  return [
    whole,
    ...changes.map(([originalDate, override]) => ({
      ...identity,
      originalDate,
      ...valuesOf(override as JsonObject, "item:"),
    })),
  ];
}

/** An argument with no column is left out here, and found missing when the rows are read back. */
function valuesOf({ customFields, ...args }: JsonObject, prefix: "" | "item:"): Values {
  const own = Object.entries(args).flatMap(([name, value]) => {
    if (!Object.hasOwn(COLUMNS, name) || value === undefined) return [];
    return [[(DEFAULTS as readonly string[]).includes(name) ? prefix + name : name, value]];
  });
  const custom = Object.entries(isObject(customFields) ? customFields : {}).map(([name, value]) => [
    prefix + name,
    value,
  ]);
  return Object.fromEntries([...own, ...custom]) as Values;
}

function documentValues(documents: Json[]): Values {
  const byField = groupBy(documents as JsonObject[], ({ type }) =>
    type === "DebitMemo" ? "debitMemo" : "invoice",
  );
  return Object.fromEntries(
    Array.from(byField, ([field, own]) => [field, own.map(({ number, id }) => number ?? id ?? "")]),
  );
}
