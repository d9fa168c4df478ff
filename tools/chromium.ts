import { existsSync } from "node:fs";
import path from "node:path";
import { chromium, type Browser } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];

/** Left alone, Chromium calls home at every start. */
const QUIET = [
  "--disable-gpu",
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

export function launchChromium(): Promise<Browser> {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  const executablePath =
    process.env.CHROMIUM_PATH ??
    NAMES.flatMap((name) => folders.map((folder) => path.join(folder, name))).find((file) =>
      existsSync(file),
    );
  if (executablePath === undefined)
    throw new Error(
      "There is no Chromium on the PATH. Run `apt-get install chromium`, or set CHROMIUM_PATH.",
    );
  return chromium.launch({ executablePath, args: QUIET });
}
