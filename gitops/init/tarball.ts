import { exec } from "node:child_process";
import { cp, mkdtemp, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { promisify } from "node:util";
import { messageOf, UserError } from "../../provider/core/errors";
import { printableLines } from "../pulumi-failure";
import { PACKAGE_ROOT } from "./repository";

interface Manifest {
  files: string[];
}

/** This very package, as `npm pack` makes it. */
export async function ownTarball(): Promise<Buffer> {
  const copy = await mkdtemp(path.join(tmpdir(), "zuora-schedules-"));
  try {
    const manifest = JSON.parse(await readFile(path.join(PACKAGE_ROOT, "package.json"), "utf8")) as Manifest;
    const roots = new Set([
      ...manifest.files.map((glob) => glob.replace(/\/\*.*/, "")),
      "README.md",
      "LICENSE",
    ]);
    const filter = (source: string): boolean => path.basename(source) !== "node_modules";
    for (const name of roots)
      await cp(path.join(PACKAGE_ROOT, name), path.join(copy, name), { recursive: true, filter });
    // npm would run `prepare` even under --ignore-scripts, and an installed package has no compiler.
    const withoutBuild = { ...manifest, scripts: undefined, devDependencies: undefined };
    await writeFile(path.join(copy, "package.json"), `${JSON.stringify(withoutBuild, undefined, 2)}\n`);
    await promisify(exec)("npm pack --loglevel=error --pack-destination=.", { cwd: copy });
    const [tarball = ""] = (await readdir(copy)).filter((name) => name.endsWith(".tgz"));
    return await readFile(path.join(copy, tarball));
  } catch (error) {
    throw new UserError(
      `Cannot pack this package with npm, so nothing was written: ${printableLines(messageOf(error))}\n` +
        "Put npm on the PATH, or say where to install the package from with --dependency.",
    );
  } finally {
    await rm(copy, { recursive: true, force: true });
  }
}
