import { Category, type ZuoraError } from "../tenant/errors";

export interface ApiRequest {
  method: string;
  path: string;
  query: URLSearchParams;
  body: unknown;
  /** The `Zuora-Version` header. */
  version: string | undefined;
}

export interface Reply {
  status: number;
  headers?: Readonly<Record<string, string>>;
  /** Sent as JSON, unless it is a string. */
  body: unknown;
}

export const LATEST_VERSION = "2025-08-12";
const FIRST_VERSION_WITH_STATUSES = "2024-05-20";

const STATUS_BY_CATEGORY: Partial<Record<Category, number>> = {
  [Category.authentication]: 401,
  [Category.notFound]: 404,
  [Category.unsupported]: 415,
  [Category.locked]: 409,
};

const GENERAL_RESOURCE = 500000;
// The real codes for schedules are not published. A client must go by the category alone.
const WRITTEN_RESOURCE = 599900;

export function isObjectQuery(path: string): boolean {
  return path.startsWith("/object-query/");
}

export function errorReply(request: ApiRequest, error: ZuoraError): Reply {
  const resource = ["GET", "DELETE"].includes(request.method) ? GENERAL_RESOURCE : WRITTEN_RESOURCE;
  const status = STATUS_BY_CATEGORY[error.category] ?? 400;
  return versionedFailure(request, status, resource * 100 + error.category, error.message);
}

export function missingEndpointReply(request: ApiRequest): Reply {
  const code = GENERAL_RESOURCE * 100 + Category.notFound;
  return versionedFailure(request, 404, code, `The endpoint ${request.path} does not exist.`);
}

/** A failure that keeps its HTTP status under every API version. */
export function failure(status: number, code: number | string, message: string): Reply {
  return { status, body: { success: false, processId: "", reasons: [{ code, message }], requestId: "" } };
}

/** Fills in the ids that a failure's body is made without. */
export function withRequestId(reply: Reply, requestId: string): Reply {
  const { body } = reply;
  if (typeof body !== "object" || body === null || !("requestId" in body) || body.requestId !== "")
    return reply;
  const processId = "processId" in body ? requestId.replaceAll("-", "").slice(-16).toUpperCase() : undefined;
  return { ...reply, body: { ...body, processId, requestId } };
}

export function serverErrorReply(message: string): Reply {
  return { status: 500, body: { reasons: [{ code: "SystemError", message }] } };
}

function versionedFailure(request: ApiRequest, status: number, code: number, message: string): Reply {
  if (isObjectQuery(request.path) && isAtLeast(request.version, LATEST_VERSION)) {
    return { status, body: { reasons: [{ code: String(code), message }], requestId: "" } };
  }
  return failure(isAtLeast(request.version, FIRST_VERSION_WITH_STATUSES) ? status : 200, code, message);
}

/** Numbered versions, such as 341.0, are older than every dated one. */
function isAtLeast(version: string | undefined, datedVersion: string): boolean {
  return version !== undefined && /^\d{4}-\d{2}-\d{2}$/.test(version) && version >= datedVersion;
}
