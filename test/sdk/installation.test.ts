import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { expect } from "chai";
import { describe, it } from "mocha";
import { assertProviderInstalled } from "../../sdk/installation";

describe("a project that does not depend on the package itself", () => {
  it("is told the cure, unless its program is inline, and passes once it has followed it", () => {
    const project = realpathSync(mkdtempSync(path.join(tmpdir(), "zuora-workspace-")));
    const [cwd, argv] = [process.cwd(), process.argv];
    process.chdir(project);
    try {
      assertProviderInstalled();
      process.argv = [argv[0], require.resolve("@pulumi/pulumi/cmd/run")];
      expect(assertProviderInstalled).to.throw(
        `from ${project}, and pulumi-zuora-schedules cannot be found from there. Add it`,
      );
      mkdirSync("node_modules");
      symlinkSync(
        path.join(__dirname, "..", ".."),
        path.join("node_modules", "pulumi-zuora-schedules"),
        "junction",
      );
      assertProviderInstalled();
    } finally {
      process.chdir(cwd);
      process.argv = argv;
      rmSync(project, { recursive: true });
    }
  });
});
