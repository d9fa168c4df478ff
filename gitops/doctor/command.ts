import { Command } from "commander";
import { examine } from "./examine";
import { hasFailure, renderFindings } from "./finding";

export function doctorCommand(): Command {
  return new Command("doctor")
    .summary("Check the settings, the tenant and Pulumi")
    .description(
      "Checks the settings, the credentials, the tenant's features and the Pulumi CLI, and gives the cure for " +
        "each failure. It only reads from Zuora. Exits 1 if a check fails.",
    )
    .option("-s, --stack <name>", "check this stack's Zuora settings, not the ZUORA_* variables alone")
    .action(async ({ stack }: { stack?: string }) => {
      const findings = await examine(process.env, stack, (message) => process.stderr.write(`${message}\n`));
      process.stdout.write(renderFindings(findings));
      if (hasFailure(findings)) process.exitCode = 1;
    });
}
