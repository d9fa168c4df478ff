import { once } from "node:events";
import { createServer } from "node:http";
import { expect } from "chai";
import { z } from "zod";
import { connect } from "../../provider/remote/zuora";
import { readSettings } from "../../provider/zuora/settings";
import { inWorld } from "../support/world";

export const ACCOUNT = "/v1/accounts/A00000001";
export const NEW_SCHEDULE = {
  accountNumber: "A00000001",
  items: [{ scheduledDate: "2027-01-15", amount: 100 }],
};

export const isToken = ({ path }) => path === "/oauth/token";
export const isApi = (request) => !isToken(request);

/** Wraps a test of one run's client. Takes the options of `inWorld`. */
export function withClient(options, test = undefined) {
  return inWorld(test ? options : {}, (world) => {
    const { zuora, sleeps } = world;
    const said = [];
    const settings = readSettings(() => undefined, { ...zuora.env, ...world.env });
    const { client } = connect(settings, (message) => said.push(message), world.system);
    return (test ?? options)({
      ...{ zuora, client, sleeps, said },
      get: (path = ACCOUNT) => client.get(path, z.looseObject({})),
      write: (method = "POST", path = "/v1/payment-schedules", body: object = NEW_SCHEDULE) =>
        client.write(method as "POST", path, body, z.looseObject({})),
      fail: (fault, times = 1, when = isApi) => zuora.injectFault({ when, times, fault }),
      sent: () => zuora.requests.filter(isApi),
      tokens: () => zuora.requests.filter(isToken),
    });
  });
}

/** The error that `work` ends in. */
export async function failureOf(work) {
  return work.then(
    () => expect.fail("It succeeded."),
    (error) => error,
  );
}

/** A message with the parts that differ between runs made fixed. */
export function steady({ message }) {
  return message.replace(/[0-9a-f-]{36}/g, "<id>").replace(/127\.0\.0\.1:\d+/g, "<host>");
}

/** Serves `handle` on loopback while `test` runs with the server's URL. */
export async function withServer(handle, test) {
  const server = createServer(handle).listen(0, "127.0.0.1");
  await once(server, "listening");
  try {
    await test(`http://127.0.0.1:${server.address()["port"]}`);
  } finally {
    server.closeAllConnections();
    server.close();
  }
}

/** The emulator's log masks tokens, so this gets one and has the emulator hand that to every client. */
export async function pinToken(zuora) {
  const { ZUORA_CLIENT_ID: client_id, ZUORA_CLIENT_SECRET: client_secret } = zuora.env;
  const form = new URLSearchParams({ grant_type: "client_credentials", client_id, client_secret });
  const body = await (await fetch(`${zuora.url}/oauth/token`, { method: "POST", body: form })).json();
  zuora.injectFault({ when: isToken, times: Infinity, fault: { kind: "reply", status: 200, body } });
  return body["access_token"];
}
