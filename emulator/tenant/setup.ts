import { fitsCurrency, type Decimal } from "./money";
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
  const { accountNumber, currency } = seeds.parseSeed(seeds.accountSeed, "account", seed);
  if (tenant.accountByNumber(accountNumber)) throw new Error(`The account ${accountNumber} already exists.`);
  const account: Account = {
    id: tenant.newId(),
    accountNumber,
    currency,
    defaultPaymentMethodId: tenant.newId(),
    defaultPaymentGatewayId: tenant.newId(),
    ...tenant.created(),
  };
  tenant.accounts.put(account);
  return account;
}

export function addInvoice(tenant: Tenant, seed: seeds.InvoiceSeed): BillingDocument {
  const { accountNumber, number, balance, type } = seeds.parseSeed(seeds.invoiceSeed, "invoice", seed);
  const account = existingAccount(tenant, accountNumber);
  if (tenant.documents.byNumber(number)) throw new Error(`The billing document ${number} already exists.`);
  requireFit(balance, account, number);
  const document: BillingDocument = { id: tenant.newId(), number, type, accountId: account.id, balance };
  tenant.documents.put(document);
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
  const { accountNumber, amount } = seeds.parseSeed(seeds.paymentSeed, "payment", seed);
  const accountId = existingAccount(tenant, accountNumber).id;
  const payment: Payment = { id: tenant.newId(), accountId, amount, applications: [], linkedItemId: null };
  tenant.payments.set(payment.id, payment);
  return payment;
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
