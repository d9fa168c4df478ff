import { Command, InvalidArgumentError } from "commander";
import { counted, printable } from "../../provider/core/text";
import { init, type InitOptions } from "./index";

const NEXT_STEPS = `Next, in that folder:
  npm install
  pulumi stack init prod
  pulumi config set zuora:environment us2-sandbox      # and export ZUORA_CLIENT_ID and ZUORA_CLIENT_SECRET
  npx zuora-schedules export --stack prod --account A00000001 > schedules/existing.ts
  npx zuora-schedules plan --stack prod

Its README.md says how to try it on the emulator, and how to set it up on GitHub.`;

function notBlank(text: string): string {
  if (text.trim() !== "") return text;
  throw new InvalidArgumentError("It is empty.");
}

export function initCommand(): Command {
  return new Command("init")
    .summary("Start a repository of schedules")
    .description(
      "Writes a Pulumi project, with GitHub workflows that plan each pull request, apply it once finance has " +
        "approved, and look for drift every night. If any of its files is already there, it writes nothing.",
    )
    .argument("[folder]", "created if need be", notBlank, ".")
    .option("--samples", "add three schedules for the emulator's accounts")
    .option(
      "--dependency <spec>",
      "install the package from this version or git URL, and not from a copy in vendor/",
      notBlank,
    )
    .action(async (folder: string, options: InitOptions) => {
      const { length } = await init(folder, options);
      console.log(`Wrote ${counted(length, "file")} into ${printable(folder)}\n\n${NEXT_STEPS}`);
    });
}
