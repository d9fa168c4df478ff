import { z } from "zod";
import type { IsoDate } from "../core/dates";
import { isDecimal, money, type Money } from "../core/money";

/** Pieces that the reply schemas share. Zuora sends "nothing" as null, as "" or not at all. */

export const optionalText: z.ZodType<string | undefined> = z
  .string()
  .nullish()
  .transform((value) => (value === "" || value === null ? undefined : value));

export const decimal: z.ZodType<Money> = z
  .custom<string | number>(isDecimal)
  .transform((value) => money(value));

export const optionalDecimal: z.ZodType<Money | undefined> = decimal
  .nullish()
  .transform((value) => value ?? undefined);

export const plainDate: z.ZodType<IsoDate> = z
  .string()
  .regex(/^\d{4}-\d\d-\d\d/)
  .transform((value) => value.slice(0, 10));

export const optionalDate: z.ZodType<IsoDate | undefined> = optionalText.pipe(
  plainDate.optional() as z.ZodType<IsoDate | undefined, string | undefined>,
);

/** A write's reply that is not used: the read that follows is what counts. */
export const anyReply = z.object({});

export function isZuoraId(key: string): boolean {
  return /^[0-9a-f]{32}$/i.test(key);
}

export const optionalFlag: z.ZodType<boolean | undefined> = z
  .boolean()
  .nullish()
  .transform((value) => value ?? undefined);
