import { readdirSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { CHECKOUT, folderWith, run } from "./shell";

let packed;

/** What `npm publish` would upload, made once from the working tree. */
export function tarball() {
  return (packed ??= pack());
}

async function pack() {
  const folder = folderWith();
  await run(CHECKOUT, ["npm", "pack", "--pack-destination", folder]);
  return path.join(folder, readdirSync(folder)[0]);
}

/** The committed tree, with nothing installed or built. */
export async function freshClone() {
  const folder = folderWith();
  await run(folder, ["git", "clone", "--quiet", CHECKOUT, "."]);
  return folder;
}

export async function gitUrl() {
  const clone = await freshClone();
  const commit = await run(clone, ["git", "rev-parse", "HEAD"]);
  return `git+${pathToFileURL(clone).href}#${commit.trim()}`;
}
