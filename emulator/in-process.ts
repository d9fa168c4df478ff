import { assemble } from "./assemble";
import { controlsOf } from "./controls";
import { bodyText, parseRequest, type Delivery, type RequestHead } from "./http/wire";
import type { Machine } from "./machine";
import type { Tenant } from "./tenant/tenant";
import type { Emulator, EmulatorOptions } from "./types";

/** Nothing listens here. It is on loopback because a client accepts plain HTTP nowhere else. */
const NOMINAL_URL = "http://127.0.0.1:1";

export interface InProcessReply {
  status: number;
  /** By lower-case name. */
  headers: Record<string, string>;
  text: string;
  /** The caller acts this out, since there is no socket to drop or stall. */
  delivery: Delivery;
}

export interface InProcessEmulator {
  zuora: Emulator;
  tenant: Tenant;
  exchange: (request: RequestHead & { body?: string }) => Promise<InProcessReply>;
}

/** The emulator with no socket, on the time and the random numbers that `machine` gives it. */
export function inProcessEmulator(options: EmulatorOptions, machine: Machine): InProcessEmulator {
  const gateway = assemble(options, machine);
  return {
    zuora: controlsOf(gateway, NOMINAL_URL, () => Promise.resolve()),
    tenant: gateway.tenant,
    async exchange(request) {
      const reply = await gateway.handle(parseRequest(request, Buffer.from(request.body ?? "")));
      const headers: InProcessReply["headers"] = {};
      for (const [name, value] of Object.entries(reply.headers ?? {})) headers[name.toLowerCase()] = value;
      return { status: reply.status, headers, text: bodyText(reply), delivery: reply.delivery };
    },
  };
}
