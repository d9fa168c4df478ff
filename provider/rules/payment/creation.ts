import { addDays, type IsoDate } from "../../core/dates";
import { withoutBlanks } from "../../core/fields";
import type { JsonObject } from "../../core/json";
import { wireNumber, type Money } from "../../core/money";
import { isImminent } from "../calendar";
import { Grid } from "./grid";
import { newItemBody } from "./item-calls";
import type { LivePaymentSchedule } from "./live";
import { currencyOf, desiredItem, type DesiredItem } from "./model";
import {
  isRecurring,
  type DeclaredDocument,
  type PaymentDeclaration,
  type RecurringDeclaration,
} from "./schema";

/** The fields that a PUT on the schedule itself can change. */
export function scheduleFields(declaration: PaymentDeclaration): JsonObject {
  const { description, paymentOption, customFields } = declaration;
  return {
    description,
    paymentOption: isRecurring(declaration) ? paymentOption : undefined,
    ...customFields,
  };
}

function documentBody({ type = "Invoice", id, number }: DeclaredDocument): JsonObject {
  return withoutBlanks({ type, id, number });
}

/** Everything but the number, which is chosen after looking at the account. */
export function creationBody(
  declaration: PaymentDeclaration,
  items: readonly DesiredItem[],
  share: Money | undefined,
  today: IsoDate,
): JsonObject {
  const { accountNumber, accountId, billingDocument, billingDocuments, standalone, prepayment } = declaration;
  const common = {
    accountNumber,
    accountId,
    standalone,
    prepayment,
    billingDocument: billingDocument && documentBody(billingDocument),
    billingDocuments: billingDocuments?.map(documentBody),
    ...scheduleFields(declaration),
  };
  if (!isRecurring(declaration))
    return withoutBlanks({ ...common, items: items.map((item) => newItemBody(item, today)) });
  const { period, occurrences, currency, paymentMethodId, paymentGatewayId, runHour } = declaration;
  return withoutBlanks({
    ...common,
    startDate: safeStart(declaration, today),
    period,
    occurrences,
    currency,
    paymentMethodId,
    paymentGatewayId,
    runHour,
    // Never totalAmount: Zuora ignores it on standalone schedules, and does not say how it rounds.
    amount: wireNumber(share ?? items[0]?.amount ?? "0"),
  });
}

/**
 * Skips and overrides take further calls. If Zuora could collect one of their dates before then, the
 * schedule starts later, and those calls bring the first payments back.
 */
function safeStart(terms: RecurringDeclaration, today: IsoDate): IsoDate {
  const grid = new Grid(terms.startDate, terms.period);
  const exceptions = [...(terms.skip ?? []), ...Object.keys(terms.overrides ?? {})];
  const isAtRisk = exceptions.some((date) => isImminent(date, today) && grid.has(date));
  return isAtRisk ? grid.firstAfter(addDays(today, 1)) : terms.startDate;
}

/** The schedule that Zuora is expected to make of a recurring body, for counting the calls that will follow. */
export function expectedSchedule(
  terms: RecurringDeclaration,
  amount: Money,
  today: IsoDate,
  accountCurrency: string,
): LivePaymentSchedule {
  const startDate = safeStart(terms, today);
  const grid = new Grid(startDate, terms.period);
  const items = Array.from({ length: terms.occurrences }, (_, index) => {
    const plain = desiredItem(terms, { label: "", date: grid.at(index), amount });
    return {
      ...plain,
      id: String(index),
      status: "Pending",
      currency: currencyOf(plain, accountCurrency),
      paymentIds: [],
    };
  });
  const { period, occurrences } = terms;
  return {
    id: "",
    number: "",
    accountId: "",
    status: "Active",
    isCustom: false,
    period,
    occurrences,
    startDate,
    fields: scheduleFields(terms),
    items,
  };
}
