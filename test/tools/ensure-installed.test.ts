import { readFileSync } from "node:fs";
import { expect } from "chai";
import { afterEach, beforeEach, describe, it } from "mocha";
import { Sandbox, type Outcome } from "./sandbox";

const SCRIPT = readFileSync(require.resolve("../../tools/ensure-installed.mjs"), "utf8");

const LOCKED = {
  "": { version: "0.1.0" },
  "node_modules/zod": { version: "4.0.0" },
  "node_modules/fsevents": { version: "2.0.0", optional: true },
};

describe("ensure-installed", () => {
  let sandbox: Sandbox;

  const run = (): Promise<Outcome> =>
    sandbox.run(process.execPath, [sandbox.write("tools/ensure-installed.mjs", SCRIPT)]);

  async function npmCommands(): Promise<string[]> {
    const { stderr } = await run();
    return [...stderr.matchAll(/^fake npm (\w+)/gm)].map((match) => match[1] ?? "");
  }

  function install(versions: Record<string, string>): void {
    const entries = Object.entries(versions).map(([name, version]) => {
      sandbox.write(`node_modules/${name}/package.json`, "{}");
      return [`node_modules/${name}`, { version }];
    });
    sandbox.write(
      "node_modules/.package-lock.json",
      JSON.stringify({ packages: Object.fromEntries(entries) }),
    );
  }

  beforeEach(() => {
    sandbox = new Sandbox();
    sandbox.write("package-lock.json", JSON.stringify({ packages: LOCKED }));
    sandbox.fakeCommand("npm", 'echo "fake npm $1"');
  });
  afterEach(() => sandbox.remove());

  it("installs and builds in a fresh clone", async () => {
    expect(await npmCommands()).to.deep.equal(["ci", "run"]);
  });

  it("only builds when the locked packages are there", async () => {
    install({ zod: "4.0.0" });
    expect(await npmCommands()).to.deep.equal(["run"]);
  });

  const mismatches = {
    "has another version": { zod: "3.0.0" },
    "is missing": {},
    "is no longer locked": { zod: "4.0.0", axios: "1.0.0" },
  };
  for (const [mismatch, versions] of Object.entries(mismatches)) {
    it(`installs again when a package ${mismatch}`, async () => {
      install(versions);
      expect(await npmCommands()).to.deep.equal(["ci", "run"]);
    });
  }

  it("stops when the install fails", async () => {
    sandbox.fakeCommand("npm", 'echo "fake npm $1"; exit 1');
    const { failed, stderr } = await run();
    expect(failed).to.equal(true);
    expect(stderr).to.contain("fake npm ci").and.not.contain("fake npm run");
  });
});
