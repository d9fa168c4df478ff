import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect } from "chai";
import { after, before, describe, it } from "mocha";
import { SWITCHES } from "../../emulator";
import { emulatorCommand } from "../../emulator/command";
import { readSeedFile } from "../../emulator/seed-file";
import { rejectionOf, useTenants } from "./support";

const SEED = { accounts: [{ accountNumber: "Zoë-1", currency: "EUR" }] };

describe("emulator: the command", () => {
  const start = useTenants();
  let folder: string;
  before(() => void (folder = mkdtempSync(join(tmpdir(), "zuora-seed-"))));
  after(() => rmSync(folder, { recursive: true }));

  function seedFile(contents: string | Buffer): string {
    const path = join(folder, "seed.json");
    writeFileSync(path, contents);
    return path;
  }

  async function errorFor(...flags: string[]): Promise<string> {
    let output = "";
    const command = emulatorCommand()
      .exitOverride()
      .configureOutput({ writeErr: (line) => (output += line) });
    await rejectionOf(command.parseAsync(flags, { from: "user" }));
    expect(output).to.match(/^error: .*\n$/);
    return output;
  }

  it("prints the variables to export, logs requests, and stops on Ctrl-C", async () => {
    const flags = [
      "--today",
      "2027-05-01",
      "--time-zone",
      "Asia/Tokyo",
      "--switch",
      "invoiceItemsPaged=true",
    ];
    const child = spawn(process.execPath, [
      "--require",
      "tsx/cjs",
      join(__dirname, "run-command.ts"),
      ...flags,
    ]);
    const stderr = text(child.stderr);
    const closed = once(child, "close");
    try {
      const exports = String(await once(child.stdout, "data"));
      expect(exports).to.match(/^(export ZUORA_\w+=\S+\n){4}$/);
      const [url] = /http:\/\/127\.0\.0\.1:\d+/.exec(exports) ?? expect.fail(exports);
      const response = await fetch(`${url}/v1/payment-schedules`);
      expect(response.headers.get("date")).to.equal("Fri, 30 Apr 2027 15:30:00 GMT");
    } finally {
      child.kill("SIGINT");
    }
    expect(await closed).to.deep.equal([0, null]);
    expect(await stderr)
      .to.include("/emulator/clock -d to=")
      .and.include("401 GET /v1/payment-schedules");
  });

  for (const [flag, value, cause] of [
    ["--port", "http", "a whole number from 0 to 65535"],
    ["--today", "2027-02-30", "is not a date"],
    ["--time-zone", "Mars", "is not a time zone"],
    ["--switch", "monthEnds", "name=value"],
    ["--switch", "nope=1", "no such switch"],
    ["--switch", "monthEnds=x", "takes recover or drift or last-day"],
    ["--seed", "no-such-seed.json", "does not exist"],
  ]) {
    it(`explains ${flag} ${value}`, async () => {
      expect(await errorFor(flag, value)).to.include(cause);
    });
  }

  it("explains a port that is in use", async () => {
    const { port } = new URL((await start()).zuora.url);
    expect(await errorFor("--port", port)).to.include(`Port ${port} is in use`);
  });

  for (const [contents, cause] of [
    ["", "is empty"],
    ['{\n"accounts": [],\n}', "line 3"],
    ['{"acounts": []}', "acounts"],
    ['{"accounts": [{"accountNumber": "A", "currency": "usd"}]}', "accounts[0].currency"],
    ['{"orders": [{"accountNumber": "A", "orderNumber": "O", "amount": 1}]}', "no account A"],
  ]) {
    it(`explains the seed ${JSON.stringify(contents)}`, async () => {
      expect(await errorFor("--seed", seedFile(contents))).to.include(cause);
    });
  }

  it("reads a seed with a byte-order mark or in UTF-16, but guesses no code page", () => {
    const marked = `\uFEFF${JSON.stringify(SEED)}`;
    const utf16 = (): Buffer => Buffer.from(marked, "utf16le");
    for (const bytes of [Buffer.from(marked), utf16(), utf16().swap16(), utf16().subarray(2)]) {
      expect(readSeedFile(seedFile(bytes))).to.deep.equal(SEED);
    }
    expect(() => readSeedFile(seedFile(Buffer.from(JSON.stringify(SEED), "latin1")))).to.throw(
      "Save it as UTF-8",
    );
  });

  it("has every switch in the manual, with its values and its question", () => {
    const manual = readFileSync(join(__dirname, "../../docs/emulator.md"), "utf8").replace(/ +/g, " ");
    for (const [name, { values, question }] of Object.entries(SWITCHES)) {
      expect(manual).to.include(
        `| \`${name}\` | ${values.map((value) => `\`${value}\``).join(", ")} | ${question} |`,
      );
    }
  });
});
