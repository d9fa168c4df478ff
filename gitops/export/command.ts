import { buffer } from "node:stream/consumers";
import { Command, Option } from "commander";
import { UserError } from "../../provider/core/errors";
import { groupBy } from "../../provider/core/lists";
import { counted, printable } from "../../provider/core/text";
import { readBytes } from "../../sheets/files";
import { fileName } from "../shell/flags";
import { selectStack } from "../stack-settings";
import { declareSchedules, type ExportResult } from ".";
import { accountsIn } from "./accounts-file";
import { destinationFor, FORMATS, save, type Format } from "./destination";
import { renderProgram } from "./program";
import { renderSheets, sheetObstacle } from "./sheets";

interface Flags {
  account?: string[];
  accountsFile?: string;
  stack?: string;
  format?: Format;
  out?: string;
}

export function exportCommand(): Command {
  return new Command("export")
    .summary("Write a program or sheets that adopt existing schedules")
    .description(
      "Writes a TypeScript program, or sheets, to adopt the accounts' live payment and invoice schedules. " +
        "Applying that changes nothing in Zuora. What is left out, and why, goes to stderr.",
    )
    .option("-a, --account <accounts...>", "account numbers or ids; may be repeated")
    .option(
      "--accounts-file <file>",
      'one account a line, or a CSV file or workbook with an "Account Number" column; "-" is stdin',
    )
    .option("-s, --stack <name>", "take the Zuora settings from this stack, not from ZUORA_* variables alone")
    .addOption(new Option("--format <format>", "default: from --out, or else ts").choices(FORMATS))
    .option("--out <path>", "a new file, or a folder for sheets; default: stdout", fileName)
    .addHelpText(
      "after",
      `
Examples:
  zuora-schedules export --account A00000001 A00000002 > index.ts
  zuora-schedules export --accounts-file accounts.xlsx --format csv --out schedules
  zuora-schedules export --account A00000001 --format xlsx --out schedules/existing.xlsx`,
    )
    .action(async ({ account = [], accountsFile, stack, ...flags }: Flags) => {
      const { format, out, isFolder } = destinationFor(flags.format, flags.out);
      const accounts = [
        ...account.flatMap((list) => list.split(",").map((key) => key.trim())).filter((key) => key !== ""),
        ...(accountsFile === undefined ? [] : await readAccounts(accountsFile)),
      ];
      if (accounts.length === 0)
        throw new UserError("export needs accounts. Name them with --account or --accounts-file.");
      const { resources, ...result } = await declareSchedules(
        { accounts, stack: stack === undefined ? undefined : await selectStack(stack) },
        format === "ts" ? undefined : (resource) => sheetObstacle(resource, format),
      );
      const files: Map<string, string | Buffer> =
        format === "ts" ? new Map([["index.ts", renderProgram(resources)]]) : renderSheets(resources, format);
      const written = out === undefined ? await print(files.values()) : await save(files, out, isFolder);
      process.stderr.write(summaryOf(result, written));
    });
}

async function print(contents: Iterable<string | Buffer>): Promise<string[]> {
  // The command may exit as soon as this returns, and a pipe takes a large text in parts.
  for (const content of contents) await new Promise((resolve) => process.stdout.write(content, resolve));
  return [];
}

async function readAccounts(file: string): Promise<string[]> {
  if (file === "-") return accountsIn(await buffer(process.stdin), "stdin");
  return accountsIn(readBytes(file, process.cwd()), file);
}

function summaryOf(
  { exported, leftOut, warnings }: Omit<ExportResult, "program">,
  written: string[],
): string {
  const omissions = [...groupBy(leftOut, ({ reason }) => reason)].flatMap(([reason, schedules]) => [
    `Left out, ${reason}:`,
    ...[...groupBy(schedules, ({ account }) => account)].map(
      ([account, own]) => `  ${account}: ${own.map(({ schedule }) => schedule).join(", ")}`,
    ),
  ]);
  const lines = [
    ...omissions,
    ...warnings.map((warning) => `Warning: ${warning}`),
    ...written.map((file) => `Wrote ${file}`),
    `Exported ${counted(exported.length, "schedule")}${leftOut.length > 0 ? ` and left out ${leftOut.length}` : ""}.`,
  ];
  return lines.map((line) => `${printable(line)}\n`).join("");
}
