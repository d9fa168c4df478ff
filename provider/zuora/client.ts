import { z } from "zod";
import { pathText } from "../core/arguments";
import { tenantOf, type Tenant } from "../core/tenant";
import { printable } from "../core/text";
import {
  BlockedOnTheWay,
  CHECK_THE_ROUTE,
  failureOf,
  isFailure,
  requestIdOf,
  UnknownOutcome,
  ZuoraError,
  type Reply,
} from "./failure";
import { Limiter } from "./limiter";
import type { Settings } from "./settings";
import type { System } from "./system";
import { backoffMs, dailyQuotaReset, isQuotaSpent, MAX_ATTEMPTS, requestedWait } from "./timing";
import type { Method, WireRequest } from "./transport";
import { Wire } from "./wire";

const tokenReply = z.object({
  access_token: z.string().regex(/^[!-~]+$/),
  expires_in: z.coerce.number().positive().catch(3600),
  scope: z.string().catch(""),
});

interface Token {
  value: string;
  scope: string;
  renewAt: number;
}

const RENEW_EARLY_SECONDS = 300;
const MAX_THROTTLED_ATTEMPTS = 10;
const LONGEST_WAIT_SECONDS = 600;
const EXPLAIN_WAIT_FROM_MS = 5000;

const CHECK_CREDENTIALS =
  "Check ZUORA_CLIENT_ID and ZUORA_CLIENT_SECRET. Refresh and destroy use the credentials stored by the last `up`: " +
  "after a rotation, set those variables or pass --run-program.";

/** A path with every interpolated value encoded. */
export function route(parts: TemplateStringsArray, ...keys: string[]): string {
  return String.raw(parts, ...keys.map(encodeURIComponent));
}

/** Authenticated requests, under one concurrency limit and one token for the whole run. */
export class ZuoraClient {
  private readonly wire: Wire;
  private readonly limiter: Limiter;
  private token?: Promise<Token>;
  /** Set once the credentials or the quota have failed for good, so that no other resource asks again. */
  private stopped?: { cause: string; nextStep: string };
  /** The idempotency keys of POSTs whose outcome is unknown, by path and body. */
  private readonly openKeys = new Map<string, string>();

  constructor(
    readonly settings: Settings,
    readonly system: System,
    readonly say: (message: string) => void,
  ) {
    this.wire = new Wire(settings, system);
    this.limiter = new Limiter(settings.maxConcurrency, system.clock);
  }

  async tenant(): Promise<Tenant> {
    return tenantOf(this.settings, (await this.currentToken()).scope);
  }

  /** The id of the API user, if the token names it. */
  async userId(): Promise<string | undefined> {
    return /(?:^| )user\.(\S+)/.exec((await this.currentToken()).scope)?.[1]?.replaceAll("-", "");
  }

  async now(): Promise<number> {
    await this.currentToken();
    return this.wire.now();
  }

  /** Retries any transient failure. */
  get<T>(url: string, schema: z.ZodType<T>): Promise<T> {
    const subject = `GET ${url.split("?")[0] ?? ""}`;
    return this.retrying(subject, schema, true, () =>
      this.authorised(subject, () => ({ method: "GET", url, headers: {} })),
    );
  }

  /** Resends only what Zuora turned away unread. After any other failure the caller must read first. */
  async write<T>(
    method: Exclude<Method, "GET">,
    url: string,
    body: object | undefined,
    schema: z.ZodType<T>,
  ): Promise<T> {
    const subject = `${method} ${url}`;
    // Some action endpoints answer 415 to a PUT with no body.
    const json = method === "DELETE" ? undefined : JSON.stringify(body ?? {});
    const signature = `${url} ${json ?? ""}`;
    let key: string | undefined;
    let reply: Reply | undefined;
    const request = (): WireRequest => {
      reply = undefined;
      // Zuora replays failures too, so a key is reused only while its outcome is unknown.
      key = method === "POST" ? (this.openKeys.get(signature) ?? this.system.random.uuid()) : undefined;
      const headers = {
        "Content-Type": json === undefined ? undefined : "application/json",
        "Idempotency-Key": key,
      };
      return { method, url, headers, body: json };
    };
    try {
      const result = await this.retrying(
        subject,
        schema,
        false,
        async () => (reply = await this.authorised(subject, request)),
      );
      this.openKeys.delete(signature);
      return result;
    } catch (error) {
      if (!isFailure(error, "lost", "in-flight")) {
        this.openKeys.delete(signature);
        throw error;
      }
      if (key !== undefined) this.openKeys.set(signature, key);
      // A success that cannot be read still says that Zuora has finished.
      if (reply && reply.status < 300) throw error;
      throw new UnknownOutcome(error.kind, error.facts);
    }
  }

  /** Waits before another try, for longer with each failure. Returns the milliseconds waited. */
  async pause(failures: number, cause: ZuoraError | string, atLeastSeconds: number = 0): Promise<number> {
    const ms = atLeastSeconds * 1000 + backoffMs(this.system, failures);
    const why = typeof cause === "string" ? cause : cause.facts;
    if (ms >= EXPLAIN_WAIT_FROM_MS)
      this.say(`Waiting ${Math.round(ms / 1000)} s before trying again. ${why}`);
    await this.system.clock.sleep(ms);
    return ms;
  }

  /** The same, as part of a wait that has been explained. */
  async pauseQuietly(failures: number): Promise<number> {
    const ms = backoffMs(this.system, failures);
    await this.system.clock.sleep(ms);
    return ms;
  }

