import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { dispatch } from "./api/dispatch";
import { LATEST_VERSION } from "./api/replies";
import { Gateway } from "./http/gateway";
import { Limiter } from "./http/limits";
import { OAuth } from "./http/oauth";
import { splitTarget } from "./http/wire";
import * as billing from "./invoice/billing";
import * as invoiceViews from "./invoice/views";
import { forceItemStatus } from "./payment/item-operations";
import { locateItem } from "./payment/schedule";
import * as paymentViews from "./payment/views";
import { resolveSwitches } from "./switches";
import { Clock, parseMoment } from "./tenant/clock";
import { amountSeed, parseSeed, SAMPLE_TENANT } from "./tenant/seed";
import * as setup from "./tenant/setup";
import { PERSON_USER_ID, Tenant } from "./tenant/tenant";
import { advanceTo } from "./time";
import type { Emulator, EmulatorEnv, EmulatorOptions } from "./types";

const LOOPBACK = "127.0.0.1";

/**
 * Starts a Zuora tenant that lives in memory and answers over HTTP on the loopback interface.
 *
 * @example
 * const zuora = await startEmulator({ today: "2027-01-01" });
 * await stack.up(); // in a workspace that has zuora.env
 * zuora.advanceTo("2027-02-01");
 * console.log(zuora.collections());
 * await zuora.close();
 */
export async function startEmulator(options: EmulatorOptions = {}): Promise<Emulator> {
  const clock = new Clock(parseMoment(options.today ?? "2026-12-01", "00:30"), options.timeZone ?? "UTC");
  const switches = resolveSwitches(options.switches ?? {});
  const tenant = new Tenant(String(options.tenantId ?? 10001), clock, switches, options.queryLagMs ?? 2000);
  setup.applySeed(tenant, options.seed ?? SAMPLE_TENANT);

  const oauth = new OAuth(tenant.id, options.tokenLifetimeSeconds ?? 3599);
  const gateway = new Gateway(tenant, oauth, new Limiter(options.limits ?? {}), options.latencyMs ?? 0);
  // Closing an idle connection races with a client that is about to use it, which would be an uninvited fault.
  const serverOptions = { keepAliveTimeout: 0, maxHeaderSize: 64 * 1024 };
  const server = createServer(serverOptions, (request, response) => void gateway.serve(request, response));
  await once(server.listen(options.port ?? 0, LOOPBACK), "listening");
  return controlsOf(tenant, gateway, server);
}

function controlsOf(tenant: Tenant, gateway: Gateway, server: Server): Emulator {
  const url = `http://${LOOPBACK}:${(server.address() as AddressInfo).port}`;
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
      return Promise.resolve({ status: reply.status, body: copy(reply.body) });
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
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
      const errors = gateway.unexpectedErrors.splice(0);
      if (errors.length > 0) throw errors[0];
    },
  };
}

/** Through JSON, so that a caller gets what a client would and shares nothing with the tenant. */
function copy<Value>(value: Value): Value {
  return JSON.parse(JSON.stringify(value)) as Value;
}
