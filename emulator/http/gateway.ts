import { dispatch } from "../api/dispatch";
import { errorReply, serverErrorReply, withRequestId, type Reply } from "../api/replies";
import { badValue, Category, ZuoraError } from "../tenant/errors";
import type { Tenant } from "../tenant/tenant";
import { CLOCK_PATH, clockReply } from "./clock-endpoint";
import { effectOf, FaultRules, type Effect } from "./faults";
import { IdempotencyKeys } from "./idempotency";
import type { Limiter } from "./limits";
import { logEntry, type LoggedRequest, type RequestListener } from "./log";
import { TOKEN_PATH, type OAuth } from "./oauth";
import type { Delivery, Incoming, Outgoing } from "./wire";

const NO_FAULT: Effect = { commits: true };
const VALID_TRACK_ID = /^(?:(?![:;"'])[ -~]){0,64}$/;

/** Everything between the socket and the API: the log, faults, limits, authentication and idempotency. */
export class Gateway {
  requests: LoggedRequest[] = [];
  readonly listeners = new Set<RequestListener>();
  readonly faults = new FaultRules();
  /** What a listener, a fault's `when` or the emulator itself threw. The client only saw a 500. */
  readonly unexpectedErrors: unknown[] = [];
  private readonly idempotencyKeys: IdempotencyKeys;

  constructor(
    readonly tenant: Tenant,
    readonly oauth: OAuth,
    readonly limiter: Limiter,
    public latencyMs: number,
  ) {
    this.idempotencyKeys = new IdempotencyKeys(tenant);
  }

  async handle(request: Incoming): Promise<Outgoing> {
    const outgoing = (reply: Reply, delivery: Delivery, limitHeaders?: Reply["headers"]): Outgoing => {
      const requestId = this.tenant.machine.uuid();
      const headers = { ...this.standardHeaders(request, requestId), ...limitHeaders, ...reply.headers };
      return { ...withRequestId(reply, requestId), headers, delivery };
    };
    if (request.path === CLOCK_PATH) return outgoing(clockReply(this.tenant, request), "whole");

    const logged = logEntry(request);
    this.requests.push(logged);
    const admission = request.path === TOKEN_PATH ? undefined : this.limiter.admit(request.path);
    const limitHeaders = admission?.headers ?? this.limiter.currentHeaders();
    try {
      await this.notify(logged, "before");
      const effect = this.effectFor(request, logged);
      const reply = await this.answer(request, effect, admission?.refusal);
      const { delivery = "whole" } = effect;
      if (delivery !== "dropped" && delivery !== "withheld") logged.status = reply.status;
      await this.notify(logged, "after");
      return outgoing(reply, delivery, limitHeaders);
    } catch (error) {
      this.unexpectedErrors.push(error);
      logged.status = 500;
      return outgoing(serverErrorReply(`The emulator failed: ${String(error)}`), "whole", limitHeaders);
    } finally {
      admission?.release();
    }
  }

  private effectFor(request: Incoming, logged: LoggedRequest): Effect {
    const fault = this.faults.take(logged);
    if (!fault) return NO_FAULT;
    logged.fault = fault.kind;
    return effectOf(fault, request, this.limiter);
  }

  private async answer(request: Incoming, effect: Effect, overLimit: Reply | undefined): Promise<Reply> {
    const { commits, reply: substitute, isStored = false } = effect;
    if (substitute && !commits && !isStored) return this.afterLatency(() => substitute);
    const { authorization, "idempotency-key": key } = request.headers;
    if (request.path === TOKEN_PATH) {
      const form = request.method === "POST" && request.bodyFormat === "form" ? request.body : undefined;
      return this.afterLatency(() => substitute ?? this.oauth.issueToken(form, authorization));
    }
    const refusal = overLimit ?? this.oauth.refusalFor(authorization);
    if (refusal) return this.afterLatency(() => substitute ?? refusal);

    const outcome = await this.idempotencyKeys.once(request, key, () =>
      this.afterLatency(() => {
        if (!substitute || !isStored) return this.run(request);
        if (commits) this.run(request);
        return substitute;
      }),
    );
    return substitute ?? outcome;
  }

  private run(request: Incoming): Reply {
    const problem = this.envelopeProblem(request);
    return problem ? errorReply(request, problem) : dispatch(this.tenant, request);
  }

  private envelopeProblem({ method, headers, bodyFormat }: Incoming): ZuoraError | undefined {
    if (!VALID_TRACK_ID.test(headers["zuora-track-id"] ?? "")) {
      return badValue(
        "Zuora-Track-Id takes up to 64 US-ASCII characters, without colons, semicolons or quotes.",
      );
    }
    if (bodyFormat === "malformed")
      return new ZuoraError(Category.malformedJson, "The body is not valid JSON.");
    const lacksContentType =
      method === "PUT" &&
      this.tenant.switches.putWithoutContentType === "refused" &&
      !headers["content-type"]?.startsWith("application/json");
    if (bodyFormat === "form" || bodyFormat === "unsupported" || lacksContentType) {
      return new ZuoraError(Category.unsupported, "The Content-Type must be application/json.");
    }
    return undefined;
  }

  private async afterLatency(answer: () => Reply): Promise<Reply> {
    if (this.latencyMs > 0) await this.tenant.machine.sleep(this.latencyMs);
    return answer();
  }

  private async notify(request: LoggedRequest, phase: "before" | "after"): Promise<void> {
    for (const listener of [...this.listeners]) await listener(request, phase);
  }

  private standardHeaders({ headers }: Incoming, requestId: string): Record<string, string> {
    const trackId = headers["zuora-track-id"];
    return {
      Date: new Date(this.tenant.clock.epochMs).toUTCString(),
      "Zuora-Request-Id": requestId,
      ...(trackId === undefined ? {} : { "Zuora-Track-Id": trackId }),
    };
  }
}
