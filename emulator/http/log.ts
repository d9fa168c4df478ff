import type { Fault } from "./faults";
import type { Incoming } from "./wire";

/** A request that reached the emulator over HTTP. The bearer token and the client secret are masked. */
export interface LoggedRequest {
  method: string;
  /** Without the query string. */
  path: string;
  /** Every value of each parameter, such as `{ "filter[]": ["status.EQ:Active"] }`. */
  query: Record<string, string[]>;
  /** By lower-case name. */
  headers: Record<string, string>;
  /** Gunzipped and parsed; undefined if there was none. */
  body: unknown;
  /** The HTTP status of the reply; 0 while there is none, and for good if a fault withheld it. */
  status: number;
  /** The kind of the injected fault that hit this request. */
  fault?: Fault["kind"];
}

/** Runs before a request is handled, and again once it has taken effect but before the reply is sent. */
export type RequestListener = (request: LoggedRequest, phase: "before" | "after") => void | Promise<void>;

const MASK = "***";

export function logEntry({ method, path, query, headers, body }: Incoming): LoggedRequest {
  const valuesOf = (name: string): string[] => (name === "client_secret" ? [MASK] : query.getAll(name));
  const { authorization } = headers;
  return {
    method,
    path,
    query: Object.fromEntries([...query.keys()].map((name) => [name, valuesOf(name)])),
    headers:
      authorization === undefined ? headers : { ...headers, authorization: maskedCredential(authorization) },
    body: maskedBody(body),
    status: 0,
  };
}

function maskedCredential(authorization: string): string {
  return (/^\w+ /.exec(authorization)?.[0] ?? "") + MASK;
}

function maskedBody(body: unknown): unknown {
  if (typeof body === "string" && body.includes("client_secret")) return MASK;
  const hasSecret = typeof body === "object" && body !== null && "client_secret" in body;
  return hasSecret ? { ...body, client_secret: MASK } : body;
}