  private async retrying<T>(
    subject: string,
    schema: z.ZodType<T>,
    isRepeatable: boolean,
    send: () => Promise<Reply>,
  ): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      let reply: Reply | undefined;
      try {
        this.assertNotStopped(subject);
        reply = await send();
        return parsed(subject, reply, schema);
      } catch (error) {
        if (!(error instanceof ZuoraError)) throw error;
        const wait = reply && requestedWait(reply);
        if (reply && error.kind === "throttled") await this.waitOutThrottle(error, reply, attempt);
        else if (!error.isTransient || attempt >= MAX_ATTEMPTS || (wait ?? 0) > LONGEST_WAIT_SECONDS)
          throw error;
        else if (isRepeatable) await this.pause(attempt, error, wait);
        else {
          if (wait) await this.pause(attempt, error, wait);
          throw error;
        }
      }
    }
  }

  /** The limit is the tenant's, so every request of the run waits, not just the one turned away. */
  private async waitOutThrottle(error: ZuoraError, reply: Reply, attempt: number): Promise<void> {
    const daily = dailyQuotaReset(reply);
    const wait = daily ?? requestedWait(reply) ?? 0;
    if (daily !== undefined || wait > LONGEST_WAIT_SECONDS) {
      const reset = new Date(this.wire.now() + wait * 1000).toISOString().slice(0, 16).replace("T", " ");
      const quota = daily === undefined ? "API quota" : "daily API quota";
      const nextStep = `The tenant's ${quota} is used up until ${reset} UTC. Run again then.`;
      this.stopped = { cause: "Zuora has turned another request away", nextStep };
      throw new ZuoraError("fatal", error.facts, nextStep);
    }
    if (attempt >= MAX_THROTTLED_ATTEMPTS) throw error;
    if (!isQuotaSpent(reply) && !this.limiter.isHeld) this.limiter.narrow();
    await this.limiter.holdFor(wait * 1000, () => this.pause(attempt, error, wait));
  }

  private authorised(subject: string, nextRequest: () => WireRequest): Promise<Reply> {
    const { entityId, orgIds } = this.settings;
    return this.limiter.run(async () => {
      for (let renewed = false; ; renewed = true) {
        this.assertNotStopped(subject);
        const token = await this.currentToken();
        const request = nextRequest();
        const headers = {
          ...request.headers,
          Authorization: `Bearer ${token.value}`,
          "Zuora-Entity-Ids": entityId,
          "Zuora-Org-Ids": orgIds,
        };
        const reply = await this.wire.exchange(subject, { ...request, headers });
        const failure = failureOf(subject, reply);
        if (failure?.kind !== "unauthenticated") return reply;
        if (renewed) {
          this.stopped ??= { cause: "Zuora has refused a new token", nextStep: CHECK_CREDENTIALS };
          throw credentialsRefused(failure);
        }
        token.renewAt = 0;
      }
    });
  }

  /** The error names this request. The one that stopped the run may be about another schedule. */
  private assertNotStopped(subject: string): void {
    if (!this.stopped) return;
    throw new ZuoraError(
      "fatal",
      `${subject}: not sent, because ${this.stopped.cause}.`,
      this.stopped.nextStep,
    );
  }

  private async currentToken(): Promise<Token> {
    const held = (this.token ??= this.fetchToken());
    const token = await held;
    if (this.system.clock.now() < token.renewAt) return token;
    if (this.token === held) this.token = this.fetchToken();
    return this.token;
  }

  /** A failure stays in `this.token`: the endpoint allows 100 calls a minute, and a stack may have thousands. */
  private async fetchToken(): Promise<Token> {
    const { clientId, clientSecret } = this.settings;
    const subject = "POST /oauth/token";
    const request: WireRequest = {
      method: "POST",
      url: "/oauth/token",
      headers: { "Content-Type": "application/x-www-form-urlencoded" },
      body: new URLSearchParams({
        grant_type: "client_credentials",
        client_id: clientId,
        client_secret: clientSecret,
      }).toString(),
    };
    try {
      const reply = await this.retrying(subject, tokenReply, true, () =>
        this.wire.exchange(subject, request),
      );
      this.wire.conceal(reply.access_token);
      const lifetime = reply.expires_in - Math.min(RENEW_EARLY_SECONDS, reply.expires_in / 2);
      return {
        value: reply.access_token,
        scope: reply.scope,
        renewAt: this.system.clock.now() + lifetime * 1000,
      };
    } catch (error) {
      if (error instanceof BlockedOnTheWay) throw new ZuoraError("fatal", error.facts, CHECK_THE_ROUTE);
      if (isFailure(error, "unauthenticated", "rejected", "forbidden")) throw credentialsRefused(error);
      if (!(error instanceof ZuoraError) || error.kind === "fatal") throw error;
      if (error.kind === "throttled")
        throw new ZuoraError("fatal", error.facts, "Run again in a few minutes.");
      // Whatever the token endpoint said, it must not read as news about a schedule.
      throw new ZuoraError(
        "fatal",
        error.facts,
        "Check zuora:environment or zuora:baseUrl, and the network, then run again.",
      );
    }
  }
}

function credentialsRefused({ facts }: ZuoraError): ZuoraError {
  return new ZuoraError("fatal", facts, CHECK_CREDENTIALS);
}

function parsed<T>(subject: string, reply: Reply, schema: z.ZodType<T>): T {
  const failure = failureOf(subject, reply);
  if (failure) throw failure;
  const result = schema.safeParse(reply.body);
  if (result.success) return result.data;
  const field = printable(pathText(result.error.issues[0]?.path ?? [])) || "body";
  throw new ZuoraError(
    "lost",
    `${subject}: the reply's ${field} is missing or malformed (HTTP ${reply.status}${requestIdOf(reply)}).`,
  );
}
