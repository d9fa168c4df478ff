import { findCachedEngine, installIntoCache, type Installer } from "./cache";
import { downloadEngine } from "./download";
import { buildEngineWithGo } from "./go-build";
import { findInstalledEngine } from "./installed";
import { report } from "./progress";
import { GO_VERSION, OLDEST_MINOR } from "./versions";

export { hasLanguageHost } from "./plugins";

interface Source {
  name: string;
  install: Installer;
}

const DOWNLOAD: Source = { name: "The download", install: downloadEngine };
const GO_BUILD: Source = { name: "The Go build", install: buildEngineWithGo };

function allowedSources(): Source[] {
  const choice = process.env.PULUMI_ENGINE_SOURCE ?? "";
  if (choice === "") return [DOWNLOAD, GO_BUILD];
  if (choice === "go") return [GO_BUILD];
  throw new Error(`PULUMI_ENGINE_SOURCE is "${choice}". Set it to "go" to skip the download, or unset it.`);
}

async function installFromFirstThatWorks(sources: Source[]): Promise<string> {
  const failures: string[] = [];
  for (const source of sources) {
    try {
      return await installIntoCache(source.install);
    } catch (error) {
      const reason = error instanceof Error ? error.message : String(error);
      failures.push(`  ${source.name} failed: ${reason.trim().replaceAll("\n", "\n    ")}`);
      if (source !== sources.at(-1)) report(`${source.name} failed.`);
    }
  }
  throw new Error(
    [
      "Could not get the Pulumi engine.",
      ...failures,
      `Install Pulumi 3.${OLDEST_MINOR} or later (https://www.pulumi.com/docs/install/), or Go ${GO_VERSION} ` +
        "or later (https://go.dev/dl/) to build it with, and run this again.",
    ].join("\n"),
  );
}

/**
 * Returns a directory that holds `pulumi`, from the first that works of: the PATH, the cache, the
 * official release, and a build with Go. `PULUMI_ENGINE_SOURCE=go` skips the release.
 */
export async function ensureEngine(): Promise<string> {
  const sources = allowedSources();
  return (await findInstalledEngine()) ?? findCachedEngine() ?? installFromFirstThatWorks(sources);
}
