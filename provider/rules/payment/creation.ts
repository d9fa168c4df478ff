import { addDays, type IsoDate } from "../../core/dates";
import { initialFields, withoutBlanks } from "../../core/fields";
import type { JsonObject } from "../../core/json";
import { wireNumber, type Money } from "../../core/money";
import { isImminent } from "../calendar";
import { newItemBody } from "./item-calls";
import type { LivePaymentSchedule } from "./live";
import {
  currencyOf,
  desiredPayment,
  itemDefaults,
  scheduleFields,
  type DesiredPayment,
  type PaymentPlan,
} from "./model";
import { Recurrence, recurrenceOf } from "./recurrence";
import {
  documentsOf,
  isRecurring,
  type DeclaredDocument,
  type PaymentDeclaration,
  type RecurringDeclaration,
} from "./schema";

function documentBody({ type = "Invoice", id, number }: DeclaredDocument): JsonObject {
  return withoutBlanks({ type, id, number });
}

/** Everything but the number, which is chosen after looking at the account. */
export function creationBody(
  declaration: PaymentDeclaration,
  items: readonly DesiredPayment[],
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
  const { period, occurrences } = declaration;
  return withoutBlanks({
    ...common,
    ...itemDefaults(declaration),
    startDate: safeStart(declaration, today),
    period,
    occurrences,
    // Never totalAmount: Zuora ignores it on standalone schedules, and does not say how it rounds.
    amount: wireNumber(share ?? items[0]?.amount ?? "0"),
  });
}

/**
 * Skips and overrides take further calls. If Zuora could collect one of their dates before then, the
 * schedule starts later, and those calls bring the first payments back.
 */
function safeStart(declaration: RecurringDeclaration, today: IsoDate): IsoDate {
  const recurrence = recurrenceOf(declaration);
  const exceptions = [...(declaration.skip ?? []), ...Object.keys(declaration.overrides ?? {})];
  const isAtRisk = exceptions.some((date) => isImminent(date, today) && recurrence.has(date));
  const start = isAtRisk ? recurrence.firstAfter(addDays(today, 1)) : declaration.startDate;
  return declaration.nextDueDate !== undefined && declaration.nextDueDate > start
    ? declaration.nextDueDate
    : start;
}

/** The schedule that Zuora is expected to make of a recurring body, for counting the calls that will follow. */
export function expectedSchedule(
  declaration: RecurringDeclaration,
  amount: Money,
  today: IsoDate,
  accountCurrency: string,
): LivePaymentSchedule {
  const startDate = safeStart(declaration, today);
  const recurrence = new Recurrence(startDate, declaration.period);
  const items = Array.from({ length: declaration.occurrences }, (_, index) => {
    const plain = desiredPayment(declaration, { label: "", date: recurrence.at(index), amount });
    return {
      ...plain,
      id: String(index),
      status: "Pending",
      currency: currencyOf(plain, accountCurrency),
      paymentIds: [],
    };
  });
  const { period, occurrences } = declaration;
  return {
    id: "",
    number: "",
    accountId: "",
    status: "Active",
    isCustom: false,
    documents: [],
    period,
    occurrences,
    startDate,
    fields: scheduleFields(declaration),
    items,
  };
}

/** What a preview shows of a new schedule, besides its items. */
export function newScheduleFields(declaration: PaymentDeclaration): PaymentPlan["fields"] {
  const { period, monthEnd, standalone, prepayment } = declaration;
  const documents = documentsOf(declaration).map(({ id, number }) => number ?? id ?? "");
  const billingDocument = documents.length === 1 ? documents[0] : documents;
  // Each item shows its own currency.
  const { currency, ...defaults } = itemDefaults(declaration);
  return initialFields({
    ...scheduleFields(declaration),
    billingDocument,
    period,
    monthEnd,
    standalone,
    prepayment,
    ...defaults,
  });
}
