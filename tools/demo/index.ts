import { startEmulator } from "../../emulator";
import { messageOf } from "../../provider/core/errors";
import { createLocalStack } from "../local-stack";
import { Story } from "./story";

async function main(): Promise<void> {
  const zuora = await startEmulator();
  try {
    const { stack, dispose } = await createLocalStack({ program: () => Promise.resolve(), env: zuora.env });
    console.log(`The real Pulumi engine, a throw-away stack, and an emulated Zuora tenant at ${zuora.url}.`);
    await new Story(zuora, stack).tell().finally(dispose);
  } finally {
    await zuora.close();
  }
}

main().catch((error: unknown) => {
  console.error(`\nThe demo failed. ${messageOf(error)}`);
  process.exitCode = 1;
});
