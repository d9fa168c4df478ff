import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { promisify } from "node:util";

export const CHECKOUT = path.join(__dirname, "..", "..");

/** Without the developer's own Pulumi and Zuora, and without anything that could help Node find a package. */
export const CLEAN_ENV = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(ZUORA_|PULUMI_|NODE_PATH$|NODE_OPTIONS$)/i.test(name)),
);

export const devTool = (name) => path.join(CHECKOUT, "node_modules", ".bin", name);

/** Resolves to the command's stdout, and rejects with all of its output. */
export async function run(cwd, [command, ...args], env = CLEAN_ENV) {
  try {
    return (await promisify(execFile)(command, args, { cwd, env, maxBuffer: Infinity })).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}

const scratch = mkdtempSync(path.join(tmpdir(), "zuora-package-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

/** A new folder outside the checkout. An object among `files` is written as JSON. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(path.join(scratch, "in-"));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), typeof content === "string" ? content : JSON.stringify(content));
  }
  return folder;
}
