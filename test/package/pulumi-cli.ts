import path from "node:path";
import { pathToFileURL } from "node:url";
import { ensureEngine } from "../../tools/engine";
import { startStandInHost } from "../../tools/engine/language-host";
import { CLEAN_ENV, folderWith, run } from "./shell";

/** An environment with a Pulumi home and a backend of its own. */
export function throwAwayEnv(zuora) {
  return {
    ...CLEAN_ENV,
    ...zuora.env,
    PULUMI_HOME: folderWith(),
    PULUMI_BACKEND_URL: pathToFileURL(folderWith()).href,
    PULUMI_CONFIG_PASSPHRASE: "throw-away",
    PULUMI_SKIP_UPDATE_CHECK: "true",
    PULUMI_DISABLE_AUTOMATIC_PLUGIN_ACQUISITION: "true",
    NO_PROXY: "127.0.0.1,localhost",
    no_proxy: "127.0.0.1,localhost",
  };
}

/**
 * Makes a throw-away stack for the project in `folder`. Resolves to a function that runs an operation, such as
 * `pulumi("up", "--yes")`, from the command line.
 */
export async function pulumiIn(folder, zuora, { useStandInHost }) {
  const engine = path.join(await ensureEngine(), "pulumi");
  const env = throwAwayEnv(zuora);
  const pulumi = (...args) => run(folder, [engine, ...args, "--non-interactive"], env);
  await pulumi("stack", "init", useStandInHost ? "stand-in" : "dev");
  if (!useStandInHost) return pulumi;
  return async (...args) => {
    const { runtime, stop } = await startStandInHost(env);
    return pulumi(...args, `--client=${runtime.options.address}`).finally(stop);
  };
}
