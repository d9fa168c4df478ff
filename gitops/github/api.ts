import { setTimeout as sleep } from "node:timers/promises";
import axios, { type AxiosInstance, type AxiosResponse } from "axios";
import { z } from "zod";
import { messageOf, UserError } from "../../provider/core/errors";
import { isLoopback } from "../../provider/core/tenant";
import { printable } from "../../provider/core/text";

const PAGE_SIZE = 100;
const READ_ATTEMPTS = 4;
const TIMEOUT_MS = 60_000;
const LARGEST_REPLY_BYTES = 128 * 2 ** 20;
const LONGEST_WAIT_SECONDS = 120;

type Method = "GET" | "POST" | "PATCH";
type Query = Record<string, string | number>;

export interface Connection {
  apiUrl: string;
  /** `owner/name`. */
  repository: string;
  token: string;
  /** The first wait before another try, which then doubles. */
  retryMs?: number;
}

export class GitHubError extends UserError {
  constructor(
    message: string,
    readonly status?: number,
  ) {
    super(message);
  }
}

/** GitHub's REST API for one repository. Every path is relative to the repository's. */
export class GitHub {
  private readonly http: AxiosInstance;
  private readonly retryMs: number;

  constructor({ apiUrl, repository, token, retryMs = 1000 }: Connection) {
    this.retryMs = retryMs;
    // No API version is named: every field read here is in all of them, and each server has its own range.
    this.http = axios.create({
      baseURL: `${apiUrl}/repos/${repository}`,
      headers: {
        Accept: "application/vnd.github+json",
        Authorization: `Bearer ${token}`,
        "User-Agent": "pulumi-zuora-schedules",
      },
      ...(isLoopback(new URL(apiUrl)) ? { proxy: false } : {}),
      timeout: TIMEOUT_MS,
      maxContentLength: LARGEST_REPLY_BYTES,
      responseType: "arraybuffer",
      validateStatus: () => true,
    });
  }

  async get<T>(path: string, schema: z.ZodType<T>, query?: Query): Promise<T> {
    return parsed(`GET ${path}`, await this.send("GET", path, { query }), schema);
  }

  /** Every page of a list. */
  async list<T>(path: string, member: z.ZodType<T>, query?: Query): Promise<T[]> {
    const all: T[] = [];
    for (let page = 1; ; page++) {
      const response = await this.send("GET", path, { query: { ...query, per_page: PAGE_SIZE, page } });
      all.push(...parsed(`GET ${path}`, response, z.array(member)));
      if (!String(response.headers.link).includes('rel="next"')) return all;
    }
  }

  /** Follows GitHub's redirect to its storage, to which the token is not sent. */
  async download(path: string): Promise<Buffer> {
    return (await this.send("GET", path, {})).data;
  }

  async write<T>(method: "POST" | "PATCH", path: string, body: object, schema: z.ZodType<T>): Promise<T> {
    return parsed(`${method} ${path}`, await this.send(method, path, { body }), schema);
  }

  pause(failures: number): Promise<void> {
    return sleep(this.retryMs * 2 ** (failures - 1));
  }

  /** A write is sent again only if GitHub turned it away unread: it could otherwise post a comment twice. */
  private async send(
    method: Method,
    path: string,
    { query, body }: { query?: Query; body?: object },
  ): Promise<AxiosResponse<Buffer>> {
    for (let attempt = 1; ; attempt++) {
      const response = await this.http
        .request<Buffer>({ method, url: path, params: query, data: body })
        // The error holds the request's headers, so only its message is kept.
        .catch((error: unknown) => printable(messageOf(error) || "connection failed"));
      if (typeof response !== "string" && response.status < 300) return response;
      const wait = typeof response === "string" ? NaN : Number(response.headers["retry-after"]);
      const isPassing = method === "GET" && (typeof response === "string" || response.status >= 500);
      if (attempt >= READ_ATTEMPTS || !(isPassing || wait <= LONGEST_WAIT_SECONDS))
        throw failure(`${method} ${path}`, response);
      await Promise.all([this.pause(attempt), sleep(wait <= LONGEST_WAIT_SECONDS ? wait * 1000 : 0)]);
    }
  }
}

function jsonOf({ data }: AxiosResponse<Buffer>): unknown {
  try {
    return JSON.parse(data.toString());
  } catch {
    return undefined;
  }
}

function parsed<T>(subject: string, response: AxiosResponse<Buffer>, schema: z.ZodType<T>): T {
  const result = schema.safeParse(jsonOf(response));
  if (result.success) return result.data;
  const field = printable(z.core.toDotPath(result.error.issues[0]?.path ?? [])) || "body";
  throw new GitHubError(
    `${subject}: the ${field} of GitHub's reply is missing or malformed. Run the job again.`,
  );
}

function failure(subject: string, response: AxiosResponse<Buffer> | string): GitHubError {
  if (typeof response === "string")
    return new GitHubError(`${subject}: no answer from GitHub (${response}). Run the job again.`);
  const { status, headers } = response;
  const said = z.object({ message: z.string() }).safeParse(jsonOf(response)).data?.message ?? "no reason";
  const requestId: unknown = headers["x-github-request-id"];
  const where = `HTTP ${status}${typeof requestId === "string" ? `, request id ${requestId}` : ""}`;
  return new GitHubError(
    printable(`${subject}: GitHub said: ${said} (${where}). ${nextStep(status, said)}`),
    status,
  );
}

function nextStep(status: number, said: string): string {
  if (/not permitted to create/i.test(said))
    return 'Turn on "Allow GitHub Actions to create and approve pull requests" in the repository\'s Actions settings.';
  if (status >= 500 || status === 429 || /rate limit/i.test(said)) return "Run the job again later.";
  return "Check the job's permissions in the workflow file.";
}

/** Turns a 404, or the 410 of an expired artifact, into `undefined`. */
export async function unlessGone<T>(request: Promise<T>): Promise<T | undefined> {
  try {
    return await request;
  } catch (error) {
    if (error instanceof GitHubError && (error.status === 404 || error.status === 410)) return undefined;
    throw error;
  }
}
