import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { messageOf } from "../../provider/core/errors";
import type { Environment } from "../../provider/tooling";
import type { Finding } from "./finding";

const subject = "Pulumi CLI";
const cure = "Install Pulumi 3 from https://www.pulumi.com/docs/install/, and put it on the PATH.";
const TIMEOUT_MS = 30_000;

export async function checkPulumi(env: Environment): Promise<Finding> {
  try {
    const { stdout } = await promisify(execFile)("pulumi", ["version"], {
      env: { ...env, PULUMI_SKIP_UPDATE_CHECK: "true" },
      timeout: TIMEOUT_MS,
    });
    const [version, major] = /^v?(\d+)\.\d+\.\d+\S*/.exec(stdout.trim()) ?? [];
    if (version === undefined)
      return { subject, result: "FAIL", facts: "`pulumi version` gave no version.", cure };
    if (Number(major) < 3) return { subject, result: "FAIL", facts: `${version} is too old.`, cure };
    return { subject, result: "ok", facts: version };
  } catch (error) {
    const facts = messageOf(error).includes("ENOENT")
      ? "There is no `pulumi` on the PATH."
      : "`pulumi version` failed. Run it to see why.";
    return { subject, result: "FAIL", facts, cure };
  }
}
