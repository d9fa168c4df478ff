import { execFile } from "node:child_process";
import { promisify } from "node:util";
import type { automation } from "@pulumi/pulumi";

const MASK = "[secret]";

async function maskedOutputs(workspace: automation.Workspace, stackName: string): Promise<string> {
  const { stdout } = await promisify(execFile)(
    workspace.pulumiCommand.command,
    ["stack", "output", "--json", "--non-interactive", "--stack", stackName],
    {
      cwd: workspace.workDir,
      env: { ...process.env, PULUMI_HOME: workspace.pulumiHome, ...workspace.envVars },
      maxBuffer: Infinity,
    },
  );
  return stdout;
}

/**
 * After an update the Automation API runs the engine twice more just to decrypt, and each run derives
 * the passphrase key again: a third of the cost of a small `up`. With this, outputs are decrypted only
 * if one is secret, and the config in a summary only with `showSecrets: true`.
 */
export function skipNeedlessDecryption(stack: automation.Stack): void {
  const info = stack.info.bind(stack);
  stack.info = (showSecrets = false) => info(showSecrets);

  const { workspace } = stack;
  const decryptedOutputs = workspace.stackOutputs.bind(workspace);
  workspace.stackOutputs = async (stackName) => {
    const json = await maskedOutputs(workspace, stackName);
    if (json.includes(MASK)) return decryptedOutputs(stackName);
    const outputs = Object.entries(JSON.parse(json) as Record<string, unknown>);
    return Object.fromEntries(outputs.map(([name, value]) => [name, { value, secret: false }]));
  };
}
