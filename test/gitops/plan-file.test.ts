import {
  lstatSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { expect } from "chai";
import { afterEach, beforeEach, describe, it } from "mocha";
import { planMarkdown, readPlan, writePlan } from "../../gitops";
import { fingerprint } from "../../provider/core/review";
import { actionsOf, failureOf } from "./rig";
import { planOf } from "./samples";

const FIXTURE = path.join(__dirname, "fixtures", "plan-format-1.json");

describe("a plan file", () => {
  const json = readFileSync(FIXTURE, "utf8");
  const saved = JSON.parse(json);
  let folder, file;
  beforeEach(
    () => (file = path.join((folder = mkdtempSync(path.join(tmpdir(), "zuora-plan-"))), "plan.json")),
  );
  afterEach(() => rmSync(folder, { recursive: true }));

  it("of format 1 opens with the current code", async () => {
    const plan = await readPlan(FIXTURE);
    expect(actionsOf(plan)).to.deep.equal({
      ...{ "acme-arrears": "update", "globex-monthly": "update", "hooli-settlement": "remove" },
      ...{ "initech-2027": "update", "umbrella-gmbh": "create" },
    });
    expect(new Set(plan.schedules.map(fingerprint)).size).to.equal(5);
    expect(planMarkdown(plan))
      .to.match(/Postpone.*249.50\s→\s149.50\sUSD/s)
      .and.contain("Zoë");
  });

  const RESAVED = {
    "a byte-order mark": `\ufeff${json}`,
    CRLF: json.replaceAll("\n", "\r\n"),
    "UTF-16": Buffer.from(`\ufeff${json}`, "utf16le"),
    "UTF-16, big-endian with no mark": Buffer.from(json, "utf16le").swap16(),
    "other indentation and key order": JSON.stringify(
      Object.fromEntries(Object.entries(saved).reverse()),
      null,
      "\t",
    ),
  };
  for (const [name, content] of Object.entries(RESAVED)) {
    it(`opens with ${name}`, async () => {
      writeFileSync(file, content);
      expect(await readPlan(file)).to.deep.equal(saved);
    });
  }

  const REFUSED = {
    empty: ["", /it is empty/],
    "cut short": [json.slice(0, 300), /cut short/],
    edited: [json.replace("149.50", "949.50"), /does not match its checksum/],
    "given an extra field": [JSON.stringify({ ...saved, note: "x" }), /does not match its checksum/],
    "missing a part": [JSON.stringify({ ...saved, tenant: {} }), /tenant.host is missing/],
    "in a legacy code page": [Buffer.from(json, "latin1"), /not text in UTF-8/],
    newer: [JSON.stringify({ kind: saved.kind, format: 2 }), /has format 2.*Upgrade/],
    "Pulumi's own plan": ['{"manifest":{},"resourcePlans":{}}', /not a plan of zuora-schedules/],
    Markdown: ["## Zuora plan", /not a plan of zuora-schedules/],
  };
  for (const [name, [content, cause]] of Object.entries(REFUSED)) {
    it(`is refused when it is ${name}`, async () => {
      writeFileSync(file, content);
      expect((await failureOf(readPlan(file))).message)
        .to.contain("plan.json")
        .and.match(cause);
    });
  }

  it("is refused when it is oversized, or a folder", async () => {
    writeFileSync(file, "{");
    truncateSync(file, 101 * 2 ** 20);
    expect((await failureOf(readPlan(file))).message).to.contain("larger than 100 MiB");
    expect((await failureOf(readPlan(folder))).message).to.contain("it is a folder");
  });

  it("is written through a link, and leaves no draft behind", async () => {
    const link = path.join(folder, "link.json");
    writeFileSync(file, "old");
    symlinkSync(file, link);
    await writePlan(link, planOf([]));
    expect(await readPlan(file)).to.deep.equal(planOf([]));
    expect(lstatSync(link).isSymbolicLink()).to.equal(true);
    expect(readdirSync(folder)).to.have.members(["link.json", "plan.json"]);
  });
});
