import type { IsoDate } from "../core/dates";
import { fixed, spoken } from "../core/money";
import type { Notice, Terms } from "../core/report";
import { printable, quoted } from "../core/text";
import { nameOf, type DesiredItem, type Item, type LiveItem } from "./items";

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

/** What a program would declare to have the item as it is in Zuora. */
export function itemLine(
  item: Terms & Pick<Item, "fields">,
  words: Vocabulary,
  declared?: DesiredItem,
): string {
  const { date, amount, percentage, currency } = item;
  const name = nameOf(item);
  const parts = [
    declared?.key === undefined ? [] : `key: ${quoted(declared.key)}`,
    date === undefined ? (name ? `name: ${quoted(name)}` : []) : `${words.dateArgument}: "${date}"`,
    percentage === undefined ? `amount: "${fixed(amount ?? "0", currency)}"` : `percentage: "${percentage}"`,
  ];
  const line = `{ ${parts.flat().join(", ")} }`;
  return words.list === "overrides" && declared ? `overrides: { "${declared.label}": ${line} }` : line;
}

/** `cure` is the change to the program that accepts what Zuora has. */
export function heldRepair(
  reason: string,
  cure: string = "make the program match Zuora",
  item?: Terms,
): Notice {
  return {
    code: "repair-held",
    item,
    message: `differs in Zuora and is left as it is: ${reason}`,
    remedy: `To accept that, ${cure}. Otherwise correct Zuora by hand.`,
  };
}

/** For a write after which, until a later one, Zuora would charge what neither the old nor the new program says. */
export function ifInterrupted(risk: string, date: IsoDate): Notice {
  return {
    code: "if-interrupted",
    message: `${risk}. If the run stops in between, run it again before ${date}`,
  };
}
