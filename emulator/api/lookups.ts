import { found } from "../tenant/errors";
import { succeeded, type Call, type Route } from "./route";

export const lookupRoutes: readonly Route[] = [
  ["GET", "/v1/accounts/:key", readAccount],
  ["GET", "/v1/orders/:key", readOrder],
];

function readAccount({ tenant, key }: Call): object {
  const account = found(tenant.accountByKey(key), key);
  return succeeded({
    basicInfo: { id: account.id, accountNumber: account.accountNumber, name: account.name, status: "Active" },
    billingAndPayment: { currency: account.currency, defaultPaymentMethodId: account.defaultPaymentMethodId },
  });
}

function readOrder({ tenant, key }: Call): object {
  const order = found(tenant.orders.byNumber(key), key);
  return succeeded({
    order: {
      orderNumber: order.orderNumber,
      existingAccountNumber: order.account.accountNumber,
      currency: order.account.currency,
      status: "Completed",
      invoiceScheduleId: order.invoiceScheduleId,
    },
  });
}
