// Preloaded into the program's and the provider's processes. Pulumi kills the provider, so it is written as it goes.
import { renameSync, writeFileSync } from "node:fs";
import path from "node:path";
import { setInterval } from "node:timers";

const role = process.argv.join().includes("dynamic-provider") ? "provider" : "program";
const file = path.join(process.env.USAGE_FOLDER, `${role}-${process.pid}`);

function save() {
  writeFileSync(`${file}.draft`, JSON.stringify(process.resourceUsage()));
  renameSync(`${file}.draft`, `${file}.json`);
}

setInterval(save, 250).unref();
process.on("exit", save);
