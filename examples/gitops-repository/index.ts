// Declares all that is in schedules/: each TypeScript file, and each sheet.
import { readdirSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import * as zuora from "pulumi-zuora-schedules";

const load = createRequire(__filename);
const folder = path.join(__dirname, "schedules");
const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).sort();

for (const file of files) if (file.endsWith(".ts")) load(path.join(folder, file));
if (files.some((file) => /\.(csv|tsv|xlsx)$/i.test(file))) zuora.schedulesFrom(folder);
