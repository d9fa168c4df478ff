import { parseBody, requirePayable } from "../api/fields";
import { recurringDays } from "../tenant/calendar";
import { badValue, brokenRule, found, missingField } from "../tenant/errors";
import { divide, isPositive, type Decimal } from "../tenant/money";
import type { Account, BillingDocument, ItemTerms, PaymentItem, PaymentSchedule } from "../tenant/records";
import type { Tenant } from "../tenant/tenant";
import { initial } from "../tenant/updates";
import { newCustomItem, newItem } from "./item";
import { acceptedOptions } from "./options";
import { createRequest, newItemRequest, type CreateRequest, type DocumentReference } from "./requests";
import { byDate, nextItemNumber, requireOpen, save, withAddedItems } from "./schedule";

/** Creates a schedule from each body. What a refused one does to those before it is up to a switch. */
export function createSchedules(tenant: Tenant, bodies: readonly unknown[]): PaymentSchedule[] {
  const drafts: PaymentSchedule[] = [];
  try {
    for (const body of bodies) drafts.push(draftSchedule(tenant, parseBody(createRequest, body), drafts));
  } catch (error) {
    if (tenant.switches.batchFailure === "partial") for (const draft of drafts) save(tenant, draft);
    throw error;
  }
  return drafts.map((draft) => save(tenant, draft));
}

export function createSchedule(tenant: Tenant, body: unknown): PaymentSchedule {
  return save(tenant, draftSchedule(tenant, parseBody(createRequest, body), []));
}

export function addItems(
  tenant: Tenant,
  schedule: PaymentSchedule,
  bodies: readonly unknown[],
): PaymentSchedule {
  if (schedule.recurrence) throw brokenRule("Items can be added to a custom payment schedule only.");
  requireOpen(tenant, schedule);
  const added: PaymentItem[] = [];
  const saveAdded = (): PaymentSchedule =>
    save(tenant, { ...withAddedItems(schedule, added), ...tenant.touched() });
  try {
    for (const body of tenant.switches.addItemsOrder === "reversed" ? bodies.toReversed() : bodies) {
      const number = nextItemNumber(schedule) + added.length;
      added.push(newCustomItem(tenant, schedule, parseBody(newItemRequest, body), number));
    }
  } catch (error) {
    if (tenant.switches.addItemsFailure === "partial" && added.length > 0) saveAdded();
    throw error;
  }
  return saveAdded();
}

function draftSchedule(
  tenant: Tenant,
  request: CreateRequest,
  batch: readonly PaymentSchedule[],
): PaymentSchedule {
  const account = accountOf(tenant, request);
  const documents = documentsOf(tenant, account, request);
  const empty: PaymentSchedule = {
    id: tenant.newId(),
    number: numberFor(tenant, request.paymentScheduleNumber, batch),
    account,
    status: "Active",
    recurrence: null,
    startDate: tenant.clock.today,
    recentPaymentDate: null,
    description: initial(request.description),
    documents,
    standalone: request.standalone ?? standaloneByDefault(tenant, documents),
    prepayment: request.prepayment ?? false,
    paymentOption: acceptedOptions(tenant, request.paymentOption) ?? [],
    cancellation: null,
    customFields: tenant.customFields.PaymentSchedule.create(request.fields__c),
    items: [],
    ...tenant.created(),
  };
  if (!request.items) return withRecurringItems(tenant, empty, request);
  const items = request.items.map((item, index) => newCustomItem(tenant, empty, item, index + 1));
  return { ...empty, items, startDate: items.toSorted(byDate)[0]?.scheduledDate ?? empty.startDate };
}

function standaloneByDefault({ switches }: Tenant, documents: readonly BillingDocument[]): boolean {
  if (!switches.standaloneDefault || documents.length === 0) return switches.standaloneDefault;
  if (switches.documentWithoutStandalone === "refused") {
    throw brokenRule("A standalone payment schedule cannot have a billing document.");
  }
  return switches.documentWithoutStandalone === "standalone";
}

