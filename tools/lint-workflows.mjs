// Lints the example's GitHub workflows, or the files given, with actionlint. Go builds it on first use.
// If shellcheck is on the PATH, actionlint checks the scripts with it too.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

const ACTIONLINT = "github.com/rhysd/actionlint/cmd/actionlint@v1.7.12";
const EXAMPLE = fileURLToPath(new URL("../examples/gitops-repository/.github/workflows", import.meta.url));

// GitHub added `concurrency.queue` after this release of actionlint.
const IGNORED = 'unexpected key "queue" for "concurrency" section';

const given = process.argv.slice(2);
const files = given.length > 0 ? given : readdirSync(EXAMPLE).map((name) => path.join(EXAMPLE, name));

const { status, error } = spawnSync("go", ["run", ACTIONLINT, "-ignore", IGNORED, ...files], {
  stdio: "inherit",
  env: { ...process.env, CGO_ENABLED: "0", GOWORK: "off" },
});
if (error)
  console.error(`Cannot run actionlint through Go (${error.message}). Install Go from https://go.dev/dl/.`);
else if (status === 0) console.log(`actionlint found nothing wrong. Workflows checked: ${files.length}.`);
process.exitCode = status ?? 1;
