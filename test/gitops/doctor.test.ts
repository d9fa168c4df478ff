import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "chai";
import { after, before, describe, it } from "mocha";
import { doctorCommand } from "../../gitops/doctor/command";
import { hostKindOf } from "../../gitops/doctor/hosts";
import { inWorld, writesIn } from "../support/world";

describe("doctor", () => {
  let bin;
  before(() => {
    bin = mkdtempSync(join(tmpdir(), "doctor-"));
    writeFileSync(join(bin, "pulumi"), '#!/bin/sh\necho "${VERSION-v3.277.0}"\nexit "${CODE-0}"\n', {
      mode: 0o755,
    });
  });
  after(() => rmSync(bin, { recursive: true }));

  /** Runs the command, and checks that it wrote nothing and showed no secret. */
  async function doctor({ zuora }, variables = {}, flags = []) {
    const { env } = process;
    const settings = { ...zuora.env, PATH: bin, ...variables };
    let output = "";
    let code;
    process.env = settings;
    process.stdout.write = (text) => (output += text);
    try {
      await doctorCommand().parseAsync(flags, { from: "user" });
    } finally {
      delete process.stdout.write;
      [process.env, code, process.exitCode] = [env, process.exitCode ?? 0, undefined];
    }
    expect(writesIn(zuora.requests)).to.deep.equal([]);
    expect(output).not.to.include(settings.ZUORA_CLIENT_SECRET || zuora.env.ZUORA_CLIENT_SECRET);
    const marked = (result) =>
      [...output.matchAll(new RegExp(`^${result} +(.+?)  `, "gm"))].map(([, subject]) => subject);
    return { output, code, failed: marked("FAIL"), warned: marked("warn"), passed: marked("ok") };
  }

  const failing = ({ zuora }, prefix, fault) =>
    zuora.injectFault({ when: ({ path }) => path.startsWith(prefix), times: Infinity, fault });
  const refusal = (status, code, message) => ({
    kind: "reply",
    status,
    body: { success: false, reasons: [{ code, message }] },
  });

  it(
    "passes a healthy tenant, and says which it is",
    inWorld({ tenantId: 777, timeZone: "Asia/Tokyo" }, async (world) => {
      const { output, code, passed } = await doctor(world);
      expect(code).to.equal(0);
      expect(passed).to.deep.equal([
        ...["Settings", "Credentials", "Tenant", "Time zone", "Accounts"],
        ...["Payment schedules", "Invoice schedules", "Object Query", "Pulumi CLI"],
      ]);
      expect(output).to.include("tenant 777 at localhost").and.include("Asia/Tokyo, where it is 2026-12-01");
    }),
  );

  it("knows production from a sandbox, and takes no other host for either", () => {
    const urls = [
      "https://rest.eu.zuora.com",
      "https://rest.test.eu.zuora.com",
      "https://zuora.example",
      "http://[::1]:1",
    ];
    expect(urls.map(hostKindOf)).to.deep.equal(["production", "sandbox", "unknown", "loopback"]);
  });

  it(
    "lists every bad setting, sends nothing, and still checks Pulumi",
    inWorld(async (world) => {
      const { output, code, failed, passed } = await doctor(world, {
        ZUORA_CLIENT_SECRET: "",
        ZUORA_TIME_ZONE: "Mars/Base",
      });
      expect([code, failed, passed]).to.deep.equal([1, ["Settings", "Settings"], ["Pulumi CLI"]]);
      expect(output)
        .to.include("(ZUORA_CLIENT_SECRET) is not set")
        .and.include('"Mars/Base"')
        .and.include("--stack");
      expect(world.zuora.requests).to.deep.equal([]);
    }),
  );

  const failures = {
    "a stack that cannot be opened": [
      "Settings",
      /Pulumi.yaml|not a stack's name/,
      () => undefined,
      ["--stack", "no such"],
    ],
    "a wrong secret": [
      "Credentials",
      /from an OAuth client of this very tenant/,
      () => ({ ZUORA_CLIENT_SECRET: "wrong-secret-1" }),
    ],
    "a refusal that echoes the secret": [
      "Credentials",
      /bad \[secret\]\\u001b/,
      (w) => failing(w, "/oauth", refusal(401, 90000011, `bad ${w.zuora.env.ZUORA_CLIENT_SECRET}\u001b[2J`)),
    ],
    "a tenant that does not answer": [
      "Credentials",
      /no answer from[^]*zuora:baseUrl, and the network/,
      (w) => failing(w, "/", { kind: "drop-before" }),
    ],
    "a user who cannot read accounts": [
      "Accounts",
      /role that can read accounts/,
      (w) => failing(w, "/v1/accounts", refusal(403, 50000010, "No.")),
    ],
    "a wrong entity": [
      "Accounts",
      /Check zuora:entityId/,
      (w) => failing(w, "/v1/accounts", refusal(400, 50000020, "Bad entity.")),
    ],
    "no payment schedules": [
      "Payment schedules",
      /Invoice Settlement and Payment Schedules/,
      (w) => failing(w, "/v1/payment-schedules", { kind: "missing-endpoint" }),
    ],
    "no invoice schedules": [
      "Invoice schedules",
      /Orders and Billing Schedule/,
      (w) => failing(w, "/v1/invoice-schedules", { kind: "no-route" }),
    ],
    "a failing Object Query": [
      "Object Query",
      /Zuora's status/,
      (w) => failing(w, "/object-query", { kind: "server-error" }),
    ],
    "no Pulumi": [
      "Pulumi CLI",
      /no `pulumi` on the PATH[^]*Install Pulumi 3/,
      () => ({ PATH: join(bin, "empty") }),
    ],
    "an old Pulumi": ["Pulumi CLI", /v2.25.2 is too old/, () => ({ VERSION: "v2.25.2" })],
    "a broken Pulumi": ["Pulumi CLI", /`pulumi version` failed/, () => ({ CODE: "3" })],
  };
  for (const [cause, [subject, cure, arrange, flags]] of Object.entries(failures)) {
    it(
      `exits 1 with the cure for ${cause}`,
      inWorld(async (world) => {
        const { output, code, failed } = await doctor(world, arrange(world), flags);
        expect([code, failed], output).to.deep.equal([1, [subject]]);
        expect(output).to.match(cure);
      }),
    );
  }

  it(
    "only warns of what the provider can do without",
    inWorld({ switches: { objectQuery: "missing" } }, async (world) => {
      const { output, code, warned } = await doctor(world, { ZUORA_TIME_ZONE: "" });
      expect([code, warned]).to.deep.equal([0, ["Time zone", "Object Query"]]);
      expect(output).to.include("Set zuora:timeZone").and.include("export cannot list invoice schedules");
    }),
  );
});
