import { execFile } from "node:child_process";
import path from "node:path";
import { promisify } from "node:util";
import { findExecutable } from "./executables";
import { hasProviderLauncher } from "./plugins";
import { report } from "./progress";
import { OLDEST_MINOR } from "./versions";

async function whyUnusable(engine: string): Promise<string | undefined> {
  const env = { ...process.env, PULUMI_SKIP_UPDATE_CHECK: "true" };
  const result = await promisify(execFile)(engine, ["version"], { env }).catch(() => undefined);
  if (result === undefined) return "`pulumi version` failed";
  const version = result.stdout.trim();
  const minor = Number(/^v?3\.(\d+)\./.exec(version)?.[1] ?? 0);
  if (minor < OLDEST_MINOR) return `its version is "${version}", and 3.${OLDEST_MINOR} or later is needed`;
  if (!hasProviderLauncher(path.dirname(engine))) return "it has no pulumi-resource-pulumi-nodejs";
  return undefined;
}

/** The directory of the `pulumi` on the PATH, if that one can run a dynamic provider. */
export async function findInstalledEngine(): Promise<string | undefined> {
  const engine = findExecutable("pulumi");
  if (engine === undefined) return undefined;
  const reason = await whyUnusable(engine);
  if (reason === undefined) return path.dirname(engine);
  report(`Not using ${engine}: ${reason}.`);
  return undefined;
}
