import { spawnSync } from "node:child_process";
import { hash } from "node:crypto";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

const REQUIREMENTS = join(__dirname, "requirements.txt");
const IS_WINDOWS = process.platform === "win32";

/** The path of a Python that has Zuora's official client. The first call installs it outside the checkout. */
export function pythonWithZuoraSdk(): string {
  const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "pulumi-zuora-schedules");
  const venv = join(cache, `python-${hash("sha256", readFileSync(REQUIREMENTS)).slice(0, 12)}`);
  const python = IS_WINDOWS ? join(venv, "Scripts", "python.exe") : join(venv, "bin", "python");
  // Written last, so that an installation that was cut short is started again.
  const completionMarker = join(venv, "installed");
  if (existsSync(completionMarker) && existsSync(python)) return python;

  console.error(`Installing Zuora's Python client in ${venv}`);
  rmSync(venv, { recursive: true, force: true });
  run(IS_WINDOWS ? "python" : "python3", ["-m", "venv", venv]);
  run(python, ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r", REQUIREMENTS]);
  writeFileSync(completionMarker, "");
  return python;
}

function run(command: string, args: string[]): void {
  const { status, error } = spawnSync(command, args, { stdio: ["ignore", process.stderr, process.stderr] });
  if (error)
    throw new Error(`Could not run ${command}. Install Python 3 with its venv module.`, { cause: error });
  if (status !== 0) throw new Error(`"${command} ${args.join(" ")}" failed; its output is above.`);
}
