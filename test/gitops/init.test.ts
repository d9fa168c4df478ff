import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { expect } from "chai";
import { afterEach, beforeEach, describe, it } from "mocha";

const ROOT = path.join(__dirname, "..", "..");
const EXAMPLE = path.join(ROOT, "examples", "gitops-repository");
const TARBALL = "vendor/pulumi-zuora-schedules.tgz";

function contentsOf(folder) {
  const files = readdirSync(folder, { recursive: true }).filter((file) =>
    statSync(path.join(folder, file)).isFile(),
  );
  return Object.fromEntries(files.map((file) => [file, readFileSync(path.join(folder, file), "utf8")]));
}

describe("init", () => {
  let cwd;
  beforeEach(() => (cwd = mkdtempSync(path.join(tmpdir(), "zuora-init-"))));
  afterEach(() => rmSync(cwd, { recursive: true }));

  const init = (...args) =>
    spawnSync(process.execPath, [path.join(ROOT, "dist/gitops/cli.js"), "init", ...args], {
      cwd,
      encoding: "utf8",
    });

  it("writes exactly the example, and the package that it depends on", () => {
    expect(init("new folder", "--samples").stdout).to.match(
      /^Wrote \d+ files into new folder\n.*npm install/s,
    );
    const written = contentsOf(path.join(cwd, "new folder"));
    expect(written).to.deep.equal({ ...contentsOf(EXAMPLE), [TARBALL]: written[TARBALL] });
    const packed = execFileSync("tar", ["-tzf", path.join(cwd, "new folder", TARBALL)], { encoding: "utf8" });
    expect(packed.split("\n")).to.include.members([
      "package/dist/gitops/cli.js",
      "package/examples/gitops-repository/.github/workflows/plan.yml",
    ]);
  });

  it("declares no schedule unless asked, and takes another dependency", () => {
    expect(init("--dependency", "github:acme/fork#v1").status).to.equal(0);
    const written = contentsOf(cwd);
    expect(Object.keys(written).filter((file) => /^(schedules|vendor)\//.test(file))).to.deep.equal([
      "schedules/README.md",
    ]);
    expect(JSON.parse(written["package.json"]).dependencies["pulumi-zuora-schedules"]).to.equal(
      "github:acme/fork#v1",
    );
  });

  it("writes nothing if one of its files is there", () => {
    mkdirSync(path.join(cwd, ".github"));
    const mine = { ".github/CODEOWNERS": "mine", "tsconfig.json": "mine too" };
    for (const [file, text] of Object.entries(mine)) writeFileSync(path.join(cwd, file), text);
    expect(init()).to.include({
      status: 1,
      stderr:
        'error: "." already has .github/CODEOWNERS, tsconfig.json, so nothing was written. Name a new or empty folder.\n',
    });
    expect(init("tsconfig.json").stderr).to.match(/^error: Cannot write .* not a folder/);
    expect(contentsOf(cwd)).to.deep.equal(mine);
  });
});
