import { existsSync } from "node:fs";
import { automation } from "@pulumi/pulumi";
import { messageOf, UserError } from "../provider/core/errors";
import { printable, quoted } from "../provider/core/text";
import type { Environment, StackConfig } from "../provider/tooling";
import { pulumiComplaint } from "./pulumi-failure";

const PROJECT_FILES = ["Pulumi.yaml", "Pulumi.yml", "Pulumi.json"];

/** A stack of the Pulumi project in the current folder. The stack that the user has selected stays selected. */
export async function selectStack(name: string): Promise<automation.Stack> {
  const workDir = process.cwd();
  if (!PROJECT_FILES.some((file) => existsSync(file))) {
    throw new UserError(
      `There is no Pulumi.yaml in ${printable(workDir)}. Run the command in the folder of your Pulumi project.`,
    );
  }
  if (!/^[\w.][\w./-]*$/.test(name)) {
    throw new UserError(`${quoted(name)} is not a stack's name. \`pulumi stack ls\` lists the stacks.`);
  }
  const pulumiCommand = await findPulumi();
  try {
    const workspace = await automation.LocalWorkspace.create({ workDir, pulumiCommand });
    // The Automation API would run `pulumi stack select`, and a bare `pulumi destroy` would then hit this stack.
    workspace.selectStack = (): Promise<void> => Promise.resolve();
    const stack = await automation.Stack.select(name, workspace);
    // Fails if there is no such stack.
    await stack.history(1, 1, false);
    return stack;
  } catch (error) {
    if (error instanceof automation.StackNotFoundError) {
      throw new UserError(
        `This project has no stack ${quoted(name)}. \`pulumi stack ls\` lists the stacks, and \`pulumi stack init ${name}\` creates it.`,
      );
    }
    throw new UserError(`Pulumi cannot open the stack ${quoted(name)}: ${pulumiComplaint(error)}`);
  }
}

async function findPulumi(): Promise<automation.PulumiCommand> {
  try {
    return await automation.PulumiCommand.get();
  } catch (error) {
    throw new UserError(
      messageOf(error).includes("ENOENT")
        ? "There is no `pulumi` on the PATH. Install it from https://www.pulumi.com/docs/install/."
        : `The \`pulumi\` on the PATH cannot be used: ${pulumiComplaint(error)}`,
    );
  }
}

export interface StackSettings {
  config: StackConfig;
  env: Environment;
}

/** The configuration and the environment that the provider sees when it runs in this stack. */
export async function stackSettings(stack: automation.Stack): Promise<StackSettings> {
  const values = await stack.getAllConfig().catch((error: unknown) => {
    throw new UserError(
      `Pulumi cannot read the configuration of the stack ${quoted(stack.name)}: ${pulumiComplaint(error)}`,
    );
  });
  return { config: (key) => values[key]?.value, env: { ...process.env, ...stack.workspace.envVars } };
}
