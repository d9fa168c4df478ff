import { failure, type ApiRequest, type Reply } from "../api/replies";
import type { Tenant } from "../tenant/tenant";

const RETENTION_MS = 24 * 3600 * 1000;
const MAX_KEY_LENGTH = 255;

interface Entry {
  path: string;
  /** On the tenant's clock. */
  expiresAt: number;
  /** Missing while the first request is still running. */
  reply?: Reply;
}

export class IdempotencyKeys {
  private readonly entries = new Map<string, Entry>();

  constructor(private readonly tenant: Tenant) {}

  /** Calls `run`, unless the key was seen before. Failures are stored and replayed like successes. */
  async once(request: ApiRequest, key: string | undefined, run: () => Promise<Reply>): Promise<Reply> {
    if (key === undefined) return run();
    if (request.method === "PUT") {
      return failure(400, 50000020, "Request method 'PUT' not supported with Idempotency-Key header");
    }
    if (key.length > MAX_KEY_LENGTH) {
      return failure(400, 50000020, `An Idempotency-Key has at most ${MAX_KEY_LENGTH} characters.`);
    }
    if (request.method !== "POST" || this.tenant.switches.idempotencyKeys === "ignored") return run();

    const now = this.tenant.clock.epochMs;
    const seen = this.entries.get(key);
    if (seen && seen.expiresAt > now) {
      if (seen.path === request.path) return seen.reply ?? inFlightReply();
      return failure(422, 50000020, "This Idempotency-Key was used with another URL.");
    }
    const entry: Entry = { path: request.path, expiresAt: now + RETENTION_MS };
    this.entries.set(key, entry);
    entry.reply = await run();
    return entry.reply;
  }
}

export function inFlightReply(): Reply {
  return { status: 409, body: { message: "A request with this Idempotency-Key is still being processed." } };
}
