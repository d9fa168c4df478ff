import { report, withHeartbeat } from "./progress";
import { ENGINE_VERSION } from "./versions";

export async function downloadEngine(root: string): Promise<void> {
  report(`Downloading Pulumi ${ENGINE_VERSION}. This happens once.`);
  // Loaded late: the Pulumi SDK is slow to load, and most runs find an engine without it.
  const { PulumiCommand } = await import("@pulumi/pulumi/automation/index.js");
  const { SemVer } = await import("semver");
  await withHeartbeat(
    () => "still downloading",
    () => PulumiCommand.install({ root, version: new SemVer(ENGINE_VERSION) }),
  );
}
