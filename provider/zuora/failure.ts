import { z } from "zod";
import { UserError } from "../core/errors";
import { printable } from "../core/text";

export type FailureKind =
  /** The object is not there, and the endpoint is. */
  | "not-found"
  /** The tenant lacks the endpoint. This says nothing about the object. */
  | "no-endpoint"
  | "unauthenticated"
  | "forbidden"
  /** Zuora read the request and said no. */
  | "rejected"
  /** Turned away unread. */
  | "throttled"
  /** Another request or a batch job holds the object. */
  | "locked"
  /** An earlier request with this idempotency key is still running. */
  | "in-flight"
  /** Zuora finished with an error of its own. The write may have been committed first. */
  | "server"
  /** No usable reply. The write may have been committed, or may yet be. */
  | "lost"
  /** Trying again in this run cannot help. */
  | "fatal";

const REJECTIONS: readonly FailureKind[] = ["rejected", "not-found", "forbidden"];
const TRANSIENT: readonly FailureKind[] = ["locked", "in-flight", "server", "lost"];

const NEXT_STEP: Partial<Record<FailureKind, string>> = {
  "not-found": "Check the id or number, and the entity.",
  "no-endpoint": "Check the base URL and the tenant's features with `zuora-schedules doctor`.",
  forbidden: "Check the API user's permissions and the tenant's features with `zuora-schedules doctor`.",
  rejected: "Correct the program, or the record in Zuora, and run again.",
  throttled: "Run again later, or lower zuora:maxConcurrency.",
};

export class ZuoraError extends UserError {
  constructor(
    readonly kind: FailureKind,
    /** What happened, without the next step. */
    readonly facts: string,
    nextStep: string = NEXT_STEP[kind] ??
      "Run again: the next run reads Zuora first, so nothing is done twice.",
  ) {
    super(`${facts} ${nextStep}`);
  }

  /** Whether Zuora read the request and will say no to it every time. */
  get isRejection(): boolean {
    return REJECTIONS.includes(this.kind);
  }

  /** Whether the same request may succeed a little later. */
  get isTransient(): boolean {
    return TRANSIENT.includes(this.kind);
  }
}

/** A write that Zuora may have received and has not answered. It may yet commit. */
export class UnknownOutcome extends ZuoraError {}

/** A refusal that is not in Zuora's format, and so says nothing about the request or the credentials. */
export class BlockedOnTheWay extends ZuoraError {}

export const CHECK_THE_ROUTE = "Check what stands between this machine and Zuora, and run again.";

export interface Reply {
  status: number;
  headers: Readonly<Record<string, string | undefined>>;
  /** Undefined when the body is not JSON. */
  body: unknown;
}

const errorBody = z.object({
  success: z.boolean().optional().catch(undefined),
  message: z.string().optional().catch(undefined),
  error_description: z.string().optional().catch(undefined),
  requestId: z.string().optional().catch(undefined),
  reasons: z
    .array(z.object({ code: z.coerce.string(), message: z.string().catch("") }))
    .optional()
    .catch(undefined),
});

/** By the last two digits of the code. Older API versions send these with HTTP 200. */
const KIND_OF_CATEGORY: Readonly<Record<string, FailureKind>> = {
  10: "forbidden",
  11: "unauthenticated",
  40: "not-found",
  50: "locked",
  60: "server",
  61: "server",
  70: "throttled",
  99: "server",
};

const LONGEST_REASON = 600;

export function requestIdOf(reply: Reply): string {
  const id = reply.headers["zuora-request-id"] ?? errorBody.safeParse(reply.body).data?.requestId;
  return id === undefined ? "" : `, request id ${printable(id.slice(0, 64))}`;
}

/** The failure that a reply stands for, or nothing if it is a success. */
export function failureOf(subject: string, reply: Reply): ZuoraError | undefined {
  const body = errorBody.safeParse(reply.body).data;
  const accepted = reply.status >= 200 && reply.status < 300 && body?.success !== false;
  if (accepted && reply.body !== undefined) return undefined;

  const where = `(HTTP ${reply.status}${requestIdOf(reply)})`;
  if (reply.status >= 300 && reply.status < 400) {
    const advice =
      "Redirects are not followed, to keep the credentials safe. Set zuora:baseUrl to the API's own address.";
    return new ZuoraError("fatal", `${subject}: the server answered with a redirect ${where}.`, advice);
  }
  if (accepted || hasLostItsReasons(reply))
    return new ZuoraError("lost", `${subject}: the reply was cut short or is not JSON ${where}.`);
  const reasons = body?.reasons ?? [];
  const said =
    reasons.map(({ code, message }) => `${message} [${code}]`).join("; ") ||
    (body?.message ?? body?.error_description);
  const cause = said
    ? `Zuora said: ${printable(said.slice(0, LONGEST_REASON))}`
    : reply.body === undefined
      ? "the reply is not JSON, so it may be from a gateway or proxy"
      : "it failed with no reason given";
  const [kind, facts] = [kindOf(reply.status, reasons, said ?? ""), `${subject}: ${cause} ${where}.`];
  // Zuora's own refusal of a repair is remembered and not tried again. A firewall's must not be.
  if (reply.body === undefined && (kind === "rejected" || kind === "forbidden"))
    return new BlockedOnTheWay("forbidden", facts, CHECK_THE_ROUTE);
  return new ZuoraError(kind, facts);
}

/** Except for 401 and 429, a status means little without the reasons: a 404 may be the object or the endpoint. */
function hasLostItsReasons({ status, headers, body }: Reply): boolean {
  return (
    body === undefined && /json/i.test(headers["content-type"] ?? "") && status !== 401 && status !== 429
  );
}

function kindOf(status: number, reasons: readonly { code: string }[], said: string): FailureKind {
  if (status === 401) return "unauthenticated";
  if (status === 429) return "throttled";
  if (status >= 500) return status === 500 && reasons.length > 0 ? "server" : "lost";
  if (/The endpoint .* does not exist|no Route matched/i.test(said)) return "no-endpoint";
  const byCategory = KIND_OF_CATEGORY[/\d\d$/.exec(reasons[0]?.code ?? "")?.[0] ?? ""];
  if (status === 409) return byCategory === "locked" ? "locked" : "in-flight";
  if (byCategory) return byCategory;
  if (reasons[0]?.code === "SystemError") return "server";
  if (status === 408) return "lost";
  if (status === 404) return "no-endpoint";
  return status === 403 ? "forbidden" : "rejected";
}

export function isFailure(error: unknown, ...kinds: FailureKind[]): error is ZuoraError {
  return error instanceof ZuoraError && kinds.includes(error.kind);
}

/** Turns "no such object" into `undefined`, and lets every other failure through. */
export async function orMissing<T>(request: Promise<T>): Promise<T | undefined> {
  try {
    return await request;
  } catch (error) {
    if (isFailure(error, "not-found")) return undefined;
    throw error;
  }
}
