import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { describe, it } from "mocha";
import { startEmulator } from "../../emulator";
import { ensureEngine, hasLanguageHost } from "../../tools/engine";
import { startStandInHost } from "../../tools/engine/language-host";
import { writesIn } from "../support/world";
import { throwAwayEnv } from "./pulumi-cli";
import { folderWith, run } from "./shell";
import { tarball } from "./sources";

const QUIET = ["--no-audit", "--no-fund", "--prefer-offline"];

describe("a new user", () => {
  it("gets from the installed package to an applied plan by init, export and plan", async () => {
    const tools = folderWith({ "package.json": {} });
    await run(tools, ["npm", "install", ...QUIET, await tarball()]);
    const folder = folderWith();
    await run(folder, [path.join(tools, "node_modules", ".bin", "zuora-schedules"), "init"]);
    await run(folder, ["npm", "install", ...QUIET]);
    expect(readFileSync(path.join(folder, "package-lock.json"), "utf8")).not.to.include(path.basename(tools));

    const zuora = await startEmulator();
    const engine = await ensureEngine();
    const env = { ...throwAwayEnv(zuora), PATH: [engine, process.env.PATH].join(path.delimiter) };
    const host = hasLanguageHost(engine) ? undefined : await startStandInHost(env);
    if (host)
      writeFileSync(
        path.join(folder, "Pulumi.yaml"),
        JSON.stringify({ name: "billing", runtime: host.runtime }),
      );
    const command = (line) =>
      run(folder, ["npx", "--no", "--", "zuora-schedules", ...line.split(" "), "--stack=prod"], env);
    try {
      for (const accountNumber of ["A00000001", "A00000002"])
        await zuora.call("POST", "/v1/payment-schedules", {
          accountNumber,
          items: [{ scheduledDate: "2027-01-15", amount: 400 }],
        });
      await run(folder, ["pulumi", "stack", "init", "prod"], env);
      await command("export --account A00000001 --format csv --out schedules");
      writeFileSync(
        path.join(folder, "schedules", "existing.ts"),
        await command("export --account A00000002"),
      );
      await command("plan --out plan.json");
      const { schedules } = JSON.parse(readFileSync(path.join(folder, "plan.json"), "utf8"));
      expect(schedules.map(({ action }) => action)).to.deep.equal(["adopt", "adopt"]);
      await command("apply plan.json");
      expect(await command("drift")).to.include("2 schedules checked");
      expect(writesIn(zuora.requests)).to.deep.equal([]);
    } finally {
      host?.stop();
      await zuora.close();
    }
  });
});
