import { readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { after, before, describe, it } from "mocha";
import { startEmulator } from "../../emulator";
import { ensureEngine, hasLanguageHost } from "../../tools/engine";
import { itemsOf, writesIn } from "../support/world";
import { pulumiIn } from "./pulumi-cli";
import { CHECKOUT, devTool, folderWith, run } from "./shell";
import { gitUrl, tarball } from "./sources";

const NAME = "pulumi-zuora-schedules";
const OLDEST_PULUMI = "3.216.0";
const { devDependencies } = JSON.parse(readFileSync(path.join(CHECKOUT, "package.json"), "utf8"));

const SCHEDULES = `
new PaymentSchedule("arrears", {
  accountNumber: "A00000001",
  customFields: { Owner__c: "Collections" },
  items: splitTotal({ total: 100, count: 2, startDate: "2027-01-15", period: "Monthly" }),
});
new InvoiceSchedule("rollout", {
  accountKey: "A00000003",
  orders: ["O-00001446"],
  scheduleItems: [{ runDate: "2027-03-01", amount: 800 }],
});
`;
const IMPORTING = `import { InvoiceSchedule, PaymentSchedule, splitTotal } from "${NAME}";${SCHEDULES}`;
const REQUIRING = `const { InvoiceSchedule, PaymentSchedule, splitTotal } = require("${NAME}");${SCHEDULES}`;

const NPM = ["npm", "install", "--no-audit", "--no-fund", "--prefer-offline"];
const PNPM = [devTool("pnpm"), "install", "--no-frozen-lockfile", "--prefer-offline"];

const PROJECTS = {
  [`npm, the tarball, @pulumi/pulumi ${OLDEST_PULUMI} and its bundled TypeScript 3.8`]: {
    install: NPM,
    source: tarball,
    dependencies: { "@pulumi/pulumi": OLDEST_PULUMI },
    files: { "index.ts": IMPORTING, "tsconfig.json": { compilerOptions: { strict: true } } },
  },
  "pnpm, the tarball and an ES module": {
    install: PNPM,
    source: tarball,
    manifest: () => ({ type: "module" }),
    files: { "index.js": IMPORTING },
  },
  "npm, a git URL and TypeScript 5 with node10 resolution": {
    install: NPM,
    source: gitUrl,
    dependencies: { typescript: devDependencies.typescript },
    files: {
      "index.ts": `import type { Emulator } from "${NAME}/emulator";\n${IMPORTING}`,
      "tsconfig.json": { compilerOptions: { strict: true, module: "commonjs", moduleResolution: "node" } },
    },
  },
  "pnpm, a git URL and CommonJS": {
    install: PNPM,
    source: gitUrl,
    // pnpm builds a package from git only if the project allows that very commit.
    manifest: (url) => ({ pnpm: { onlyBuiltDependencies: [`${NAME}@${url}`] } }),
    files: { "index.js": REQUIRING },
  },
};

for (const [title, { install, source, manifest, dependencies, files }] of Object.entries(PROJECTS)) {
  describe(`installed with ${title}`, () => {
    let folder, zuora;

    before(async () => {
      zuora = await startEmulator();
      const location = await source();
      folder = folderWith({
        ...files,
        "Pulumi.yaml": "name: billing\nruntime: nodejs\n",
        "package.json": {
          ...{ name: "billing", private: true, ...manifest?.(location) },
          dependencies: {
            [NAME]: location,
            "@pulumi/pulumi": devDependencies["@pulumi/pulumi"],
            ...dependencies,
          },
        },
      });
      await run(folder, install);
    });
    after(() => zuora.close());

    it("applies, previews empty, refreshes and destroys", async () => {
      const pulumi = await pulumiIn(folder, zuora, {
        useStandInHost: !hasLanguageHost(await ensureEngine()),
      });
      await pulumi("up", "--yes", "--skip-preview");
      expect(itemsOf(zuora.paymentSchedules()[0])).to.deep.equal([
        "2027-01-15 50 Pending",
        "2027-02-15 50 Pending",
      ]);
      expect(itemsOf(zuora.invoiceSchedules()[0])).to.deep.equal(["2027-03-01 800 Pending"]);

      zuora.advanceTo("2027-01-20");
      zuora.clearRequests();
      await pulumi("preview", "--expect-no-changes");
      await pulumi("refresh", "--yes", "--skip-preview");
      expect(writesIn(zuora.requests)).to.deep.equal([]);

      await pulumi("destroy", "--yes", "--skip-preview");
      expect(itemsOf(zuora.paymentSchedules()[0])).to.deep.equal([
        "2027-01-15 50 Processed",
        "2027-02-15 50 Canceled",
      ]);
      expect(zuora.invoiceSchedules()).to.deep.equal([]);
    });

    it("has the command", async () => {
      const help = await run(folder, [
        path.join(folder, "node_modules", ".bin", "zuora-schedules"),
        "--help",
      ]);
      expect(help).to.include("plan").and.include("emulator");
    });

    it("lets an ES module import the other entry points by name", async () => {
      const script = `
        import { startEmulator } from "${NAME}/emulator";
        import { plan } from "${NAME}/gitops";
        console.log(typeof startEmulator, typeof plan);`;
      expect(await run(folder, [process.execPath, "--input-type=module", "-e", script])).to.equal(
        "function function\n",
      );
    });
  });
}

describe("a pnpm workspace in which only a library depends on the package", () => {
  it("is told the cure, and applies once it has followed it", async () => {
    const dependencies = { [NAME]: await tarball(), "@pulumi/pulumi": devDependencies["@pulumi/pulumi"] };
    const root = folderWith({
      "pnpm-workspace.yaml": "packages: [library, stack]\n",
      "package.json": { private: true },
      "library/package.json": { name: "library", dependencies },
      "library/index.js": REQUIRING,
      "stack/package.json": {
        dependencies: { library: "workspace:*", "@pulumi/pulumi": dependencies["@pulumi/pulumi"] },
      },
      "stack/Pulumi.yaml": "name: billing\nruntime: nodejs\n",
      "stack/index.js": 'require("library");',
    });
    const [folder, zuora] = [path.join(root, "stack"), await startEmulator()];
    try {
      await run(root, PNPM);
      const pulumi = await pulumiIn(folder, zuora, {
        useStandInHost: !hasLanguageHost(await ensureEngine()),
      });
      const { message } = await pulumi("preview").catch((error) => error);
      expect(message)
        .to.include("Add it to the dependencies in that project's own package.json")
        .and.not.include("Cannot find module");

      await run(folder, [devTool("pnpm"), "add", "--prefer-offline", dependencies[NAME]]);
      await pulumi("up", "--yes", "--skip-preview");
      await pulumi("preview", "--expect-no-changes");
      expect(zuora.paymentSchedules()).to.have.length(1);
    } finally {
      await zuora.close();
    }
  });
});
