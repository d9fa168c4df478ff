import { sameValue } from "../../core/fields";
import type { JsonObject } from "../../core/json";
import { exceeds } from "../../core/money";
import type { Notice } from "../../core/report";
import { isLinked } from "../items";
import { ifInterrupted } from "../wording";
import type { DesiredPayment } from "./model";
import { Recurrence } from "./recurrence";

/**
 * Zuora takes a recurring schedule's terms in one call and its exceptions in later ones. Warns if a payment would
 * meanwhile be higher, sooner or charged otherwise than declared. `relaid` gives the dates, if the call sets them.
 * With no amount in `plain`, Zuora may use one that no read shows.
 */
export function riskOfPlainTerms(
  payments: readonly DesiredPayment[],
  plain: JsonObject,
  relaid: Recurrence | undefined,
): Notice | undefined {
  const dates = payments.flatMap((payment, index) => {
    const date = relaid?.at(index) ?? payment.date;
    const isHigher = typeof plain.amount !== "string" || exceeds(plain.amount, payment.amount);
    const isOtherwise = ["currency", "paymentMethodId"].some(
      (field) => !sameValue(payment.fields[field], plain[field]),
    );
    return isHigher || isOtherwise || date < payment.date || isLinked(payment) ? date : [];
  });
  const [first] = dates.sort();
  const risk =
    "Zuora first gives every pending payment the plain terms, and later calls put skips and overrides in place";
  return first === undefined ? undefined : ifInterrupted(risk, first);
}
