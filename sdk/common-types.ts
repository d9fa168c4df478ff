import type { Input } from "@pulumi/pulumi";

/**
 * Money in major units: `1000`, `249.5` or `"249.50"`. It is never rounded, so `0.1 + 0.2` and a third
 * decimal in USD are refused. Use strings, or `splitTotal`, for computed amounts.
 */
export type Amount = number | string;

/** By API name, which ends in `__c`. The field must be defined in the tenant. */
export type CustomFields = Record<`${string}__c`, Input<string | number | boolean>>;

export interface ScheduleArgs {
  customFields?: Input<CustomFields>;
  /**
   * The id or number of an existing schedule to manage instead of creating one. The preview shows what
   * would change. It may stay in the program afterwards.
   */
  adopt?: Input<string>;
  /**
   * Dates before today on which an item may be added or moved to. Zuora acts on such an item within
   * hours. A listed date is also exempt from `zuora:noticeDays`.
   */
  allowBackdated?: Input<Input<string>[]>;
}
