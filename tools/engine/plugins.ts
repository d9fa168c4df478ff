import { realpathSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import path from "node:path";
import { findExecutable, pathDirectories } from "./executables";

const LANGUAGE_HOST = "pulumi-language-nodejs";
const PROVIDER_LAUNCHER = "pulumi-resource-pulumi-nodejs";

// `node -e` resolves from the working directory, which the engine sets to the project's.
const START_PROVIDER = "require('@pulumi/pulumi/cmd/dynamic-provider')";

/** The engine looks for its bundled plugins on the PATH and beside its own file, links resolved. */
function hasPlugin(engineDir: string, name: string): boolean {
  const engine = findExecutable("pulumi", [engineDir]);
  const besideEngine = engine === undefined ? [] : [path.dirname(realpathSync(engine))];
  return findExecutable(name, [engineDir, ...besideEngine, ...pathDirectories()]) !== undefined;
}

/** Whether plain `pulumi up` can run a Node project. Inline programs need no language host. */
export function hasLanguageHost(engineDir: string): boolean {
  return hasPlugin(engineDir, LANGUAGE_HOST);
}

export function hasProviderLauncher(engineDir: string): boolean {
  return hasPlugin(engineDir, PROVIDER_LAUNCHER);
}

export async function writeProviderLauncher(engineDir: string): Promise<void> {
  const file = path.join(engineDir, PROVIDER_LAUNCHER);
  // The provider reads its arguments from argv[2] on, so a name stands in for the script's path.
  const command = `node -e "${START_PROVIDER}" -- dynamic-provider`;
  if (process.platform === "win32") await writeFile(`${file}.cmd`, `@${command} %*\r\n`);
  else await writeFile(file, `#!/bin/sh\nexec ${command} "$@"\n`, { mode: 0o755 });
}
