import { execFile } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { createServer as createHttpsServer } from "node:https";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { createServer as createTlsServer } from "node:tls";
import { promisify } from "node:util";
import { expect } from "chai";
import { after, before, describe, it } from "mocha";
import { generate } from "selfsigned";
import { startEmulator } from "../../emulator";
import { proxyFor } from "../../provider/zuora/proxy";

/** Only the test's proxy knows this name, and it leads every tunnel to the emulator. */
const HOST = "zuora.test";

async function listening(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server.address().port;
}

function join(socket, port) {
  const upstream = connect(port, "127.0.0.1");
  socket.on("error", () => upstream.destroy());
  upstream.on("error", () => socket.destroy());
  socket.pipe(upstream).pipe(socket);
}

describe("behind a proxy", () => {
  let folder, zuora, front, frontPort, keys;

  before(async () => {
    folder = mkdtempSync(path.join(tmpdir(), "zuora-proxy-"));
    const altNames = [
      { type: 2, value: HOST },
      { type: 7, ip: "127.0.0.1" },
    ];
    const { private: key, cert } = await generate([{ name: "commonName", value: HOST }], {
      ...{ keyType: "ec", algorithm: "sha256" },
      extensions: [{ name: "subjectAltName", altNames }],
    });
    keys = { key, cert };
    writeFileSync(path.join(folder, "ca.pem"), cert);
    zuora = await startEmulator();
    front = createTlsServer(keys, (socket) => join(socket, Number(new URL(zuora.url).port)));
    frontPort = await listening(front);
  });
  after(async () => {
    front.close();
    await zuora.close();
    rmSync(folder, { recursive: true });
  });

  async function through({ scheme = "http", user = "", status = 200, delayMs = 0, env = {} }) {
    const tunnels = [];
    const proxy = scheme === "https" ? createHttpsServer(keys) : createServer();
    proxy.on("connect", async ({ url, headers }, socket) => {
      const basic = headers["proxy-authorization"]?.replace("Basic ", "") ?? "";
      tunnels.push(`${url} ${Buffer.from(basic, "base64")}`.trim());
      await sleep(delayMs);
      socket.write(`HTTP/1.1 ${status} Whatever\r\n\r\n`);
      if (status === 200) join(socket, frontPort);
      else socket.end();
    });
    const address = `127.0.0.1:${await listening(proxy)}`;
    try {
      const { stdout } = await promisify(execFile)(
        process.execPath,
        ["--require", "tsx/cjs", path.join(__dirname, "read-accounts.ts")],
        {
          env: {
            ...{
              ...zuora.env,
              ZUORA_BASE_URL: `https://${HOST}`,
              HTTPS_PROXY: `${scheme}://${user}${address}`,
            },
            ...{ NODE_EXTRA_CA_CERTS: path.join(folder, "ca.pem"), ...env },
          },
        },
      );
      return { tunnels, said: stdout.trim().replace(address, "<proxy>") };
    } finally {
      proxy.close();
    }
  }

  it("sends a password with an @, waits for a slow tunnel, and uses that one tunnel throughout", async () => {
    expect(await through({ user: "ann:p@ss%2F100%@", delayMs: 4500 })).to.deep.equal({
      tunnels: [`${HOST}:443 ann:p@ss/100%`],
      said: "done",
    });
  });

  it("speaks TLS to a proxy with an https address", async () => {
    expect(await through({ scheme: "https" })).to.deep.equal({ tunnels: [`${HOST}:443`], said: "done" });
  });

  for (const [status, tries, cure] of [
    [403, 1, "NO_PROXY"],
    [407, 1, "user and password in HTTPS_PROXY"],
    [502, 6, "the network"],
  ]) {
    it(`names the proxy that answers ${status}, and neither Zuora's credentials nor its own`, async () => {
      const { tunnels, said } = await through({ user: "ann:hunter2@", status });
      expect(said)
        .to.include(`the proxy <proxy> refused a tunnel to ${HOST}:443 with HTTP ${status}`)
        .and.include(cure)
        .and.not.match(/ZUORA_CLIENT|hunter2/);
      expect(tunnels).to.have.length(tries);
    });
  }

  it("names NODE_EXTRA_CA_CERTS when the certificate is not trusted", async () => {
    const { tunnels, said } = await through({ env: { NODE_EXTRA_CA_CERTS: undefined } });
    expect(said).to.match(/not sent, because the TLS certificate is not trusted.*NODE_EXTRA_CA_CERTS/);
    expect(tunnels).to.have.length(1);
  });
});

describe("the choice of proxy", () => {
  function chosen(env) {
    const original = process.env;
    process.env = env;
    try {
      return proxyFor(`https://${HOST}`)?.host;
    } finally {
      process.env = original;
    }
  }

  it("follows HTTPS_PROXY in either case, and NO_PROXY", () => {
    expect(chosen({})).to.equal(undefined);
    expect(chosen({ https_proxy: "http://gate:3128" })).to.equal("gate:3128");
    expect(chosen({ HTTPS_PROXY: "http://gate:3128", NO_PROXY: "other,.test" })).to.equal(undefined);
  });

  it("refuses what is not an HTTP proxy, without quoting it", () => {
    for (const HTTPS_PROXY of ["socks5://gate:1080", "http://ann:12/34@gate:3128", "http://ann:a#b@gate"])
      expect(() => chosen({ HTTPS_PROXY })).to.throw(/^HTTPS_PROXY .* is not the address of an HTTP proxy$/);
  });
});
