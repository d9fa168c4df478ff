import { TrieRouter } from "hono/router/trie-router";
import { invoiceRoutes } from "../invoice/routes";
import { paymentRoutes } from "../payment/routes";
import { queryRoutes } from "../query/routes";
import { ZuoraError } from "../tenant/errors";
import type { Tenant } from "../tenant/tenant";
import { documentRoutes } from "./documents";
import { lookupRoutes } from "./lookups";
import { errorReply, isObjectQuery, missingEndpointReply, type ApiRequest, type Reply } from "./replies";
import type { Route } from "./route";
import { withTrimmedText } from "./trimming";

const ROUTES = [...paymentRoutes, ...invoiceRoutes, ...queryRoutes, ...lookupRoutes, ...documentRoutes];
const router = new TrieRouter<Route[2]>();
for (const [method, path, handler] of ROUTES) router.add(method, path, handler);

/** Runs one API call against the tenant. */
export function dispatch(tenant: Tenant, request: ApiRequest): Reply {
  const [match] = router.match(request.method, request.path)[0];
  const featureIsMissing = isObjectQuery(request.path) && tenant.switches.objectQuery === "missing";
  if (!match || featureIsMissing) return missingEndpointReply(request);
  const [handler, { key = "" }] = match;
  const sent = tenant.switches.textTrimming === "trimmed" ? withTrimmedText(request.body) : request.body;
  try {
    const body = handler({ tenant, key: decoded(String(key)), query: request.query, body: sent });
    return { status: 200, body };
  } catch (error) {
    if (error instanceof ZuoraError) return errorReply(request, error);
    throw error;
  }
}

function decoded(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}
