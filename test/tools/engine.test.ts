import { readdirSync, rmSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { afterEach, beforeEach, describe, it } from "mocha";
import { hasLanguageHost } from "../../tools/engine";
import { Sandbox, type Outcome } from "./sandbox";

const CLI = require.resolve("../../tools/engine/cli.ts");

const WRITE_ENGINE = `
while [ "$1" != -o ]; do shift; done
echo "#!/bin/sh" > "$2/pulumi" && chmod +x "$2/pulumi"`;

/** Stands in for the download, so that no test leaves this machine. */
const fakeDownload = (body: string): string => `
const { PulumiCommand } = require(${JSON.stringify(require.resolve("@pulumi/pulumi/automation/cmd"))});
const fs = require("node:fs");
PulumiCommand.install = async ({ root }) => { ${body} };`;

describe("the engine command", () => {
  let sandbox: Sandbox;
  const cache = (): string => path.join(sandbox.root, ".cache", "pulumi-zuora-schedules");

  const engine = (env: Record<string, string> = {}, preload: string[] = []): Promise<Outcome> =>
    sandbox.run(process.execPath, [...preload, "-r", require.resolve("tsx/cjs"), CLI], {
      PULUMI_ENGINE_SOURCE: "go",
      ...env,
    });

  const engineWithDownload = (body: string): Promise<Outcome> =>
    engine({ PULUMI_ENGINE_SOURCE: "" }, ["-r", sandbox.write("download.js", fakeDownload(body))]);

  function installPulumi(version: string): void {
    sandbox.fakeCommand("pulumi", `echo ${version}`);
    sandbox.fakeCommand("pulumi-resource-pulumi-nodejs");
  }

  beforeEach(() => (sandbox = new Sandbox()));
  afterEach(() => sandbox.remove());

  it("builds with Go once, then takes the cache, and prefers the PATH to both", async () => {
    sandbox.fakeCommand("go", WRITE_ENGINE);
    const built = await engine();
    expect(built.stderr).to.contain("Building Pulumi").and.contain("minutes");
    expect(built.stdout).to.contain(cache());
    expect(readdirSync(built.stdout.trim())).to.have.members(["pulumi", "pulumi-resource-pulumi-nodejs"]);

    sandbox.fakeCommand("go", "exit 1");
    expect(await engine()).to.deep.equal({ failed: false, stdout: built.stdout, stderr: "" });

    installPulumi("v3.216.0");
    expect(await engine()).to.deep.equal({ failed: false, stdout: `${sandbox.bin}\n`, stderr: "" });
  });

  it("prefers the download to Go", async () => {
    sandbox.fakeCommand("go", WRITE_ENGINE);
    const { stdout, stderr } = await engineWithDownload(
      `fs.mkdirSync(root + "/bin"); fs.writeFileSync(root + "/bin/pulumi", "", { mode: 0o755 });`,
    );
    expect(stderr).to.contain("Downloading").and.not.contain("Building");
    expect(readdirSync(stdout.trim())).to.deep.equal(["pulumi"]);
  });

  it("says what to install when there is neither a download nor Go", async () => {
    const { failed, stdout, stderr } = await engineWithDownload(`throw new Error("offline");`);
    expect({ failed, stdout }).to.deep.equal({ failed: true, stdout: "" });
    expect(stderr).to.contain("The download failed: offline").and.contain("no `go` on the PATH");
    expect(stderr).to.match(/Install Pulumi .* or Go /);
    expect(stderr).not.to.match(/^\s+at /m);
  });

  it("passes over an installed engine that is too old or cannot start a provider", async () => {
    installPulumi("v3.215.0");
    expect((await engine()).stderr).to.contain('its version is "v3.215.0"');

    installPulumi("v3.277.0");
    rmSync(path.join(sandbox.bin, "pulumi-resource-pulumi-nodejs"));
    expect((await engine()).stderr).to.contain("it has no pulumi-resource-pulumi-nodejs");
  });

  it("shows Go's complaint and keeps nothing of a failed build", async () => {
    sandbox.fakeCommand("go", `${WRITE_ENGINE}\necho "no space left on device" >&2; exit 1`);
    const { failed, stderr } = await engine();
    expect(failed).to.equal(true);
    expect(stderr).to.contain("no space left on device");
    expect(readdirSync(cache())).to.deep.equal([]);
  });

  it("does not take what a killed run left behind for an engine", async () => {
    sandbox.fakeCommand("go", `${WRITE_ENGINE}\nkill -9 $PPID`);
    expect((await engine()).failed).to.equal(true);

    sandbox.fakeCommand("go", WRITE_ENGINE);
    const { failed, stderr } = await engine();
    expect(failed).to.equal(false);
    expect(stderr).to.contain("Building Pulumi");
  });

  it("gives two runs that build at once the same whole engine", async () => {
    const waitForBoth = `touch "$HOME/building-$$"
      until [ "$(ls "$HOME" | grep -c building-)" = 2 ]; do sleep 0.05; done`;
    sandbox.fakeCommand("go", `${waitForBoth}${WRITE_ENGINE}`);
    const [first, second] = await Promise.all([engine(), engine()]);
    expect([first.failed, second.failed]).to.deep.equal([false, false]);
    expect(second.stdout).to.equal(first.stdout);
    expect(readdirSync(cache())).to.have.length(1);
    expect(readdirSync(first.stdout.trim())).to.have.length(2);
  });

  it("caches under XDG_CACHE_HOME when that is set", async () => {
    sandbox.fakeCommand("go", WRITE_ENGINE);
    const elsewhere = path.join(sandbox.root, "else where");
    const { stdout } = await engine({ XDG_CACHE_HOME: elsewhere });
    expect(stdout).to.contain(path.join(elsewhere, "pulumi-zuora-schedules"));
  });

  it("refuses a source that it does not know", async () => {
    const { failed, stderr } = await engine({ PULUMI_ENGINE_SOURCE: "golang" });
    expect(failed).to.equal(true);
    expect(stderr).to.contain('PULUMI_ENGINE_SOURCE is "golang"');
  });

  it("finds the language host beside the engine", () => {
    const realPath = process.env.PATH;
    process.env.PATH = "";
    try {
      expect(hasLanguageHost(sandbox.bin)).to.equal(false);
      sandbox.fakeCommand("pulumi-language-nodejs");
      expect(hasLanguageHost(sandbox.bin)).to.equal(true);
    } finally {
      process.env.PATH = realPath;
    }
  });
});
