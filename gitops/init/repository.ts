import { readdir, readFile } from "node:fs/promises";
import path from "node:path";

export const PACKAGE_NAME = "pulumi-zuora-schedules";

/** This file runs as dist/gitops/init/repository.js. */
export const PACKAGE_ROOT = path.join(__dirname, "..", "..", "..");

const EXAMPLE = path.join(PACKAGE_ROOT, "examples", "gitops-repository");

/** npm leaves every .gitignore out of a package, so this one file cannot be copied from the example. */
const GITIGNORE = "node_modules/\nplan.json\nplan.html\n*.report.md\n";

/** What trying the example in place leaves behind. */
const LEFTOVER =
  /^(node_modules|vendor|package-lock\.json|plan\.\w+|.*\.report\.md|Pulumi\..+\.yaml|\.gitignore)$/;

export type Files = Map<string, string | Buffer>;

async function filesUnder(folder: string): Promise<string[]> {
  const entries = await readdir(path.join(EXAMPLE, folder), { withFileTypes: true });
  const nested = entries
    .filter(({ name }) => folder !== "" || !LEFTOVER.test(name))
    .map(async (entry) => {
      const file = path.posix.join(folder, entry.name);
      return entry.isDirectory() ? filesUnder(file) : [file];
    });
  return (await Promise.all(nested)).flat();
}

/** The samples charge accounts such as A00000001, which a real tenant has too. */
function isSample(file: string): boolean {
  return file.startsWith("schedules/") && file !== "schedules/README.md";
}

/** The example repository, depending on the package as `dependency` says. */
export async function repositoryFiles(dependency: string, withSamples: boolean): Promise<Files> {
  const files: Files = new Map([[".gitignore", GITIGNORE]]);
  for (const file of await filesUnder(""))
    if (withSamples || !isSample(file)) files.set(file, await readFile(path.join(EXAMPLE, file)));
  const manifest = JSON.parse(String(files.get("package.json"))) as { dependencies: Record<string, string> };
  manifest.dependencies[PACKAGE_NAME] = dependency;
  return files.set("package.json", `${JSON.stringify(manifest, undefined, 2)}\n`);
}
