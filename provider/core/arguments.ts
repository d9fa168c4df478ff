import { closest, distance } from "fastest-levenshtein";
import { z } from "zod";
import { dateProblem, isMonthEnd, type IsoDate } from "./dates";
import { isObject, type Json, type JsonObject } from "./json";
import { groupBy } from "./lists";
import { amountProblem, isCurrency, money, type Money } from "./money";
import { UNKNOWN } from "./pulumi";
import { printable, quoted } from "./text";

export type Path = readonly PropertyKey[];

/** One thing wrong with a resource's arguments. */
export interface Problem {
  path: Path;
  message: string;
}

const LONGEST_VALUE_SHOWN = 60;

function shown(value: unknown): string {
  if (isObject(value)) return "this";
  if (Array.isArray(value)) return "a list";
  const text = quoted(value);
  return text.length > LONGEST_VALUE_SHOWN ? "this text" : text;
}

/** A value that passes when `problemOf` finds nothing to say about it. */
export function checked<T>(problemOf: (value: unknown) => string | undefined): z.ZodType<T> {
  return z.custom<T>().check(({ value, issues }) => {
    const problem = value === undefined || value === null ? undefined : problemOf(value);
    if (problem) issues.push({ code: "custom", input: value, message: `${shown(value)} ${problem}` });
    else if (value === undefined || value === null)
      issues.push({ code: "custom", input: value, message: "is required" });
  });
}

function textProblem(value: unknown, maxLength: number): string | undefined {
  if (typeof value !== "string") return "is not text";
  if (value.length > maxLength) return `has ${value.length} characters, and the limit is ${maxLength}`;
  if (/[\ud800-\udfff]/.test(value))
    return "has an emoji or another four-byte character, which Zuora cannot store";
  return undefined;
}

export const text = (maxLength: number): z.ZodType<string> =>
  checked((value) => textProblem(value, maxLength));

/** An id or a number in Zuora. It may end up in a URL's path, where dots alone would climb it. */
export const identifier = checked<string>((value) => {
  if (typeof value !== "string" || value.length > 255) return textProblem(value, 255);
  if (/^\.*$/.test(value)) return "is not an id or a number";
  if (value.trim() !== value || printable(value) !== value)
    return "has a stray space or an invisible character";
  return textProblem(value, 255);
});

/** The placeholder for an unknown value does not pass, so no items are matched until their keys are known. */
export const itemKey = checked<string>((value) => {
  const isUsable =
    typeof value === "string" && !/^(__|$)/.test(value) && printable(value) === value && value !== UNKNOWN;
  return (
    textProblem(value, 100) ??
    (isUsable ? undefined : 'cannot be a key: use printable text that does not begin with "__"')
  );
});

export const date = checked<IsoDate>(dateProblem);

export const amount: z.ZodType<Money> = checked<string | number>(amountProblem).transform((value) =>
  money(value),
);

export const currency = checked<string>((code) =>
  isCurrency(code) ? undefined : 'is not a currency code such as "USD"',
);

export const flag = checked<boolean>((value) =>
  typeof value === "boolean" ? undefined : "is not true or false",
);

export const integer = (min: number, max: number): z.ZodType<number> =>
  checked((value) =>
    typeof value === "number" && Number.isInteger(value) && value >= min && value <= max
      ? undefined
      : `is not a whole number from ${min} to ${max}`,
  );

export const oneOf = <const T extends string>(choices: readonly T[], hint: string = ""): z.ZodType<T> =>
  checked((value) =>
    choices.includes(value as T) ? undefined : `is not one of ${choices.map(quoted).join(", ")}${hint}`,
  );

/** The length is checked first, so an oversized list is refused without reading its members. */
export function list<T>(member: z.ZodType<T>, min: number, max: number): z.ZodType<T[]> {
  return checked<unknown[]>((value) => {
    if (!Array.isArray(value)) return "is not a list";
    if (value.length < min) return "must not be empty";
    return value.length > max ? `of ${value.length} is over the limit of ${max}` : undefined;
  }).pipe(z.array(member));
}

/** Sorted, since its order means nothing. */
export function distinctList(member: z.ZodType<string>, min: number, max: number): z.ZodType<string[]> {
  return list(member, min, max)
    .check(({ value, issues }) => {
      for (const [repeated, copies] of groupBy(value, (entry) => entry)) {
        if (copies.length > 1)
          issues.push({ code: "custom", input: value, message: `lists ${quoted(repeated)} twice` });
      }
    })
    .transform((values) => values.toSorted());
}

/** Takes the user's list, or the map that `check` made of it and `ignoreChanges` feeds back. */
export function itemList<T>(item: z.ZodType<T>, max: number): z.ZodType<T[]> {
  return z.preprocess((value) => itemsIn(value) ?? value, list(item, 1, max));
}

export function itemsIn(value: unknown): Json[] | undefined {
  if (Array.isArray(value)) return value as Json[];
  return isObject(value) && Object.values(value).every((item) => isObject(item) || item === UNKNOWN)
    ? (Object.values(value) as Json[])
    : undefined;
}

export function dictionary<T>(
  keyProblem: (key: string) => string | undefined,
  value: z.ZodType<T>,
  max: number,
): z.ZodType<Record<string, T>> {
  return checked<Record<string, unknown>>((entries) => {
    if (!isObject(entries)) return "is not an object";
    const size = Object.keys(entries).length;
    return size > max ? `has ${size} entries, and the limit is ${max}` : undefined;
  }).transform((entries, context) => {
    const parsed = Object.entries(entries).map(([key, entry]) => {
      const problem = keyProblem(key);
      if (problem)
        context.issues.push({ code: "custom", input: key, path: [key], message: `the name ${problem}` });
      const result = value.safeParse(entry);
      for (const { path, message } of result.error ? problemsIn(result.error) : []) {
        context.issues.push({ code: "custom", input: entry, path: [key, ...path], message });
      }
      return [key, result.data];
    });
    return Object.fromEntries(parsed) as Record<string, T>;
  });
}

