import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import { assemble } from "./assemble";
import { controlsOf } from "./controls";
import type { Gateway } from "./http/gateway";
import { parseRequest, writeReply } from "./http/wire";
import { REAL_MACHINE } from "./machine";
import type { Emulator, EmulatorOptions } from "./types";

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
  const gateway = assemble(options, REAL_MACHINE);
  // Closing an idle connection races with a client that is about to use it, which would be an uninvited fault.
  const serverOptions = { keepAliveTimeout: 0, maxHeaderSize: 64 * 1024 };
  const server = createServer(serverOptions, (message, response) => void serve(gateway, message, response));
  await once(server.listen(options.port ?? 0, LOOPBACK), "listening");
  return controlsOf(gateway, `http://${LOOPBACK}:${(server.address() as AddressInfo).port}`, () => {
    const closed = new Promise((resolve) => server.close(resolve));
    server.closeAllConnections();
    return closed;
  });
}

async function serve(gateway: Gateway, message: IncomingMessage, response: ServerResponse): Promise<void> {
  const bytes = await buffer(message).catch(() => undefined);
  if (!bytes) return;
  const request = parseRequest(message, bytes);
  const reply = await gateway.handle(request);
  try {
    writeReply(response, request, reply);
  } catch (error) {
    // An injected reply may have a status or a header that HTTP cannot carry.
    gateway.unexpectedErrors.push(error);
    response.destroy();
  }
}
