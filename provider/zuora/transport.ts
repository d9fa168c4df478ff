import { Agent as HttpAgent } from "node:http";
import { Agent as HttpsAgent } from "node:https";
import { gzipSync } from "node:zlib";
import axios, { isAxiosError } from "axios";
import { isLoopback } from "../core/tenant";
import { proxyFor, RouteError, TunnelAgent } from "./proxy";

export type Method = "GET" | "POST" | "PUT" | "DELETE";

export interface WireRequest {
  method: Method;
  /** Path and query, already encoded. */
  url: string;
  headers: Record<string, string | undefined>;
  body?: string;
}

export interface WireResponse {
  status: number;
  /** With names in lower case. */
  headers: Readonly<Record<string, string | undefined>>;
  text: string;
}

/** Makes one HTTP exchange. Rejects if no whole response arrives in time. */
export type Transport = (request: WireRequest, timeoutMs: number) => Promise<WireResponse>;

const COMPRESS_ABOVE_BYTES = 1000;
const LARGEST_REPLY_BYTES = 128 * 1024 * 1024;

/** An idle connection is dropped before a server would drop it under a request. */
const POOL = { keepAlive: true, timeout: 4000 };

const UNTRUSTED_CERTIFICATE = /SELF_SIGNED|UNABLE_TO_(VERIFY_LEAF|GET_ISSUER)/;

function httpsAgentFor(baseUrl: string): HttpsAgent {
  const proxy = isLoopback(new URL(baseUrl)) ? undefined : proxyFor(baseUrl);
  return proxy ? new TunnelAgent(proxy, POOL) : new HttpsAgent(POOL);
}

function explained(error: unknown): unknown {
  if (!isAxiosError(error)) return error;
  if (error.cause instanceof RouteError) return error.cause;
  if (!UNTRUSTED_CERTIFICATE.test(error.code ?? "")) return error;
  return new RouteError(
    `the TLS certificate is not trusted (${error.message})`,
    "If a proxy inspects TLS, name the file of its CA certificate in NODE_EXTRA_CA_CERTS.",
  );
}

export function httpTransport(baseUrl: string): Transport {
  let httpsAgent: HttpsAgent | undefined;
  const http = axios.create({
    baseURL: baseUrl,
    headers: { "Accept-Encoding": "gzip" },
    httpAgent: new HttpAgent(POOL),
    proxy: false,
    maxRedirects: 0,
    maxContentLength: LARGEST_REPLY_BYTES,
    responseType: "text",
    transformRequest: (data: unknown) => data,
    transformResponse: (data: unknown) => data,
    validateStatus: () => true,
  });
  return async ({ method, url, headers, body }, timeoutMs) => {
    const compress = body !== undefined && body.length > COMPRESS_ABOVE_BYTES;
    const deadline = new AbortController();
    const timer = setTimeout(() => deadline.abort(), timeoutMs);
    try {
      const response = await http.request<string>({
        method,
        url,
        headers: compress ? { ...headers, "Content-Encoding": "gzip" } : headers,
        data: compress ? gzipSync(body) : body,
        signal: deadline.signal,
        httpsAgent: (httpsAgent ??= httpsAgentFor(baseUrl)),
      });
      return {
        status: response.status,
        headers: response.headers as WireResponse["headers"],
        text: response.data,
      };
    } catch (error) {
      throw deadline.signal.aborted ? new Error(`no whole reply in ${timeoutMs / 1000} s`) : explained(error);
    } finally {
      clearTimeout(timer);
    }
  };
}
