import { mkdir, mkdtemp, rm, symlink, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { automation, runtime } from "@pulumi/pulumi";
import { ensureEngine, hasLanguageHost } from "./engine";
import { cacheDirectory, findCachedEngine } from "./engine/cache";
import { startStandInHost } from "./engine/language-host";
import { skipNeedlessDecryption } from "./engine/skip-decryption";

export interface LocalStackOptions {
  program: automation.PulumiFn;
  project?: string;
  stack?: string;
  /** Variables for the engine and the provider. They win over everything that is set here. */
  env?: Record<string, string>;
  /** Stack config, such as `{ "zuora:clientSecret": { value: "…", secret: true } }`. */
  config?: Record<string, string | automation.ConfigValue>;
  /** A folder for the project's files, which `dispose` leaves alone. State is temporary either way. */
  workDir?: string;
}

export interface LocalStack {
  stack: automation.Stack;
  workDir: string;
  dispose: () => Promise<void>;
}

const NODE_MODULES = path.join(__dirname, "..", "node_modules");
const LOOPBACK = "127.0.0.1,localhost";

// Pulumi never closes an inline program's gRPC channels. When a later engine gets the port of a dead one, the
// shared connection is still backing off, and the run fails or sees an empty program. Private pools prevent it.
Object.assign((runtime as unknown as { grpcClientOptions: object }).grpcClientOptions, {
  "grpc.use_local_subchannel_pool": 1,
});

let sharedCommand: Promise<automation.PulumiCommand> | undefined;

async function loadCommand(): Promise<automation.PulumiCommand> {
  const engineDir = await ensureEngine();
  const isOnPath = engineDir !== findCachedEngine();
  return automation.PulumiCommand.get(isOnPath ? {} : { root: path.dirname(engineDir) });
}

/**
 * The Automation API lays a workspace's variables over `process.env`. Node leaves out a variable whose
 * value is `undefined`, which is the only way to unset one, although the API's type does not allow it.
 */
function withoutShellSettings(): Record<string, string> {
  const inherited = Object.keys(process.env).filter((name) => /^(ZUORA|PULUMI)_/i.test(name));
  return Object.fromEntries(inherited.map((name) => [name, undefined as unknown as string]));
}

function engineVariables(stateDir: string): Record<string, string> {
  return {
    ...withoutShellSettings(),
    PULUMI_BACKEND_URL: pathToFileURL(stateDir).href,
    PULUMI_CONFIG_PASSPHRASE: "throw-away",
    PULUMI_SKIP_UPDATE_CHECK: "true",
    PULUMI_DISABLE_AUTOMATIC_PLUGIN_ACQUISITION: "true",
    PULUMI_DIY_BACKEND_DISABLE_CHECKPOINT_BACKUPS: "true",
    NO_PROXY: LOOPBACK,
    no_proxy: LOOPBACK,
    NODE_PATH: NODE_MODULES,
    // Node 22 and later keep the provider's compiled modules here; Node 20 ignores it.
    NODE_COMPILE_CACHE: path.join(cacheDirectory(), "node-compile-cache"),
  };
}

function toConfigMap(config: NonNullable<LocalStackOptions["config"]>): automation.ConfigMap {
  return Object.fromEntries(
    Object.entries(config).map(([key, value]) => [key, typeof value === "string" ? { value } : value]),
  );
}

/** An inline stack on the real engine that shares nothing with the developer's own Pulumi or Zuora. */
export async function createLocalStack(options: LocalStackOptions): Promise<LocalStack> {
  const pulumiCommand = await (sharedCommand ??= loadCommand());
  const scratch = await mkdtemp(path.join(tmpdir(), "zuora-stack-"));
  const dispose = (): Promise<void> => rm(scratch, { recursive: true, force: true, maxRetries: 3 });
  try {
    const workDir = path.resolve(options.workDir ?? path.join(scratch, "project"));
    await mkdir(workDir, { recursive: true });
    const stack = await automation.LocalWorkspace.createStack(
      {
        projectName: options.project ?? "billing",
        stackName: options.stack ?? "dev",
        program: options.program,
      },
      {
        pulumiCommand,
        workDir,
        pulumiHome: path.join(scratch, "home"),
        secretsProvider: "passphrase",
        envVars: { ...engineVariables(scratch), ...options.env },
      },
    );
    skipNeedlessDecryption(stack);
    const config = toConfigMap(options.config ?? {});
    if (Object.keys(config).length > 0) await stack.setAllConfig(config);
    return { stack, workDir, dispose };
  } catch (error) {
    await dispose();
    throw error;
  }
}

export interface LocalProjectOptions {
  /** The program's files, by name. They can import this package and Pulumi. */
  files: Record<string, string>;
  env?: Record<string, string>;
}

/** The same for a program on disk, which runs in a process of its own as under plain `pulumi up`. */
export async function createLocalProject({ files, env }: LocalProjectOptions): Promise<LocalStack> {
  const pulumiCommand = await (sharedCommand ??= loadCommand());
  const scratch = await mkdtemp(path.join(tmpdir(), "zuora-project-"));
  const [workDir, pulumiHome] = [path.join(scratch, "project"), path.join(scratch, "home")];
  const envVars = { ...engineVariables(scratch), ...env };
  const host = hasLanguageHost(await ensureEngine())
    ? undefined
    : await startStandInHost({ ...process.env, ...envVars });
  const dispose = (): Promise<void> => {
    host?.stop();
    return rm(scratch, { recursive: true, force: true, maxRetries: 3 });
  };
  try {
    await mkdir(workDir);
    await symlink(NODE_MODULES, path.join(workDir, "node_modules"), "junction");
    for (const [name, text] of Object.entries(files)) await writeFile(path.join(workDir, name), text);
    const projectSettings = {
      name: "billing",
      runtime: host?.runtime ?? "nodejs",
    } as automation.ProjectSettings;
    const stack = await automation.LocalWorkspace.createStack(
      { stackName: "dev", workDir },
      { pulumiCommand, pulumiHome, envVars, projectSettings, secretsProvider: "passphrase" },
    );
    return { stack, workDir, dispose };
  } catch (error) {
    await dispose();
    throw error;
  }
}
