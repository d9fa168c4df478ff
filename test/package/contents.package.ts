import { readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { describe, it } from "mocha";
import { CHECKOUT, devTool, run } from "./shell";
import { tarball } from "./sources";

describe("the tarball", () => {
  it("holds compiled code, its declarations, the repository that init writes, the README and the licence, and nothing else", async () => {
    const files = (await run(CHECKOUT, ["tar", "-tzf", await tarball()])).trim().split("\n");
    const isCompiled = (file) =>
      /^package\/dist\/(sdk|sheets|provider|emulator|gitops)\/.*\.(js|d\.ts)$/.test(file);
    const example = (await run(CHECKOUT, ["git", "ls-files", "examples/gitops-repository"]))
      .trim()
      .split("\n");
    expect(files.filter((file) => !isCompiled(file))).to.have.members([
      ...example.filter((file) => !file.endsWith(".gitignore")).map((file) => `package/${file}`),
      "package/LICENSE",
      "package/README.md",
      "package/package.json",
    ]);
  });

  it("passes publint", async () => {
    expect(await run(CHECKOUT, [devTool("publint"), "run", await tarball(), "--strict"])).not.to.match(
      /Errors|Warnings/,
    );
  });

  it("has declarations that resolve under every module setting", async () => {
    const report = await run(CHECKOUT, [devTool("attw"), await tarball(), "--no-definitely-typed"]);
    expect(report).to.include("No problems found");
  });
});

describe("the lock file", () => {
  it("names no registry, so that any mirror can serve it", () => {
    const { packages } = JSON.parse(readFileSync(path.join(CHECKOUT, "package-lock.json"), "utf8"));
    expect(Object.values(packages).filter(({ resolved }) => resolved?.includes("://"))).to.deep.equal([]);
  });
});
