import { randomBytes } from "node:crypto";
import { Agent as HttpAgent } from "node:http";
import { Agent as HttpsAgent } from "node:https";
import { gzipSync } from "node:zlib";
import axios, { type AxiosInstance } from "axios";
import { messageOf } from "../errors";
import { isLoopback, type Settings } from "../settings";
import { printable } from "../values/text";
import { ZuoraError, type Reply } from "./failure";
import type { Timing } from "./timing";

export type Method = "GET" | "POST" | "PUT" | "DELETE";

export interface WireRequest {
  method: Method;
  /** Path and query, already encoded. */
  url: string;
  headers: Record<string, string | undefined>;
  body?: string;
}

const ZUORA_VERSION = "2025-08-12";
const COMPRESS_ABOVE_BYTES = 1000;
const LARGEST_REPLY_BYTES = 128 * 1024 * 1024;

/** One HTTP exchange at a time, with no retries. Nothing that leaves here holds a credential. */
export class Wire {
  private readonly http: AxiosInstance;
  private readonly credentials: Set<string>;
  private clockOffsetMs = 0;

  constructor(
    private readonly settings: Settings,
    private readonly timing: Timing,
  ) {
    const { clientSecret } = settings;
    const asInForm = new URLSearchParams({ "": clientSecret }).toString().slice(1);
    this.credentials = new Set([clientSecret, asInForm]);
    this.http = axios.create({
      baseURL: settings.baseUrl,
      headers: {
        Accept: "application/json",
        "Accept-Encoding": "gzip",
        "User-Agent": "pulumi-zuora-schedules",
        "Zuora-Version": ZUORA_VERSION,
        "Zuora-Track-Id": `pulumi-zuora-schedules-${randomBytes(8).toString("hex")}`,
      },
      httpAgent: new HttpAgent({ keepAlive: true, timeout: 4000 }),
      httpsAgent: new HttpsAgent({ keepAlive: true, timeout: 4000 }),
      ...(isLoopback(new URL(settings.baseUrl)) ? { proxy: false } : {}),
      maxRedirects: 0,
      maxContentLength: LARGEST_REPLY_BYTES,
      responseType: "text",
      transformRequest: (data: unknown) => data,
      transformResponse: (data: unknown) => data,
      validateStatus: () => true,
    });
  }

  /** The time by Zuora's clock, which is the one that collects payments. */
  now(): number {
    return Date.now() + this.clockOffsetMs;
  }

  /** Masks this text in any later error, in case a server echoes it. */
  conceal(credential: string): void {
    this.credentials.add(credential);
  }

  async exchange(subject: string, { method, url, headers, body }: WireRequest): Promise<Reply> {
    const compress = body !== undefined && body.length > COMPRESS_ABOVE_BYTES;
    const deadline = new AbortController();
    const timer = setTimeout(() => deadline.abort(), this.timing.timeoutMs);
    try {
      const response = await this.http.request<string>({
        method,
        url,
        headers: compress ? { ...headers, "Content-Encoding": "gzip" } : headers,
        data: compress ? gzipSync(body) : body,
        signal: deadline.signal,
      });
      const failed = response.status >= 300 || /"success"\s*:\s*false/.test(response.data);
      const reply: Reply = {
        status: response.status,
        headers: response.headers as Reply["headers"],
        body: parseJson(response.data, failed ? (text) => this.masked(text) : undefined),
      };
      const serverTime = Date.parse(reply.headers.date ?? "");
      if (!failed && !Number.isNaN(serverTime)) this.clockOffsetMs = serverTime - Date.now();
      return reply;
    } catch (error) {
      // The axios error holds the request's headers, so it is never kept as a cause.
      const cause = deadline.signal.aborted
        ? `no whole reply in ${this.timing.timeoutMs / 1000} s`
        : printable(this.masked(messageOf(error) || "connection failed"));
      throw new ZuoraError(
        "lost",
        `${subject}: no answer from ${new URL(this.settings.baseUrl).host} (${cause}).`,
      );
    } finally {
      clearTimeout(timer);
    }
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
