import { STATUS_CODES } from "node:http";
import {
  errorReply,
  missingEndpointReply,
  serverErrorReply,
  type ApiRequest,
  type Reply,
} from "../api/replies";
import { Category, ZuoraError } from "../tenant/errors";
import { inFlightReply } from "./idempotency";
import { concurrencyLimitReply, type Limiter, type WindowName } from "./limits";
import type { LoggedRequest } from "./log";
import type { Delivery } from "./wire";

/** A way for a request to go wrong. With `committed: true` the request takes effect all the same. */
export type Fault =
  /** The socket is closed and nothing is committed. */
  | { kind: "drop-before" }
  /** The request is committed and the socket is closed instead of a reply. */
  | { kind: "drop-after" }
  /** 429 with `RateLimit-*` headers for `window` (default: minute). `Retry-After` is sent only if given. */
  | {
      kind: "rate-limit";
      retryAfterSeconds?: number;
      window?: "minute" | "hour" | "day";
      resetSeconds?: number;
    }
  /** 429 with `Retry-After`, which is 120 unless given. */
  | { kind: "concurrency-limit"; retryAfterSeconds?: number }
  /** 409 with category 50, which is stored under the request's idempotency key. */
  | { kind: "locked" }
  /** 409 without category 50, while the request does commit. */
  | { kind: "in-flight" }
  /** 500 in JSON, which is stored under the request's idempotency key. */
  | { kind: "server-error"; committed?: boolean }
  /** An HTML page with `status`, which is 502 unless given. */
  | { kind: "gateway"; status?: 502 | 503 | 504; committed?: boolean }
  /** The headers and half of the body are sent, and the rest never is. */
  | { kind: "stall"; committed?: boolean }
  /** Nothing is ever sent. */
  | { kind: "hang"; committed?: boolean }
  /** The request is committed, and the reply is complete as HTTP but holds half of the JSON. */
  | { kind: "truncated" }
  /** 404 with category 40 and `The endpoint … does not exist.` */
  | { kind: "missing-endpoint" }
  /** 404 from the gateway: `no Route matched`. */
  | { kind: "no-route" }
  /** 307 to `location`. */
  | { kind: "redirect"; location: string }
  /** Any reply. A string body is sent as it is, and any other as JSON. */
  | { kind: "reply"; status: number; headers?: Record<string, string>; body?: unknown; committed?: boolean };

/** Which requests a fault hits. */
export interface FaultRule {
  when: (request: LoggedRequest) => boolean;
  /** How many matching requests it hits; may be `Infinity`. Default: 1. */
  times?: number;
  fault: Fault;
}

export interface Effect {
  commits: boolean;
  /** Takes the place of the real reply. */
  reply?: Reply;
  /** Whether `reply` comes from Zuora itself, which remembers it, rather than from something in front. */
  isStored?: boolean;
  delivery?: Delivery;
}

export class FaultRules {
  private rules: Required<FaultRule>[] = [];

  add({ when, times = 1, fault }: FaultRule): void {
    this.rules.push({ when, times, fault });
  }

  clear(): void {
    this.rules = [];
  }

  take(request: LoggedRequest): Fault | undefined {
    const rule = this.rules.find(({ when, times }) => times > 0 && when(request));
    if (rule) rule.times -= 1;
    return rule?.fault;
  }
}

const RESET_SECONDS: Record<WindowName, number> = { minute: 1, hour: 1800, day: 43_200 };
const UNFINISHED: Reply = { status: 200, body: { success: true } };

export function effectOf(fault: Fault, request: ApiRequest, limiter: Limiter): Effect {
  const commits = "committed" in fault && fault.committed === true;
  switch (fault.kind) {
    case "drop-before":
      return { commits: false, reply: UNFINISHED, delivery: "dropped" };
    case "drop-after":
      return { commits: true, delivery: "dropped" };
    case "rate-limit":
      return { commits, reply: rateLimitReply(fault, limiter) };
    case "concurrency-limit":
      return { commits, reply: concurrencyLimitReply(fault.retryAfterSeconds) };
    case "locked": {
      const error = new ZuoraError(
        Category.locked,
        "Operation failed due to a lock competition. Retry later.",
      );
      return { commits, reply: errorReply(request, error), isStored: true };
    }
    case "in-flight":
      return { commits: true, reply: inFlightReply() };
    case "server-error":
      return { commits, reply: serverErrorReply("Internal server error."), isStored: true };
    case "gateway":
      return { commits, reply: gatewayReply(fault.status ?? 502) };
    case "stall":
      return { commits, reply: commits ? undefined : UNFINISHED, delivery: "stalled" };
    case "hang":
      return { commits, reply: UNFINISHED, delivery: "withheld" };
    case "truncated":
      return { commits: true, delivery: "truncated" };
    case "missing-endpoint":
      return { commits, reply: missingEndpointReply(request) };
    case "no-route":
      return { commits, reply: { status: 404, body: { message: "no Route matched with those values" } } };
    case "redirect":
      return { commits, reply: { status: 307, headers: { Location: fault.location }, body: "" } };
    case "reply":
      return { commits, reply: { status: fault.status, headers: fault.headers, body: fault.body } };
  }
}

function rateLimitReply(fault: Extract<Fault, { kind: "rate-limit" }>, limiter: Limiter): Reply {
  const { window = "minute", retryAfterSeconds, resetSeconds } = fault;
  const reply = limiter.rateLimitReply(window, resetSeconds ?? retryAfterSeconds ?? RESET_SECONDS[window]);
  if (retryAfterSeconds === undefined) return reply;
  return { ...reply, headers: { ...reply.headers, "Retry-After": String(retryAfterSeconds) } };
}

function gatewayReply(status: number): Reply {
  const title = `${status} ${STATUS_CODES[status] ?? ""}`;
  return { status, body: `<html><head><title>${title}</title></head><body><h1>${title}</h1></body></html>` };
}
