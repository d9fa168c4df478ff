import { dispatch } from "./api/dispatch";
import { LATEST_VERSION, withRequestId } from "./api/replies";
import type { Gateway } from "./http/gateway";
import { splitTarget } from "./http/wire";
import * as billing from "./invoice/billing";
import * as invoiceViews from "./invoice/views";
import { forceItemStatus } from "./payment/item-operations";
import { locateItem } from "./payment/schedule";
import * as paymentViews from "./payment/views";
import { amountSeed, parseSeed } from "./tenant/seed";
import * as setup from "./tenant/setup";
import { PERSON_USER_ID } from "./tenant/tenant";
import { advanceTo } from "./time";
import type { Emulator, EmulatorEnv } from "./types";

/** What a test does to a tenant and sees of it. `stop` ends whatever serves `url`. */
export function controlsOf(gateway: Gateway, url: string, stop: () => Promise<unknown>): Emulator {
  const { tenant } = gateway;
  const env: EmulatorEnv = {
    ZUORA_BASE_URL: url,
    ZUORA_CLIENT_ID: gateway.oauth.clientId,
    ZUORA_CLIENT_SECRET: gateway.oauth.clientSecret,
    ZUORA_TIME_ZONE: tenant.clock.timeZone,
  };
  return {
    url,
    env,
    switches: tenant.switches,
    get latencyMs() {
      return gateway.latencyMs;
    },
    set latencyMs(value) {
      gateway.latencyMs = value;
    },
    get queryLagMs() {
      return tenant.queryLagMs;
    },
    set queryLagMs(value) {
      tenant.queryLagMs = value;
    },

    addAccount(seed) {
      const { id, accountNumber, currency } = setup.addAccount(tenant, seed);
      return { id, accountNumber, currency };
    },
    addInvoice(seed) {
      const { id, number, type } = setup.addInvoice(tenant, seed);
      return { id, number, type };
    },
    addOrder(seed) {
      const { id, orderNumber } = setup.addOrder(tenant, seed);
      return { id, orderNumber };
    },
    addPayment: (seed) => ({ id: setup.addPayment(tenant, seed).id }),
    defineCustomField: (object, name, options) =>
      setup.defineCustomField(tenant, { object, name, ...options }),

    get today() {
      return tenant.clock.today;
    },
    advanceTo: (when) => advanceTo(tenant, when),
    declinePayments(accountNumber, message) {
      const { id } = setup.existingAccount(tenant, accountNumber);
      if (message === undefined) tenant.declineMessageByAccountId.delete(id);
      else tenant.declineMessageByAccountId.set(id, message);
    },
    setItemStatus(itemId, status) {
      const located = locateItem(tenant, itemId);
      if (located) tenant.actingAs(PERSON_USER_ID, () => forceItemStatus(tenant, located, status));
      else if (!billing.forceItemStatus(tenant, itemId, status))
        throw new Error(`There is no item ${itemId}.`);
    },
    shrinkOrder: (orderNumber, by) =>
      billing.shrinkOrder(tenant, orderNumber, parseSeed(amountSeed, "amount", by)),
    catchUp: () => tenant.replica.catchUp(0),

    paymentSchedules: () =>
      copy(tenant.paymentSchedules.all().map((one) => paymentViews.scheduleView(tenant, one))),
    invoiceSchedules: () =>
      copy(tenant.invoiceSchedules.all().map((one) => invoiceViews.scheduleView(tenant, one))),
    collections: () => copy(tenant.collections),
    billings: () => copy(tenant.billings),
    call(method, path, body) {
      const request = { method: method.toUpperCase(), ...splitTarget(path), version: LATEST_VERSION };
      const sent = body === undefined ? body : copy(body);
      const reply = tenant.actingAs(PERSON_USER_ID, () => dispatch(tenant, { ...request, body: sent }));
      const { status, body: answer } = withRequestId(reply, tenant.machine.uuid());
      return Promise.resolve({ status, body: copy(answer) });
    },

    get requests() {
      return gateway.requests;
    },
    get peakConcurrency() {
      return gateway.limiter.peakConcurrency;
    },
    clearRequests() {
      gateway.requests = [];
      gateway.limiter.peakConcurrency = 0;
    },
    injectFault: (rule) => gateway.faults.add(rule),
    clearFaults: () => gateway.faults.clear(),
    onRequest(listener) {
      gateway.listeners.add(listener);
      return () => void gateway.listeners.delete(listener);
    },

    expireTokens: () => gateway.oauth.expireTokens(),
    rotateSecret() {
      gateway.oauth.rotateSecret();
      env.ZUORA_CLIENT_SECRET = gateway.oauth.clientSecret;
    },
    async close() {
      await stop();
      const errors = gateway.unexpectedErrors.splice(0);
      if (errors.length > 0) throw errors[0];
    },
  };
}

/** Through JSON, so that a caller gets what a client would and shares nothing with the tenant. */
function copy<Value>(value: Value): Value {
  return JSON.parse(JSON.stringify(value)) as Value;
}
