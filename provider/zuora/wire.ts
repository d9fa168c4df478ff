import { messageOf } from "../core/errors";
import { printable } from "../core/text";
import { ZuoraError, type Reply } from "./failure";
import { RouteError } from "./proxy";
import type { Settings } from "./settings";
import type { System } from "./system";
import type { Transport, WireRequest } from "./transport";

const ZUORA_VERSION = "2025-08-12";

/** One HTTP exchange at a time, with no retries. Nothing that leaves here holds a credential. */
export class Wire {
  private readonly transport: Transport;
  private readonly headers: WireRequest["headers"];
  private readonly credentials: Set<string>;
  private clockOffsetMs = 0;

  constructor(
    private readonly settings: Settings,
    private readonly system: System,
  ) {
    const { clientSecret } = settings;
    const asInForm = new URLSearchParams({ "": clientSecret }).toString().slice(1);
    this.credentials = new Set([clientSecret, asInForm]);
    this.transport = system.transport(settings.baseUrl);
    this.headers = {
      Accept: "application/json",
      "User-Agent": "pulumi-zuora-schedules",
      "Zuora-Version": ZUORA_VERSION,
      "Zuora-Track-Id": `pulumi-zuora-schedules-${system.random.uuid().replaceAll("-", "").slice(-16)}`,
    };
  }

  /** The time by Zuora's clock, which is the one that collects payments. */
  now(): number {
    return this.system.clock.now() + this.clockOffsetMs;
  }

  /** Masks this text in any later error, in case a server echoes it. */
  conceal(credential: string): void {
    this.credentials.add(credential);
  }

  async exchange(subject: string, request: WireRequest): Promise<Reply> {
    const { clock, timing } = this.system;
    const sent = this.transport(
      { ...request, headers: { ...this.headers, ...request.headers } },
      timing.timeoutMs,
    );
    const { status, headers, text } = await sent.catch((error: unknown) => {
      // The transport's error may hold the request's headers, so it is never kept as a cause.
      const cause = printable(this.masked(messageOf(error) || "connection failed"));
      if (error instanceof RouteError)
        throw new ZuoraError("fatal", `${subject}: not sent, because ${cause}.`, error.nextStep);
      throw new ZuoraError(
        "lost",
        `${subject}: no answer from ${new URL(this.settings.baseUrl).host} (${cause}).`,
      );
    });
    const failed = status >= 300 || /"success"\s*:\s*false/.test(text);
    const serverTime = Date.parse(headers.date ?? "");
    if (!failed && !Number.isNaN(serverTime)) this.clockOffsetMs = serverTime - clock.now();
    return { status, headers, body: parseJson(text, failed ? (value) => this.masked(value) : undefined) };
  }

  private masked(text: string): string {
    return [...this.credentials].reduce(
      (result, credential) => result.replaceAll(credential, "[secret]"),
      text,
    );
  }
}

/** Masking follows parsing, because JSON has several ways to spell a character. */
function parseJson(text: string, mask?: (text: string) => string): unknown {
  try {
    return JSON.parse(
      text,
      mask && ((_name, value: unknown) => (typeof value === "string" ? mask(value) : value)),
    );
  } catch {
    return undefined;
  }
}