export type CustomFields = Record<string, string | number | boolean>;

export const customFields: z.ZodType<CustomFields> = dictionary(
  (name) =>
    /^[A-Za-z]\w{0,100}__c$/.test(name)
      ? undefined
      : 'is not a custom field\'s API name, which ends in "__c"',
  checked<string | number | boolean>((value) => {
    if (typeof value === "string") return textProblem(value, 8192);
    if (typeof value === "boolean") return undefined;
    if (typeof value !== "number" || !Number.isFinite(value)) return "is not text, a number or a boolean";
    return Math.abs(value) > Number.MAX_SAFE_INTEGER
      ? "is too large to be exact. Write it as a string"
      : undefined;
  }),
  500,
);

/** An object whose unknown keys are errors that name the nearest right one. */
export function fields<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const names = Object.keys(shape);
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? JSON.stringify(issue.keys.map((key) => misspelt(key, names)))
        : `${shown(issue.input)} is not an object`,
  });
}

function misspelt(key: string, names: string[]): string {
  if (key.endsWith("__c") && names.includes("customFields"))
    return "is a custom field. Put it inside customFields";
  const lower = key.slice(0, 100).toLowerCase();
  const nearest = closest(lower, names);
  const containing = names.find((name) => lower.length > 2 && name.toLowerCase().includes(lower));
  const guess = distance(lower, nearest.toLowerCase()) <= 2 ? nearest : (containing ?? nearest);
  return `is not an argument here. Did you mean ${guess}?`;
}

function problemsIn(error: z.ZodError): Problem[] {
  return error.issues.flatMap((issue) => {
    if (issue.code !== "unrecognized_keys") return [issue];
    const messages = JSON.parse(issue.message) as string[];
    return issue.keys.map((key, index) => ({ path: [...issue.path, key], message: messages[index] ?? "" }));
  });
}

function isUnknownAt(args: unknown, path: Path): boolean {
  let value = args;
  for (const step of path) {
    if (value === UNKNOWN) return true;
    const container = typeof step === "number" ? itemsIn(value) : value;
    value = (container as Record<PropertyKey, unknown> | undefined)?.[step];
  }
  return value === UNKNOWN;
}

export function pathText(path: Path): string {
  return path
    .map((step, index) => {
      if (typeof step === "string" && /^[A-Za-z_]\w*$/.test(step)) return index === 0 ? step : `.${step}`;
      return `[${quoted(step)}]`;
    })
    .join("");
}

export interface Parsed<T> {
  /** Absent when there are problems, or when a value that a plan needs is not known yet. */
  value: T | undefined;
  problems: string[];
}

/** Rows from a database or a JSON file say "not set" with null. */
function withoutNulls(value: Json | undefined): Json | undefined {
  if (Array.isArray(value)) return value.map((member) => withoutNulls(member) ?? null);
  if (!isObject(value)) return value;
  const present = Object.entries(value).filter(([, inner]) => inner !== null && inner !== undefined);
  return Object.fromEntries(present.map(([name, inner]) => [name, withoutNulls(inner)]));
}

/** `relations` sees the raw arguments, so that its findings join the schema's in one report. */
export function parseArguments<T>(
  schema: z.ZodType<T>,
  given: JsonObject,
  relations: (args: JsonObject) => Problem[],
): Parsed<T> {
  const args = withoutNulls(given) as JsonObject;
  const result = schema.safeParse(args);
  const own = result.error ? problemsIn(result.error) : [];
  const known = own.filter(
    ({ path, message }) => message.includes("Did you mean") || !isUnknownAt(args, path),
  );
  const problems = [...known, ...relations(args)].map(({ path, message }) => `${pathText(path)}: ${message}`);
  return { value: problems.length === 0 ? result.data : undefined, problems };
}

/** Finds items that share a value which must be theirs alone. */
export function repeatsIn(listName: string, items: readonly Json[], field: string, rule: string): Problem[] {
  const firstAt = new Map<string, number>();
  return items.flatMap((item, index) => {
    const value = isObject(item) ? item[field] : undefined;
    if (typeof value !== "string" || value === UNKNOWN) return [];
    const first = firstAt.get(value);
    if (first !== undefined) {
      return [
        {
          path: [listName, index, field],
          message: `${shown(value)} is on ${listName}[${first}] too. ${rule}`,
        },
      ];
    }
    firstAt.set(value, index);
    return [];
  });
}

/** The decimals in `field` of every item, or nothing if one of them is missing, unknown or invalid. */
export function decimalsOfAll(
  items: readonly Json[],
  field: string,
  maxDecimals?: number,
): Money[] | undefined {
  const values = items.map((item) => (isObject(item) ? item[field] : undefined));
  if (values.some((value) => amountProblem(value, maxDecimals))) return undefined;
  return values.map((value) => money(value as string | number));
}

export function problemIf(isWrong: boolean | undefined, path: Path, message: string): Problem[] {
  return isWrong ? [{ path, message }] : [];
}

export function monthEndProblems({ monthEnd, period, startDate }: JsonObject): Problem[] {
  if (monthEnd !== true) return [];
  const isOtherDay = !dateProblem(startDate) && !isMonthEnd(startDate as IsoDate);
  return [
    ...problemIf(
      period === "Weekly" || period === "BiWeekly",
      ["monthEnd"],
      "needs a period of whole months. Remove it",
    ),
    ...problemIf(
      isOtherDay,
      ["startDate"],
      "is not the last day of its month, as monthEnd needs. Correct one of the two",
    ),
  ];
}
