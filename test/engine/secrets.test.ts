import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import * as pulumi from "@pulumi/pulumi";
import { expect } from "chai";
import { after, before, describe, it } from "mocha";
import { InvoiceSchedule, PaymentSchedule } from "pulumi-zuora-schedules";
import { EngineStack, expectClean, expectEmpty, payments } from "./engine-stack";

const MARKER = "hush-hush";
const SECRET_AMOUNT = "4321.87";
const ACCOUNTS = ["in-a-field", "in-an-item", "whole-list", "in-an-override", "in-a-promise", "invoice"];

const program = (revision) => () => {
  const secret = pulumi.secret(`${MARKER} ${revision}`);
  const monthly = { startDate: "2027-02-01", period: "Monthly", occurrences: 2, amount: 10 };
  const item = { scheduledDate: "2027-02-01", amount: 10 };
  const declare = (name, args) => new PaymentSchedule(name, { accountNumber: name, ...args });
  declare("in-a-field", { ...monthly, description: secret, customFields: { Reference__c: secret } });
  declare("in-an-override", { ...monthly, overrides: { "2027-03-01": { description: secret } } });
  declare("whole-list", { items: secret.apply((text) => [{ ...item, key: MARKER, description: text }]) });
  declare("in-a-promise", { items: Promise.resolve([{ ...item, description: secret }]) });
  const { items, totalAmount } = declare("in-an-item", {
    items: [{ ...item, amount: pulumi.secret(SECRET_AMOUNT), description: secret }],
  });
  new InvoiceSchedule("invoice", {
    accountKey: "invoice",
    orders: ["O-1"],
    notes: secret,
    scheduleItems: [{ runDate: "2027-03-01", amount: 800, name: secret }],
  });
  return { items, totalAmount };
};

const refused = (items) => () => void new PaymentSchedule("refused", { accountNumber: "A00000001", items });

/** Everything is in the stack's config, and the environment names a tenant that must lose to it. */
function settings({ env }) {
  return {
    env: { ZUORA_BASE_URL: `${env.ZUORA_BASE_URL}/not-this-one`, ZUORA_NOTICE_DAYS: "0" },
    config: {
      "zuora:baseUrl": env.ZUORA_BASE_URL,
      "zuora:clientId": env.ZUORA_CLIENT_ID,
      "zuora:clientSecret": { value: env.ZUORA_CLIENT_SECRET, secret: true },
      "zuora:timeZone": env.ZUORA_TIME_ZONE,
      "zuora:noticeDays": "10",
    },
  };
}

function filesUnder(directory) {
  const entries = readdirSync(directory, { recursive: true, withFileTypes: true });
  return entries.filter((entry) => entry.isFile()).map((entry) => path.join(entry.parentPath, entry.name));
}

describe("stack config and secrets on the real engine", () => {
  const run = {};
  let engine, clientSecret, stored, held;

  before(async () => {
    engine = await EngineStack.start({ settings });
    clientSecret = engine.zuora.env.ZUORA_CLIENT_SECRET;
    engine.addAccounts(...ACCOUNTS);
    engine.zuora.addOrder({ accountNumber: "invoice", orderNumber: "O-1", amount: 800 });
    run.created = await engine.up(program(1));
    run.typo = await engine.failing("preview", refused(payments({ "2027-02-01": pulumi.secret(MARKER) })));
    run.tooSoon = await engine.failing(
      "preview",
      refused(payments({ "2026-12-03": pulumi.secret(SECRET_AMOUNT) })),
    );
    run.updated = await engine.up(program(2), { diff: true, refresh: true });
    run.settled = await engine.preview(program(2));
    held = Object.fromEntries(ACCOUNTS.map((account) => [account, engine.schedule(account)]));
    stored = filesUnder(path.dirname(engine.workDir)).map((file) => [file, readFileSync(file, "utf8")]);

    engine.zuora.rotateSecret();
    run.stale = await engine.failing("refresh");
    engine.stack.workspace.envVars.ZUORA_CLIENT_SECRET = engine.zuora.env.ZUORA_CLIENT_SECRET;
    run.destroyed = await engine.destroy();
  });
  after(() => engine.close());

  const expectHidden = (text, where) => {
    for (const secret of [MARKER, SECRET_AMOUNT, "4,321.87", clientSecret])
      expect(text, where).not.to.include(secret);
  };

  for (const account of ACCOUNTS) {
    it(`sends Zuora a changed secret: ${account}`, () => {
      expect(JSON.stringify(held[account])).to.include(`${MARKER} 2`);
    });
  }

  it("keeps secrets out of every file of state, history and config", () => {
    expect(stored.filter(([, text]) => text.includes("in-an-item"))).not.to.deep.equal([]);
    for (const [file, text] of stored) expectHidden(text, file);
  });

  it("keeps secrets out of all output and errors", () => {
    expect(run.typo.errors[0]).to.include('items[0].amount: "[secret]"').and.include('such as "1249.50"');
    for (const [name, { output }] of Object.entries(run)) expectHidden(output, name);
  });

  it("gives the program the real value of a secret output", () => {
    expect(run.created.outputs.totalAmount).to.equal(SECRET_AMOUNT);
  });

  it("takes a setting from stack config before the environment", () => {
    expect(run.tooSoon.errors[0]).to.include("noticeDays");
  });

  it("previews empty after the update", () => expectEmpty(run.settled));

  it("says how to pass a rotated client secret to a refresh", () => {
    expect(run.stale.errors[0]).to.include("ZUORA_CLIENT_SECRET").and.include("--run-program");
  });

  it("destroys with the rotated secret in the environment", () => {
    expect(engine.zuora.paymentSchedules().map(({ status }) => status)).to.deep.equal(
      Array(5).fill("Canceled"),
    );
    expect(engine.zuora.invoiceSchedules()).to.deep.equal([]);
  });

  it("prints nothing internal", () => expectClean(...Object.values(run)));
});
