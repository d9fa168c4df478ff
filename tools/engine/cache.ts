import { mkdir, mkdtemp, readdir, rename, rm, stat } from "node:fs/promises";
import { homedir } from "node:os";
import path from "node:path";
import { findExecutable } from "./executables";
import { ENGINE_VERSION } from "./versions";

const STAGING_PREFIX = "incomplete-";
const ABANDONED_AFTER_MS = 24 * 60 * 60 * 1000;

/** Puts an engine into `<root>/bin`, the layout that `PulumiCommand` expects. */
export type Installer = (root: string) => Promise<void>;

export function cacheDirectory(): string {
  const configured = process.env.XDG_CACHE_HOME ?? "";
  const base = path.isAbsolute(configured) ? configured : path.join(homedir(), ".cache");
  return path.join(base, "pulumi-zuora-schedules");
}

function cachedRoot(): string {
  return path.join(cacheDirectory(), `pulumi-${ENGINE_VERSION}-${process.platform}-${process.arch}`);
}

export function findCachedEngine(): string | undefined {
  const engineDir = path.join(cachedRoot(), "bin");
  return findExecutable("pulumi", [engineDir]) === undefined ? undefined : engineDir;
}

async function removeAbandonedStaging(): Promise<void> {
  for (const name of await readdir(cacheDirectory())) {
    if (!name.startsWith(STAGING_PREFIX)) continue;
    const staging = path.join(cacheDirectory(), name);
    const stats = await stat(staging).catch(() => undefined);
    if (stats !== undefined && Date.now() - stats.mtimeMs > ABANDONED_AFTER_MS) {
      await rm(staging, { recursive: true, force: true });
    }
  }
}

async function publish(staging: string): Promise<void> {
  try {
    await rename(staging, cachedRoot());
  } catch (cause) {
    const anotherRunFinishedFirst = findCachedEngine() !== undefined;
    if (!anotherRunFinishedFirst) {
      throw new Error(`${cachedRoot()} holds no engine and cannot be replaced; delete it`, { cause });
    }
  }
}

/**
 * Installs into a private folder and publishes it with one rename. The cache therefore holds a whole
 * engine or none, and needs no lock that a killed run could leave behind.
 */
export async function installIntoCache(install: Installer): Promise<string> {
  await mkdir(cacheDirectory(), { recursive: true });
  await removeAbandonedStaging();
  const staging = await mkdtemp(path.join(cacheDirectory(), STAGING_PREFIX));
  try {
    await install(staging);
    await publish(staging);
    return path.join(cachedRoot(), "bin");
  } finally {
    await rm(staging, { recursive: true, force: true });
  }
}
