import { Command } from "commander";
import { fileName, type Flags } from "../shell/flags";

const NEEDS_PERSON_EXIT_CODE = 2;

export function pullCommand(): Command {
  return new Command("pull")
    .summary("Accept what was done in Zuora, by rewriting rows of CSV files")
    .description(
      "Rewrites the rows of the program's CSV files to match the edits, cancellations and skips made in Zuora. " +
        "For a workbook or code it prints what to change. It writes nothing to Zuora or to state.",
    )
    .requiredOption("-s, --stack <name>", "a stack of the Pulumi project in this folder")
    .option("--markdown <file>", "write the result, or the failure, as the body of a pull request", fileName)
    .addHelpText(
      "after",
      `
Exits 0 when nothing is left to do, whether or not files changed, 2 when some schedule needs a person, and 1 on an error.

Example:
  zuora-schedules pull --stack prod --markdown pull.md`,
    )
    .action(async ({ stack, markdown }: Flags) => {
      // Pulumi's SDK takes most of a second to load, which `--help` should not wait for.
      const [{ pull }, { needsPerson, pullMarkdown, pullText }, { reporting }, { selectStack }] =
        await Promise.all([
          import("./index.js"),
          import("./summary.js"),
          import("../shell/reporting.js"),
          import("../stack-settings.js"),
        ]);
      await reporting({ markdown, failure: "Zuora pull failed" }, async () => {
        const pulled = await pull(await selectStack(stack), { onProgress: console.error });
        if (needsPerson(pulled)) process.exitCode = NEEDS_PERSON_EXIT_CODE;
        return { text: pullText(pulled), markdown: () => pullMarkdown(pulled) };
      });
    });
}
