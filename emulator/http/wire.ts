import type { ServerResponse } from "node:http";
import { constants, gunzipSync, gzipSync } from "node:zlib";
import type { ApiRequest, Reply } from "../api/replies";

const GZIP_ABOVE_BYTES = 1000;

export interface Incoming extends ApiRequest {
  headers: Record<string, string>;
  /** How the body was read. One that could not be read is kept as text. */
  bodyFormat: "none" | "json" | "form" | "malformed" | "unsupported";
}

/** How much of a reply reaches the client. */
export type Delivery = "whole" | "truncated" | "stalled" | "dropped" | "withheld";

export interface Outgoing extends Reply {
  delivery: Delivery;
}

export function splitTarget(target: string): Pick<ApiRequest, "path" | "query"> {
  const [path = "", ...query] = target.split("?");
  return { path, query: new URLSearchParams(query.join("?")) };
}

/** The start of a request, whether it came through a socket or not. */
export interface RequestHead {
  method?: string;
  url?: string;
  headers: Record<string, string | string[] | undefined>;
}

export function parseRequest(
  { method = "GET", url = "/", headers: given }: RequestHead,
  bytes: Buffer,
): Incoming {
  const headers: Incoming["headers"] = {};
  for (const [name, value] of Object.entries(given)) {
    if (value !== undefined) headers[name.toLowerCase()] = String(value);
  }
  return {
    method,
    ...splitTarget(url),
    headers,
    version: headers["zuora-version"],
    ...decodeBody(bytes, headers),
  };
}

function decodeBody(bytes: Buffer, headers: Record<string, string>): Pick<Incoming, "body" | "bodyFormat"> {
  if (bytes.length === 0) return { body: undefined, bodyFormat: "none" };
  const contentType = headers["content-type"]?.toLowerCase() ?? "";
  let text = "";
  try {
    text = (headers["content-encoding"] === "gzip" ? gunzipSync(bytes) : bytes).toString();
    if (contentType.startsWith("application/json")) return { body: JSON.parse(text), bodyFormat: "json" };
  } catch {
    return { body: text, bodyFormat: "malformed" };
  }
  if (!contentType.startsWith("application/x-www-form-urlencoded"))
    return { body: text, bodyFormat: "unsupported" };
  return { body: Object.fromEntries(new URLSearchParams(text)), bodyFormat: "form" };
}

export function bodyText({ body, delivery }: Outgoing): string {
  const text = typeof body === "string" ? body : body === undefined ? "" : JSON.stringify(body);
  return delivery === "truncated" ? text.slice(0, text.length >>> 1) : text;
}

export function writeReply(response: ServerResponse, request: Incoming, reply: Outgoing): void {
  const { delivery } = reply;
  if (delivery === "withheld") return;
  if (delivery === "dropped") {
    response.destroy();
    return;
  }
  const isText = typeof reply.body === "string";
  let bytes: Buffer = Buffer.from(bodyText(reply));
  response.statusCode = reply.status;
  response.setHeader("Content-Type", isText ? "text/html; charset=utf-8" : "application/json; charset=utf-8");
  if (bytes.length > GZIP_ABOVE_BYTES && /\bgzip\b/.test(request.headers["accept-encoding"] ?? "")) {
    bytes = gzipSync(bytes, { level: constants.Z_BEST_SPEED });
    response.setHeader("Content-Encoding", "gzip");
  }
  response.setHeader("Content-Length", bytes.length);
  for (const [name, value] of Object.entries(reply.headers ?? {})) response.setHeader(name, value);
  if (delivery === "stalled") response.write(bytes.subarray(0, bytes.length >>> 1));
  else response.end(bytes);
}