function withRecurringItems(tenant: Tenant, empty: PaymentSchedule, request: CreateRequest): PaymentSchedule {
  const { startDate, period, occurrences } = request;
  if (startDate === undefined) throw missingField("startDate");
  if (period === undefined) throw missingField("period");
  if (occurrences === undefined) throw missingField("occurrences");
  const currency = request.currency ?? empty.account.currency;
  const totalAmount = empty.standalone ? undefined : request.totalAmount;
  const { share, shareWithRemainder } = sharesOf(request.amount, totalAmount, occurrences, currency);
  const terms: ItemTerms = {
    amount: share,
    currency,
    runHour: request.runHour ?? 0,
    paymentMethodId: initial(request.paymentMethodId),
    paymentGatewayId: initial(request.paymentGatewayId),
  };
  const days = recurringDays(startDate, period, tenant.switches.monthEnds);
  const remainderIndex = tenant.switches.remainder === "first" ? 0 : occurrences - 1;
  const items = Array.from({ length: occurrences }, (_, index) =>
    newItem(tenant, empty, {
      ...terms,
      amount: index === remainderIndex ? shareWithRemainder : share,
      number: index + 1,
      scheduledDate: days.next().value,
      description: empty.description,
    }),
  );
  return { ...empty, startDate, recurrence: { period, anchor: startDate, terms }, items };
}

function sharesOf(
  amount: Decimal | undefined,
  totalAmount: Decimal | undefined,
  occurrences: number,
  currency: string,
): ReturnType<typeof divide> {
  if (totalAmount === undefined) {
    if (amount === undefined) throw missingField("amount");
    return { share: amount, shareWithRemainder: amount };
  }
  if (amount !== undefined) throw badValue("Specify either 'amount' or 'totalAmount', not both.");
  requirePayable(totalAmount, currency);
  return divide(totalAmount, occurrences, currency);
}

function accountOf(tenant: Tenant, { accountId, accountNumber }: CreateRequest): Account {
  const byId = accountId === undefined ? undefined : found(tenant.accounts.get(accountId), accountId);
  const byNumber =
    accountNumber === undefined ? undefined : found(tenant.accountByNumber(accountNumber), accountNumber);
  if (byId && byNumber && byId !== byNumber) {
    throw badValue("'accountId' and 'accountNumber' name different accounts.");
  }
  const account = byId ?? byNumber;
  if (!account) throw missingField("accountId");
  return account;
}

function documentsOf(tenant: Tenant, account: Account, request: CreateRequest): BillingDocument[] {
  const resolve = (reference: DocumentReference): BillingDocument => documentOf(tenant, account, reference);
  if (request.billingDocument && request.billingDocuments) {
    throw badValue("Specify either 'billingDocument' or 'billingDocuments', not both.");
  }
  const named = (request.billingDocument ? [request.billingDocument] : request.billingDocuments)?.map(
    resolve,
  );
  const onItems = new Set(
    request.items?.flatMap(({ billingDocument }) => billingDocument ?? []).map(resolve),
  );
  if (onItems.size > 1 || [...onItems].some((document) => named && !named.includes(document))) {
    throw brokenRule("Every item must name the same billing document.");
  }
  return [...new Set(named ?? onItems)];
}

function documentOf(tenant: Tenant, account: Account, reference: DocumentReference): BillingDocument {
  const key = reference.id ?? reference.number ?? "";
  const table = tenant.documents[reference.type];
  const document = found(reference.id === undefined ? table.byNumber(key) : table.get(key), key);
  if (document.accountId !== account.id) {
    throw brokenRule(
      `${document.type} ${document.number} does not belong to account ${account.accountNumber}.`,
    );
  }
  if (document.status !== "Posted") throw brokenRule(`${document.type} ${document.number} is not posted.`);
  if (!isPositive(document.balance)) throw brokenRule(`${document.type} ${document.number} has no balance.`);
  return document;
}

function numberFor(tenant: Tenant, chosen: string | undefined, batch: readonly PaymentSchedule[]): string {
  const isTaken = (number: string): boolean =>
    tenant.paymentSchedules.byNumber(number) !== undefined ||
    batch.some((draft) => draft.number.toLowerCase() === number.toLowerCase());
  if (chosen !== undefined) {
    if (isTaken(chosen) && tenant.switches.duplicateNumber === "refused") {
      throw brokenRule(`The payment schedule number ${chosen} is already in use.`);
    }
    return chosen;
  }
  let generated = tenant.newNumber("PS-");
  while (isTaken(generated)) generated = tenant.newNumber("PS-");
  return generated;
}
