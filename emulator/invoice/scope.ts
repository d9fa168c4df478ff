import { badValue, brokenRule, found } from "../tenant/errors";
import { sum } from "../tenant/money";
import type {
  Account,
  Booking,
  Charge,
  InvoiceSchedule,
  InvoiceScope,
  Order,
  SpecificSubscription,
} from "../tenant/records";
import type { Tenant } from "../tenant/tenant";

const MAX_SUBSCRIPTIONS = 300;

/** Works out which charges these orders and subscriptions cover, and checks that they are free to schedule. */
export function resolveScope(
  tenant: Tenant,
  owner: { id: string; account: Account },
  orderKeys: readonly string[],
  specificSubscriptions: readonly SpecificSubscription[],
): InvoiceScope {
  const orders = orderKeys.map((key) => orderOf(tenant, owner.account, key));
  if (new Set(orders).size < orders.length) throw badValue("'orders' lists the same order twice.");
  const narrowed = new Map<Order, Charge[]>();
  for (const specific of specificSubscriptions) {
    const order = orderOf(tenant, owner.account, specific.orderKey);
    if (!orders.includes(order)) throw brokenRule(`Order ${order.orderNumber} is not listed in 'orders'.`);
    narrowed.set(order, [...(narrowed.get(order) ?? []), ...chargesNamedBy(order, specific)]);
  }
  const bookings = orders.flatMap((order) => bookingsOf(tenant, order, narrowed.get(order) ?? order.charges));
  if (bookings.length > MAX_SUBSCRIPTIONS) {
    throw brokenRule(`An invoice schedule can cover at most ${MAX_SUBSCRIPTIONS} subscriptions.`);
  }
  requireUnscheduled(tenant, owner, bookings);
  const totalAmount = sum(bookedCharges(tenant, bookings).map((charge) => charge.amount));
  return { orders: orderKeys, specificSubscriptions, bookings, totalAmount };
}

export function bookedCharges(tenant: Tenant, bookings: readonly Booking[]): Charge[] {
  return bookings.flatMap(({ orderId, subscriptionId, chargeNumbers }) =>
    (tenant.orders.get(orderId)?.charges ?? []).filter(
      (charge) => charge.subscriptionId === subscriptionId && chargeNumbers.includes(charge.chargeNumber),
    ),
  );
}

/** One line for each booked charge, sorted, so that two scopes can be compared. */
export function chargeKeys(bookings: readonly Booking[]): string[] {
  return bookings
    .flatMap(({ orderNumber, subscriptionNumber, chargeNumbers }) =>
      chargeNumbers.map(
        (charge) => `${charge} of subscription ${subscriptionNumber} in order ${orderNumber}`,
      ),
    )
    .sort();
}

/** Points each of these orders at the latest schedule that bills it. */
export function relinkOrders(tenant: Tenant, bookings: readonly Booking[]): void {
  for (const { orderId } of bookings) {
    const order = found(tenant.orders.get(orderId), orderId);
    const invoiceScheduleId = schedulesOn(tenant, order).at(-1)?.id ?? null;
    if (invoiceScheduleId !== order.invoiceScheduleId) tenant.putOrder({ ...order, invoiceScheduleId });
  }
}

export function schedulesOn(tenant: Tenant, order: Order): InvoiceSchedule[] {
  return tenant.invoiceSchedules
    .where("accountid", order.account.id)
    .filter((schedule) => schedule.bookings.some(({ orderId }) => orderId === order.id));
}

function orderOf(tenant: Tenant, account: Account, key: string): Order {
  const order = found(tenant.orders.byKey(key), key);
  if (order.account !== account) {
    throw brokenRule(`Order ${order.orderNumber} does not belong to account ${account.accountNumber}.`);
  }
  return order;
}

function chargesNamedBy(
  order: Order,
  { subscriptionKey, chargeNumbers = [] }: SpecificSubscription,
): Charge[] {
  const charges = order.charges.filter((charge) => charge.subscriptionNumber === subscriptionKey);
  if (charges.length === 0)
    throw brokenRule(`Order ${order.orderNumber} has no subscription ${subscriptionKey}.`);
  if (chargeNumbers.length === 0) return charges;
  return chargeNumbers.map((number) => {
    const charge = charges.find(({ chargeNumber }) => chargeNumber === number);
    if (!charge) throw brokenRule(`Subscription ${subscriptionKey} has no charge ${number}.`);
    return charge;
  });
}

function bookingsOf(tenant: Tenant, order: Order, charges: readonly Charge[]): Booking[] {
  const bookings = new Map<string, Booking>();
  for (const { subscriptionId, subscriptionNumber, chargeNumber } of new Set(charges)) {
    const booking = bookings.get(subscriptionId);
    bookings.set(subscriptionId, {
      id: booking?.id ?? tenant.newId(),
      orderId: order.id,
      orderNumber: order.orderNumber,
      subscriptionId,
      subscriptionNumber,
      chargeNumbers: [...(booking?.chargeNumbers ?? []), chargeNumber],
    });
  }
  return [...bookings.values()];
}

function requireUnscheduled(
  tenant: Tenant,
  owner: { id: string; account: Account },
  bookings: readonly Booking[],
): void {
  const wanted = new Set(chargeKeys(bookings));
  for (const other of tenant.invoiceSchedules.where("accountid", owner.account.id)) {
    const taken =
      other.id === owner.id ? undefined : chargeKeys(other.bookings).find((key) => wanted.has(key));
    if (taken) throw brokenRule(`Charge ${taken} is already on invoice schedule ${other.number}.`);
  }
}
