import { Agent as HttpAgent } from "node:http";
import { Agent as HttpsAgent } from "node:https";
import { gzipSync } from "node:zlib";
import axios from "axios";
import { isLoopback } from "../core/tenant";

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

export function httpTransport(baseUrl: string): Transport {
  const http = axios.create({
    baseURL: baseUrl,
    headers: { "Accept-Encoding": "gzip" },
    httpAgent: new HttpAgent({ keepAlive: true, timeout: 4000 }),
    httpsAgent: new HttpsAgent({ keepAlive: true, timeout: 4000 }),
    ...(isLoopback(new URL(baseUrl)) ? { proxy: false } : {}),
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
      });
      return {
        status: response.status,
        headers: response.headers as WireResponse["headers"],
        text: response.data,
      };
    } catch (error) {
      throw deadline.signal.aborted ? new Error(`no whole reply in ${timeoutMs / 1000} s`) : error;
    } finally {
      clearTimeout(timer);
    }
  };
}
