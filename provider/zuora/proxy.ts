import { request as httpRequest, type ClientRequestArgs } from "node:http";
import { Agent, request as httpsRequest, type AgentOptions } from "node:https";
import { isIP } from "node:net";
import { unescape } from "node:querystring";
import type { Duplex } from "node:stream";
import { connect, type ConnectionOptions } from "node:tls";
import { getProxyForUrl } from "proxy-from-env";
import { messageOf } from "../core/errors";
import { printable } from "../core/text";

const CONNECT_TIMEOUT_MS = 30_000;

const ADVICE_BY_STATUS: Readonly<Record<number, string>> = {
  403: "Have the proxy allow that host, or list the host in NO_PROXY.",
  407: "Give the proxy's user and password in HTTPS_PROXY, as http://user:password@host:port. Only Basic authentication works.",
};

/** The request never left this machine, and another try would end the same way. */
export class RouteError extends Error {
  constructor(
    facts: string,
    readonly nextStep: string,
  ) {
    super(facts);
  }
}

/** The proxy that HTTPS_PROXY and NO_PROXY choose for a URL. */
export function proxyFor(url: string): URL | undefined {
  const setting = getProxyForUrl(url);
  if (setting === "") return undefined;
  const proxy = URL.canParse(setting) ? new URL(setting) : undefined;
  // An unencoded `/`, `?` or `#` ends the authority early, and part of the password would pass for the host.
  if (
    proxy &&
    /^https?:$/.test(proxy.protocol) &&
    !(proxy.pathname + proxy.search + proxy.hash).includes("@")
  )
    return proxy;
  throw new RouteError(
    "HTTPS_PROXY (or ALL_PROXY) is not the address of an HTTP proxy",
    "Write it as http://user:password@host:port, with any / ? or # in the password percent-encoded.",
  );
}

/** Keeps tunnels open for later requests, and never lets the proxy's answer pass for the server's. */
export class TunnelAgent extends Agent {
  constructor(
    private readonly proxy: URL,
    options: AgentOptions,
  ) {
    super(options);
  }

  override createConnection(
    options: ClientRequestArgs,
    done?: (error: Error | null, socket: Duplex) => void,
  ): undefined {
    openTunnel(this.proxy, `${options.host ?? ""}:${options.port ?? ""}`).then(
      (socket) => done?.(null, connect({ ...(options as ConnectionOptions), socket })),
      (error: unknown) => (done as ((error: unknown) => void) | undefined)?.(error),
    );
    return undefined;
  }
}

function openTunnel(proxy: URL, target: string): Promise<Duplex> {
  const name = `the proxy ${printable(proxy.host)}`;
  const credentials = Buffer.from(`${unescape(proxy.username)}:${unescape(proxy.password)}`).toString(
    "base64",
  );
  const hostname = proxy.hostname.replace(/^\[|\]$/g, "");
  return new Promise((resolve, reject) => {
    const request = (proxy.protocol === "https:" ? httpsRequest : httpRequest)({
      ...{ method: "CONNECT", hostname, port: proxy.port, path: target, agent: false },
      // Node would check the proxy's certificate against the Host header, which names the server behind it.
      servername: isIP(hostname) ? "" : hostname,
      headers: {
        Host: target,
        ...(proxy.username === "" ? {} : { "Proxy-Authorization": `Basic ${credentials}` }),
      },
    });
    const timer = setTimeout(
      () => request.destroy(new Error(`no tunnel in ${CONNECT_TIMEOUT_MS / 1000} s`)),
      CONNECT_TIMEOUT_MS,
    );
    request.on("error", (error) => {
      clearTimeout(timer);
      reject(Object.assign(error, { message: `${name}: ${messageOf(error) || "connection failed"}` }));
    });
    request.on("connect", ({ statusCode = 0 }, socket) => {
      clearTimeout(timer);
      if (statusCode >= 200 && statusCode < 300) {
        resolve(socket);
        return;
      }
      socket.destroy();
      const facts = `${name} refused a tunnel to ${target} with HTTP ${statusCode}`;
      const advice = ADVICE_BY_STATUS[statusCode];
      reject(advice === undefined ? new Error(facts) : new RouteError(facts, advice));
    });
    request.end();
  });
}
