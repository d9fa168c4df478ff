import { difference, fitsCurrency, isPositive, type Decimal } from "./money";
import type { Account, BillingDocument, Charge, Order, Payment } from "./records";
import * as seeds from "./seed";
import type { Tenant } from "./tenant";

export function applySeed(tenant: Tenant, seed: seeds.Seed): void {
  seeds.parseSeed(seeds.tenantSeed, "seed", seed);
  for (const account of seed.accounts ?? []) addAccount(tenant, account);
  for (const invoice of seed.invoices ?? []) addInvoice(tenant, invoice);
  for (const order of seed.orders ?? []) addOrder(tenant, order);
  for (const field of seed.customFields ?? []) defineCustomField(tenant, field);
}

export function existingAccount(tenant: Tenant, accountNumber: string): Account {
  const account = tenant.accountByNumber(accountNumber);
  if (!account) throw new Error(`The tenant has no account ${accountNumber}. Add the account first.`);
  return account;
}

export function addAccount(tenant: Tenant, seed: seeds.AccountSeed): Account {
  const {
    accountNumber,
    name = accountNumber,
    currency,
  } = seeds.parseSeed(seeds.accountSeed, "account", seed);
  if (tenant.accountByNumber(accountNumber)) throw new Error(`The account ${accountNumber} already exists.`);
  const account: Account = {
    id: tenant.newId(),
    accountNumber,
    name,
    currency,
    defaultPaymentMethodId: tenant.newId(),
    defaultPaymentGatewayId: tenant.newId(),
    ...tenant.created(),
  };
  tenant.accounts.put(account);
  return account;
}

export function addInvoice(tenant: Tenant, seed: seeds.InvoiceSeed): BillingDocument {
  const { accountNumber, number, balance, ...rest } = seeds.parseSeed(seeds.invoiceSeed, "invoice", seed);
  const account = existingAccount(tenant, accountNumber);
  if (tenant.documentByNumber(number)) throw new Error(`The billing document ${number} already exists.`);
  requireFit(balance, account, number);
  const document: BillingDocument = {
    id: tenant.newId(),
    number,
    accountId: account.id,
    currency: account.currency,
    amount: balance,
    balance,
    ...rest,
    ...tenant.created(),
  };
  tenant.documents[document.type].put(document);
  return document;
}

export function addOrder(tenant: Tenant, seed: seeds.OrderSeed): Order {
  const {
    accountNumber,
    orderNumber,
    amount = "0",
    ...rest
  } = seeds.parseSeed(seeds.orderSeed, "order", seed);
  const account = existingAccount(tenant, accountNumber);
  if (tenant.orders.byNumber(orderNumber)) throw new Error(`The order ${orderNumber} already exists.`);
  const suffix = orderNumber.replace(/^O-/, "");
  const subscriptions = rest.subscriptions ?? [
    { subscriptionNumber: `A-S${suffix}`, charges: [{ chargeNumber: `C-${suffix}`, amount }] },
  ];
  const charges = subscriptions.flatMap(({ subscriptionNumber, charges }): Charge[] => {
    const subscriptionId = tenant.newId();
    return charges.map((charge) => ({
      ...charge,
      subscriptionId,
      subscriptionNumber,
      actualAmount: charge.amount,
    }));
  });
  for (const charge of charges) requireFit(charge.amount, account, orderNumber);
  const order: Order = {
    id: tenant.newId(),
    orderNumber,
    account,
    charges,
    invoiceScheduleId: null,
    ...tenant.created(),
  };
  tenant.orders.put(order);
  // What a test sets up stands for the tenant's past, so even a lagging Object Query shows it at once.
  tenant.replica.orders.put(order);
  return order;
}

export function addPayment(tenant: Tenant, seed: seeds.PaymentSeed): Payment {
  const { accountNumber, amount, appliedTo } = seeds.parseSeed(seeds.paymentSeed, "payment", seed);
  const account = existingAccount(tenant, accountNumber);
  const applications = appliedTo === undefined ? [] : [applied(tenant, account, appliedTo, amount)];
  const payment: Payment = {
    id: tenant.newId(),
    accountId: account.id,
    amount,
    applications,
    linkedItemId: null,
  };
  tenant.payments.set(payment.id, payment);
  return payment;
}

function applied(
  tenant: Tenant,
  account: Account,
  number: string,
  amount: Decimal,
): Payment["applications"][number] {
  const document = tenant.documentByNumber(number);
  if (document?.accountId !== account.id) {
    throw new Error(`The account ${account.accountNumber} has no billing document ${number}.`);
  }
  requireFit(amount, account, `the payment on ${number}`);
  if (isPositive(difference(amount, document.balance))) {
    throw new Error(`${number} has a balance of ${document.balance}, so ${amount} cannot be applied to it.`);
  }
  tenant.changeDocument(document, { balance: difference(document.balance, amount) });
  return { document, amount };
}

export function defineCustomField(tenant: Tenant, seed: seeds.CustomFieldSeed): void {
  const { object, name, ...options } = seeds.parseSeed(seeds.customFieldSeed, "custom field", seed);
  tenant.customFields[object].define(name, options);
}

function requireFit(amount: Decimal, account: Account, owner: string): void {
  if (!fitsCurrency(amount, account.currency)) {
    throw new Error(`The amount ${amount} of ${owner} has more decimals than ${account.currency} allows.`);
  }
}
