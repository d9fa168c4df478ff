import { z } from "zod";
import { isDay } from "../tenant/calendar";
import { badValue, Category, missingField, ZuoraError } from "../tenant/errors";
import { decimal, fitsCurrency, isPositive, type Decimal } from "../tenant/money";

export const day = z.string().refine(isDay, "expected a date as YYYY-MM-DD");

export const numberAsDecimal = z.number().transform(decimal);

/** For the amounts that Zuora's examples send as numbers and its Python client as strings. */
export const numberOrNumeral = z
  .union([z.number(), z.string().regex(/^-?\d+(\.\d+)?$/)], "expected a number")
  .transform(decimal);

export function text(maxLength: number): z.ZodString {
  return z
    .string()
    .max(maxLength)
    .refine(
      (value) => !/[\u{10000}-\u{10FFFF}]/u.test(value),
      "four-byte UTF-8 characters are not supported",
    );
}

const customValues = z.record(z.string(), z.union([text(8192), z.number(), z.boolean(), z.null()]));

type Gathered<Shape extends z.ZodRawShape> = z.output<
  z.ZodObject<Shape & { fields__c: typeof customValues }>
>;

/**
 * An object with these fields and no others, except for custom fields, which are gathered under `fields__c`.
 * That key has the suffix itself, so that no key of a request can collide with it.
 */
export function withCustomFields<Shape extends z.ZodRawShape>(shape: Shape): z.ZodType<Gathered<Shape>> {
  const schema = z.strictObject({ ...shape, fields__c: customValues });
  return z.preprocess(gatherCustomFields, schema);
}

function gatherCustomFields(input: unknown): unknown {
  if (typeof input !== "object" || input === null || Array.isArray(input)) return input;
  const entries = Object.entries(input);
  return {
    ...Object.fromEntries(entries.filter(([key]) => !key.endsWith("__c"))),
    fields__c: Object.fromEntries(entries.filter(([key]) => key.endsWith("__c"))),
  };
}

export function parseBody<Output>(schema: z.ZodType<Output>, body: unknown): Output {
  const result = schema.safeParse(body, { reportInput: true });
  if (result.success) return result.data;
  const { issues } = result.error;
  throw refusalFor(issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0]);
}

function refusalFor(issue: z.core.$ZodIssue | undefined): ZuoraError {
  if (!issue) return badValue("The request is not valid.");
  const path = issue.path.filter((part) => part !== "fields__c");
  if (issue.code === "unrecognized_keys") {
    const fields = issue.keys.map((key) => `'${z.core.toDotPath([...path, key])}'`);
    return new ZuoraError(Category.unknownField, `Unknown field ${fields.join(", ")}.`);
  }
  const field = z.core.toDotPath(path) || "body";
  if (issue.input === undefined) return missingField(field);
  return badValue(`Invalid value for '${field}': ${issue.message}.`);
}

export function requirePayable(amount: Decimal, currency: string): void {
  if (!isPositive(amount)) throw badValue(`The amount ${amount} must be greater than 0.`);
  if (!fitsCurrency(amount, currency)) {
    throw badValue(`The amount ${amount} has more decimal places than ${currency} allows.`);
  }
}

export function integerParameter(query: URLSearchParams, name: string, minimum: number): number | undefined {
  const value = query.get(name);
  if (value === null) return undefined;
  if (!/^\d+$/.test(value) || Number(value) < minimum) {
    throw badValue(`The parameter '${name}' must be an integer of ${minimum} or more.`);
  }
  return Number(value);
}
