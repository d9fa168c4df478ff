import { cp, mkdtemp, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { startEmulator } from "../../emulator";
import { messageOf } from "../../provider/core/errors";
import { createLocalStack } from "../local-stack";
import { EXAMPLES_FOLDER } from "./examples";
import { Story } from "./story";

async function main(): Promise<void> {
  const zuora = await startEmulator();
  try {
    const { stack, workDir, dispose } = await createLocalStack({
      program: () => Promise.resolve(),
      env: zuora.env,
    });
    console.log(`The real Pulumi engine, a throw-away stack, and an emulated Zuora tenant at ${zuora.url}.`);
    // The story rewrites a sheet, so it has a copy.
    const page = await cp(
      path.join(EXAMPLES_FOLDER, "from-sheet", "schedules"),
      path.join(workDir, "schedules"),
      { recursive: true },
    )
      .then(() => new Story(zuora, stack, workDir).tell())
      .finally(dispose);
    const file = path.join(await mkdtemp(path.join(tmpdir(), "zuora-demo-")), "plan.html");
    await writeFile(file, page);
    console.log(`\nFinance would have approved the pull request from this page. Open it in a browser:`);
    console.log(`  ${pathToFileURL(file).href}`);
  } finally {
    await zuora.close();
  }
}

main().catch((error: unknown) => {
  console.error(`\nThe demo failed. ${messageOf(error)}`);
  process.exitCode = 1;
});
