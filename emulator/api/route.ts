import type { Tenant } from "../tenant/tenant";

export interface Call {
  tenant: Tenant;
  /** The path's one variable part, if it has one. */
  key: string;
  query: URLSearchParams;
  body: unknown;
}

/** A handler returns the body of a 200 or throws a `ZuoraError`. It is synchronous, so calls never interleave. */
export type Route = readonly [method: string, path: string, handler: (call: Call) => object];

export function succeeded(body: object = {}): object {
  return { ...body, success: true };
}
