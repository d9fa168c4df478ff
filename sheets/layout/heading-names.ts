import { distance } from "fastest-levenshtein";
import { currenciesMeantBy } from "../values/currencies";
import {
  COLUMNS,
  EXPORTED_HEADINGS,
  headingOf,
  VAGUE_HEADINGS,
  type Column,
  type Field,
  type FixedField,
} from "./columns";

/** What a heading says. */
export interface Meaning {
  field: Field;
  isVague?: boolean;
  /** As in `Amount (EUR)`. */
  unit?: string;
}

const LONGEST_HEADING = 150;
const CUSTOM_FIELD =
  /^(?:((?:payment ?schedule ?)?items?)[ :.]+|(?:payment ?)?schedule[ :.]+)?([a-z]\w*)__c$/i;
const HINT = /^(.+?) *[([]([^)\]]*)[)\]]$/;
const HARMLESS_HINT = /^([dmy]+[ ./-]*)+$|^(optional|required)$/i;

/** Letter case, spaces and punctuation do not matter, and `No.` and `#` are `number`. */
function keyOf(heading: string): string {
  return heading
    .normalize("NFKC")
    .replace(/^([Ii]tems(?![a-z])|ITEMS(?![A-Z]))/, "item")
    .toLowerCase()
    .replace(/#|(?<=[ _.-])(no|nr|num)(?![\p{L}\d])/gu, "number")
    .replace("%", "percentage")
    .replace(/[^\p{L}\d]/gu, "")
    .replace(/^acct/, "account");
}

/** `Payment Schedule: Number` is an existing schedule's. `Payment Schedule Number` asks for a new one's. */
function qualifiedKeyOf(heading: string): string {
  return heading
    .split(/[:.]/)
    .map(keyOf)
    .filter((part) => part !== "")
    .join(":");
}

const KNOWN = new Map<string, Meaning>([
  ...(Object.entries(COLUMNS) as [FixedField, Column][]).flatMap(([field, { heading, synonyms }]) =>
    [heading, ...synonyms].map((name): [string, Meaning] => [qualifiedKeyOf(name), { field }]),
  ),
  ...Object.entries(EXPORTED_HEADINGS).map(([name, field]): [string, Meaning] => [
    qualifiedKeyOf(name),
    { field },
  ]),
  ...Object.entries(VAGUE_HEADINGS).map(([name, field]): [string, Meaning] => [
    keyOf(name),
    { field, isVague: true },
  ]),
]);

export function builtInMeaning(heading: string): Meaning | undefined {
  const [, item, name] = CUSTOM_FIELD.exec(heading) ?? [];
  if (name !== undefined) return { field: `${item === undefined ? "" : "item:"}${name}__c` };
  const [, bare, hint = ""] = HINT.exec(heading) ?? [];
  if (bare !== undefined) {
    const meaning = builtInMeaning(bare);
    if (hint === "%" || currenciesMeantBy(hint)) return meaning && { ...meaning, unit: hint };
    if (HARMLESS_HINT.test(hint)) return meaning;
  }
  return KNOWN.get(qualifiedKeyOf(heading)) ?? KNOWN.get(keyOf(heading));
}

/** The headings of one reading: the built-in ones, and those of the `columns` option. */
export class HeadingNames {
  private readonly own = new Map<string, Meaning | undefined>();

  constructor(columns: Readonly<Record<string, string | null>> = {}) {
    for (const [heading, target] of Object.entries(columns)) {
      const meaning = target === null ? undefined : builtInMeaning(target);
      this.own.set(keyOf(heading), meaning && { ...meaning, isVague: false });
    }
  }

  meaningOf(heading: string): Meaning | undefined {
    if (heading === "" || heading.length > LONGEST_HEADING || this.isSetAside(heading)) return undefined;
    return this.own.get(keyOf(heading)) ?? builtInMeaning(heading);
  }

  /** A heading in brackets, or one that the option ignores, is never read and never taken for a misspelling. */
  isSetAside(heading: string): boolean {
    const key = keyOf(heading);
    return /^\(.*\)$|^\[.*\]$/s.test(heading) || (this.own.has(key) && !this.own.get(key));
  }

  /** The fields that an unknown heading is a slip or two away from. */
  fieldsResembling(heading: string): Field[] {
    if (heading.length > LONGEST_HEADING) return [];
    const custom = /^([a-z][\w ]*?) ?_+ ?c$/i.exec(heading)?.[1];
    if (custom !== undefined) return [`${custom.replaceAll(" ", "_")}__c`];
    // "Currency (of the invoice)" or "Amount (cents)" says something that must not be lost.
    const hinted = this.meaningOf(HINT.exec(heading)?.[1] ?? "");
    if (hinted && !hinted.isVague) return [hinted.field];
    const key = qualifiedKeyOf(heading);
    return [...this.own, ...KNOWN].flatMap(([name, meaning]) =>
      meaning && !meaning.isVague && isSlip(key, name) ? meaning.field : [],
    );
  }
}

function isSlip(written: string, name: string): boolean {
  if (name.length < 4) return false;
  const slips = distance(written, name);
  const isSwap = slips === 2 && written.split("").sort().join() === name.split("").sort().join();
  // "Invoice ID" and "Invoiced" are two edits from "Invoice" and from each other, so short names allow one.
  return (
    slips <= 1 || isSwap || (slips === 2 && name.length >= 8 && written.slice(0, 2) === name.slice(0, 2))
  );
}

/** For the `columns` option: the heading that a wrong one was probably meant to be. */
export function nearestHeading(heading: string): string | undefined {
  const [field] = new HeadingNames().fieldsResembling(heading);
  return field && headingOf(field);
}
