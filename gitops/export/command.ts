import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { Command } from "commander";
import { messageOf, UserError } from "../../provider/core/errors";
import { groupBy } from "../../provider/core/lists";
import { counted, printable } from "../../provider/core/text";
import { selectStack } from "../stack-settings";
import { exportProgram, type ExportResult } from ".";
import { accountsIn } from "./accounts-file";

interface Flags {
  account?: string[];
  accountsFile?: string;
  stack?: string;
}

export function exportCommand(): Command {
  return new Command("export")
    .summary("Print a program that adopts existing schedules")
    .description(
      "Prints a TypeScript program that adopts the accounts' live payment and invoice schedules. " +
        "Applying it changes nothing in Zuora. What is left out, and why, goes to stderr.",
    )
    .option("-a, --account <accounts...>", "account numbers or ids; may be repeated")
    .option(
      "--accounts-file <file>",
      'one account a line, or a CSV with an "Account Number" column; "-" is stdin',
    )
    .option("-s, --stack <name>", "take the Zuora settings from this stack, not from ZUORA_* variables alone")
    .addHelpText("after", "\nExample:\n  zuora-schedules export --account A00000001 A00000002 > index.ts")
    .action(async ({ account = [], accountsFile, stack }: Flags) => {
      const accounts = [
        ...account.flatMap((list) => list.split(",").map((key) => key.trim())).filter((key) => key !== ""),
        ...(accountsFile === undefined ? [] : await readAccounts(accountsFile)),
      ];
      if (accounts.length === 0)
        throw new UserError("export needs accounts. Name them with --account or --accounts-file.");
      const result = await exportProgram({
        accounts,
        stack: stack === undefined ? undefined : await selectStack(stack),
      });
      // The command may exit as soon as this returns, and a pipe takes a large program in parts.
      await new Promise((resolve) => process.stdout.write(result.program, resolve));
      process.stderr.write(summaryOf(result));
    });
}

async function readAccounts(file: string): Promise<string[]> {
  if (file === "-") return accountsIn(await buffer(process.stdin), "stdin");
  const bytes = await readFile(file).catch((error: unknown) => {
    throw new UserError(`--accounts-file cannot be read (${printable(messageOf(error))}). Check the path.`);
  });
  return accountsIn(bytes, printable(file));
}

function summaryOf({ exported, leftOut, warnings }: ExportResult): string {
  const omissions = [...groupBy(leftOut, ({ reason }) => reason)].flatMap(([reason, schedules]) => [
    `Left out, ${reason}:`,
    ...[...groupBy(schedules, ({ account }) => account)].map(
      ([account, own]) => `  ${account}: ${own.map(({ schedule }) => schedule).join(", ")}`,
    ),
  ]);
  const lines = [
    ...omissions,
    ...warnings.map((warning) => `Warning: ${warning}`),
    `Exported ${counted(exported.length, "schedule")}${leftOut.length > 0 ? ` and left out ${leftOut.length}` : ""}.`,
  ];
  return lines.map((line) => `${printable(line)}\n`).join("");
}
