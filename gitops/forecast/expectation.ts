import type { IsoDate } from "../../provider/core/dates";
import type { Money } from "../../provider/core/money";

/** What Zuora will do with a pending item. Nothing in it is masked yet. */
export interface Expectation {
  date?: IsoDate;
  amount: Money;
  reason?: string;
  /** Another schedule's secret could be worked out from the amount. */
  revealsSecret?: boolean;
}

/** By the item's id. */
export type Expectations = Map<string, Expectation>;
