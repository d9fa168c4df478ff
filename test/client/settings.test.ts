import { expect } from "chai";
import { describe, it } from "mocha";
import { ENVIRONMENTS, readSettings } from "../../provider/zuora/settings";

const CREDENTIALS = { ZUORA_CLIENT_ID: "id", ZUORA_CLIENT_SECRET: "secret" };
const TENANT = { ...CREDENTIALS, ZUORA_ENVIRONMENT: "us-test" };

const read = (config, env: Record<string, string> = TENANT) =>
  readSettings((key) => config[key.replace("zuora:", "")], env);

describe("settings", () => {
  it("need only a tenant and credentials", () => {
    expect(JSON.parse(JSON.stringify(read({})))).to.deep.equal({
      baseUrl: "https://rest.test.zuora.com",
      clientId: "id",
      clientSecret: "secret",
      maxConcurrency: 20,
    });
  });

  for (const [key, variable, inConfig, inEnv] of [
    ["entityId", "ZUORA_ENTITY_ID", "e-1", "e-2"],
    ["orgIds", "ZUORA_ORG_IDS", "a,b", "c"],
    ["timeZone", "ZUORA_TIME_ZONE", "Europe/Paris", "UTC"],
    ["maxConcurrency", "ZUORA_MAX_CONCURRENCY", 5, 7],
    ["noticeDays", "ZUORA_NOTICE_DAYS", 0, 14],
  ]) {
    it(`take ${key} from stack config, else from ${variable}`, () => {
      const env = { ...TENANT, [variable]: String(inEnv) };
      expect([read({ [key]: String(inConfig) }, env)[key], read({}, env)[key]]).to.deep.equal([
        inConfig,
        inEnv,
      ]);
    });
  }

  it("take credentials from the environment, else from stack config", () => {
    const config = { environment: "us-test", clientId: "stored id", clientSecret: "stored secret" };
    expect(read(config)).to.include({ clientId: "id", clientSecret: "secret" });
    expect(read(config, {})).to.include({ clientId: "stored id", clientSecret: "stored secret" });
  });

  it("let a tenant in stack config win, whichever way the environment names one", () => {
    expect(read({ baseUrl: "http://localhost:1" }).baseUrl).to.equal("http://localhost:1");
    const env = { ...CREDENTIALS, ZUORA_BASE_URL: "http://localhost:1" };
    expect(read({ environment: "eu-test" }, env).baseUrl).to.equal("https://rest.test.eu.zuora.com");
  });

  it("count a blank variable as unset, and trim the others", () => {
    const env = { ...TENANT, ZUORA_BASE_URL: "", ZUORA_CLIENT_ID: " ", ZUORA_CLIENT_SECRET: "secret\n" };
    expect(read({ clientId: "stored" }, env)).to.include({ clientId: "stored", clientSecret: "secret" });
  });

  it("know each of Zuora's data centres by name", () => {
    const hosts = Object.keys(ENVIRONMENTS).map(
      (environment) => `${environment} ${read({ environment }).baseUrl}`,
    );
    expect(hosts).to.have.members([
      "us1-production https://rest.na.zuora.com",
      "us1-sandbox https://rest.sandbox.na.zuora.com",
      "us2-production https://rest.zuora.com",
      "us2-sandbox https://rest.apisandbox.zuora.com",
      "us-test https://rest.test.zuora.com",
      "eu-production https://rest.eu.zuora.com",
      "eu-sandbox https://rest.sandbox.eu.zuora.com",
      "eu-test https://rest.test.eu.zuora.com",
      "apac-production https://rest.ap.zuora.com",
      "apac-test https://rest.test.ap.zuora.com",
    ]);
  });

  it("allow plain HTTP on loopback, and drop a trailing slash", () => {
    for (const baseUrl of ["http://localhost:1", "http://127.0.0.1:1", "http://[::1]:1"])
      expect(read({ baseUrl: `${baseUrl}/` }).baseUrl).to.equal(baseUrl);
  });

  it("never guess a tenant", () => {
    expect(() => read({}, CREDENTIALS)).to.throw("No Zuora tenant is set. Set zuora:environment");
  });

  for (const [config, message] of [
    [{ environment: "production" }, 'is "production". Set it to one of us1-production,'],
    [{ environment: "constructor" }, 'is "constructor". Set it to one of'],
    [{ environment: "us-test", baseUrl: "https://zuora.invalid" }, "are both set. Keep one."],
    [{ baseUrl: "http://zuora.invalid" }, "must begin with https://"],
    [{ baseUrl: "http://127.0.0.1.zuora.invalid" }, "must begin with https://"],
    [{ baseUrl: "zuora.invalid" }, "must be the API's root"],
    [{ baseUrl: "https://zuora.invalid/v1/" }, "must be the API's root"],
    [{ baseUrl: "https://zuora.invalid?a=b" }, "must be the API's root"],
    [{ entityId: "a,b" }, "Set it to one entity's id."],
    [{ orgIds: "a;b" }, "Set it to ids with commas between."],
    [{ timeZone: "Pacific" }, 'zuora:timeZone (ZUORA_TIME_ZONE) is "Pacific".'],
    [{ maxConcurrency: "0" }, "a whole number from 1 to 200"],
    [{ noticeDays: "1.5" }, "a whole number from 0 to 365"],
  ] as const) {
    it(`refuse ${JSON.stringify(config)}`, () => {
      expect(() => read(config)).to.throw(message);
    });
  }

  it("refuse a login in the base URL without echoing it", () => {
    expect(() => read({ baseUrl: "https://ada:hunter2@zuora.invalid" }))
      .to.throw("must be the API's root")
      .with.property("message")
      .that.does.not.include("hunter2");
  });

  it("report every problem at once", () => {
    expect(() => read({ noticeDays: "x" }, {})).to.throw(
      /^4 problems.*tenant.*clientId.*clientSecret.*noticeDays/s,
    );
  });
});
