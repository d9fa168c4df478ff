import type { IsoDate } from "../core/dates";
import type { JsonObject } from "../core/json";
import { fixed, spoken, type Money } from "../core/money";
import type { Notice, Terms } from "../core/report";
import { printable, quoted } from "../core/text";
import { nameOf, type DesiredItem, type Item, type LiveItem } from "./items";
import type { Difference, DraftNotice, PlanContext } from "./plan";

/** The words in which one kind of schedule's items are spoken of and declared. */
export interface Vocabulary {
  noun: "payment" | "item";
  verb: "collect" | "bill";
  dateArgument: "scheduledDate" | "runDate";
  /** The argument that declares single items. */
  list: "items" | "overrides" | "scheduleItems";
}

export const CUSTOM_WORDS: Vocabulary = {
  noun: "payment",
  verb: "collect",
  dateArgument: "scheduledDate",
  list: "items",
};
export const RECURRING_WORDS: Vocabulary = { ...CUSTOM_WORDS, list: "overrides" };
export const INVOICE_WORDS: Vocabulary = {
  noun: "item",
  verb: "bill",
  dateArgument: "runDate",
  list: "scheduleItems",
};

/** `100.00 USD on 2027-01-15` */
export function termsText({ date, amount, percentage }: Omit<Terms, "currency">, currency: string): string {
  const size = amount === undefined ? `${percentage ?? ""}%` : spoken(amount, currency);
  return `${size} ${date === undefined ? "with no date" : `on ${date}`}`;
}

export function theItem(item: LiveItem, { noun }: Vocabulary = CUSTOM_WORDS): string {
  return `the ${noun} of ${termsText(item, item.currency)}`;
}

export function whatHappened({ status }: LiveItem, { verb }: Vocabulary = CUSTOM_WORDS): string {
  if (status === "Processed") return `has been ${verb}ed`;
  return status === "Error" ? "has been tried and has failed" : `is ${printable(status)} in Zuora`;
}

/** `{ scheduledDate: "2027-01-15", amount: "100.00" }` */
export function objectLine(fields: JsonObject): string {
  const parts = Object.entries(fields).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}: ${quoted(value)}`,
  );
  return `{ ${parts.join(", ")} }`;
}

/** The arguments that give an item its date and size. An undated one is known by its name. */
export function termArguments(item: Terms & Pick<Item, "fields">, words: Vocabulary): JsonObject {
  const { date, amount, percentage, currency } = item;
  return {
    ...(date === undefined ? { name: nameOf(item) || undefined } : { [words.dateArgument]: date }),
    ...(percentage === undefined ? { amount: fixed(amount ?? "0", currency) } : { percentage }),
  };
}

/** What a program would declare to have the item as it is in Zuora. */
export function itemLine(
  item: Terms & Pick<Item, "fields">,
  words: Vocabulary,
  declared?: DesiredItem,
): string {
  const line = objectLine({ key: declared?.key, ...termArguments(item, words) });
  return words.list === "overrides" && declared ? `overrides: { "${declared.label}": ${line} }` : line;
}

/** The steps of a remedy as one clause. */
export function inWords(steps: readonly string[], totalAmount?: Money): string {
  const joined = [steps.slice(0, -1).join(", "), steps.at(-1)].filter(Boolean).join(" and ");
  return totalAmount === undefined ? joined : `${joined}, and set totalAmount to "${totalAmount}"`;
}

export function heldRepair(reason: string, difference: Difference = {}, item?: Terms): DraftNotice {
  return {
    code: "repair-held",
    item,
    message: `differs in Zuora and is left as it is: ${reason}`,
    difference: { ...difference, otherwise: "Otherwise correct Zuora by hand." },
  };
}

/** For a write after which, until a later one, Zuora would charge what neither the old nor the new program says. */
export function ifInterrupted(risk: string, date: IsoDate): Notice {
  return {
    code: "if-interrupted",
    message: `${risk}. If the run stops in between, run it again before ${date}`,
  };
}

/** A remedy that counts on Pulumi deleting the schedule, which `retainOnDelete` would leave running. */
export function cancelling(steps: string, { isRetained }: Pick<PlanContext, "isRetained">): string {
  return isRetained
    ? `Remove retainOnDelete, apply, and then ${steps}`
    : steps.charAt(0).toUpperCase() + steps.slice(1);
}
