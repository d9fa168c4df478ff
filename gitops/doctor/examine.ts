import { Refusal, UserError } from "../../provider/core/errors";
import {
  readSettings,
  REAL_SYSTEM,
  ZuoraClient,
  type Environment,
  type Settings,
  type System,
} from "../../provider/tooling";
import { selectStack, stackSettings } from "../stack-settings";
import type { Finding } from "./finding";
import { checkPulumi } from "./pulumi-check";
import { checkTenant, notChecked } from "./tenant-checks";

/** Somebody is waiting for the answer, and no write is at stake. */
const IMPATIENT: System = {
  ...REAL_SYSTEM,
  timing: { ...REAL_SYSTEM.timing, timeoutMs: 10_000, firstBackoffMs: 20 },
};

/** Runs every check, and only reads. `say` explains a long wait. */
export async function examine(
  env: Environment,
  stackName: string | undefined,
  say: (message: string) => void,
): Promise<Finding[]> {
  const [zuora, pulumi] = await Promise.all([checkZuora(env, stackName, say), checkPulumi(env)]);
  return [...zuora, pulumi];
}

async function checkZuora(
  env: Environment,
  stackName: string | undefined,
  say: (message: string) => void,
): Promise<Finding[]> {
  const subject = "Settings";
  let settings: Settings;
  try {
    const source =
      stackName === undefined
        ? { config: () => undefined, env }
        : await stackSettings(await selectStack(stackName));
    settings = readSettings(source.config, source.env);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const problems = error instanceof Refusal ? error.reasons : [error.message];
    const hint =
      stackName === undefined ? "If the settings are in a stack's config, name it with --stack." : undefined;
    return [
      ...problems.map((facts, index): Finding => {
        return { subject, result: "FAIL", facts, cure: index === problems.length - 1 ? hint : undefined };
      }),
      ...notChecked("needs settings"),
    ];
  }
  const facts = `from ${stackName === undefined ? "" : `the stack ${stackName} and `}the ZUORA_* variables`;
  return [
    { subject, result: "ok", facts },
    ...(await checkTenant(new ZuoraClient(settings, IMPATIENT, say))),
  ];
}
