// Runs before anything is installed, so it may import nothing but Node's own modules.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));

function readPackages(lockFile) {
  try {
    return JSON.parse(readFileSync(path.join(root, lockFile), "utf8")).packages;
  } catch {
    return undefined;
  }
}

/** Compares contents, not file times, which a checkout changes. npm writes its record last. */
function installMatchesLockFile() {
  const wanted = readPackages("package-lock.json");
  const installed = readPackages("node_modules/.package-lock.json");
  if (wanted === undefined || installed === undefined) return false;

  const isSatisfied = ([location, entry]) => {
    if (location === "") return true;
    // Optional packages for other platforms are locked but never installed.
    if (!(location in installed)) return entry.optional === true;
    return installed[location].version === entry.version && existsSync(path.join(root, location));
  };
  const isWanted = (location) => location in wanted;
  return Object.entries(wanted).every(isSatisfied) && Object.keys(installed).every(isWanted);
}

function npm(...args) {
  const { status, error } = spawnSync("npm", args, {
    cwd: root,
    stdio: ["ignore", process.stderr, process.stderr],
    shell: process.platform === "win32",
  });
  if (status === 0) return;
  console.error(`\`npm ${args.join(" ")}\` failed${error ? `: ${error.message}` : "."}`);
  process.exit(status ?? 1);
}

if (!installMatchesLockFile()) {
  console.error("Installing dependencies with `npm ci`.");
  npm("ci", "--include=dev", "--no-audit", "--no-fund");
}
npm("run", "--silent", "build");
