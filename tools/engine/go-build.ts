import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdir, writeFile } from "node:fs/promises";
import path from "node:path";
import { createInterface } from "node:readline";
import { findExecutable } from "./executables";
import { writeProviderLauncher } from "./plugins";
import { report, withHeartbeat } from "./progress";
import { ENGINE_VERSION, GO_VERSION } from "./versions";

const MODULE = "github.com/pulumi/pulumi/pkg/v3";
const VERSION_SYMBOL = "github.com/pulumi/pulumi/sdk/v3/go/common/version.Version";

// One requirement pins the whole build: Go selects the versions that the engine's own go.mod names,
// never newer ones, and verifies each against its checksum database.
const GO_MOD = `module engine\n\ngo ${GO_VERSION}\n\nrequire ${MODULE} v${ENGINE_VERSION}\n`;

const PACKAGE_NAME = /^[\w.~/+-]+$/;

async function runGoBuild(go: string, moduleDir: string, engineDir: string): Promise<void> {
  const linkerFlags = `-s -w -X ${VERSION_SYMBOL}=v${ENGINE_VERSION}`;
  const build = spawn(
    go,
    ["build", "-v", "-mod=mod", "-ldflags", linkerFlags, "-o", engineDir + path.sep, `${MODULE}/cmd/pulumi`],
    {
      cwd: moduleDir,
      env: { ...process.env, CGO_ENABLED: "0", GOWORK: "off" },
      stdio: ["ignore", "ignore", "pipe"],
    },
  );

  let modules = 0;
  let packages = 0;
  const complaints: string[] = [];
  createInterface({ input: build.stderr }).on("line", (line) => {
    if (line.startsWith("go: downloading")) modules += 1;
    else if (PACKAGE_NAME.test(line)) packages += 1;
    else complaints.push(line);
  });

  await withHeartbeat(
    () => `${modules} modules fetched, ${packages} packages compiled`,
    () => once(build, "close"),
  );
  if (build.exitCode !== 0) {
    const ending = build.signalCode ?? `exit code ${String(build.exitCode)}`;
    throw new Error([`\`go build\` ended with ${ending}`, ...complaints.slice(-10)].join("\n"));
  }
}

export async function buildEngineWithGo(root: string): Promise<void> {
  const go = findExecutable("go");
  if (go === undefined) throw new Error("there is no `go` on the PATH");
  report(`Building Pulumi ${ENGINE_VERSION} with Go. This happens once: about 7 minutes on two cores.`);

  const engineDir = path.join(root, "bin");
  await mkdir(engineDir);
  await writeFile(path.join(root, "go.mod"), GO_MOD);
  await runGoBuild(go, root, engineDir);
  await writeProviderLauncher(engineDir);
}
