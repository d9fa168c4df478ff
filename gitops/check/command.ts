import { Command, InvalidArgumentError, Option } from "commander";
import type { SheetOptions } from "../../sheets/options";

interface Flags extends Omit<SheetOptions, "columns"> {
  json?: boolean;
  column?: [heading: string, meaning: string | null][];
}

function withColumn(text: string, earlier: Flags["column"] = []): Flags["column"] {
  const [, heading, meaning] = /^(.+)=([^=]*)$/s.exec(text) ?? [];
  if (heading === undefined) throw new InvalidArgumentError("Use YOURS=OURS, such as Kunde=Account.");
  return [...earlier, [heading, meaning || null]];
}

export function checkCommand(): Command {
  return new Command("check")
    .summary("Check spreadsheets of schedules, with no credentials or stack")
    .description(
      "Reads .csv, .tsv and .xlsx files as schedulesFrom does. Prints each schedule with its total, or every " +
        "problem with its cell. It does not reach Zuora, so a preview may still refuse a change.",
    )
    .argument("<paths...>", "files, or folders of them")
    .option("--json", "print each schedule's arguments, by name")
    .addOption(
      new Option("--date-order <order>", "for dates such as 03/04/2027").choices(["DMY", "MDY", "YMD"]),
    )
    .addOption(new Option("--decimal-mark <mark>", "for amounts such as 1,250").choices([".", ","]))
    .option("--sheet <name>", "the one sheet to read in each workbook")
    .option(
      "--column <yours=ours>",
      'what a heading of your own stands for; repeatable; "Remark=" ignores one',
      withColumn,
    )
    .addHelpText(
      "after",
      `
Exits 0 if every file can be read, and 1 otherwise.

Examples:
  zuora-schedules check schedules
  zuora-schedules check emea.xlsx --date-order DMY --decimal-mark , --column Kunde=Account`,
    )
    .action(async (paths: string[], { json, column, ...flags }: Flags) => {
      const { readBook, requestFor } = await import("../../sheets/index.js");
      const { bookJson, bookText, remarksOn } = await import("./report.js");
      const book = readBook(requestFor(paths, { ...flags, columns: column && Object.fromEntries(column) }));
      if (json)
        process.stderr.write(
          remarksOn(book)
            .map((line) => `${line}\n`)
            .join(""),
        );
      // The command may exit as soon as this returns, and a pipe takes a long text in parts.
      await new Promise((resolve) =>
        process.stdout.write(`${json ? bookJson(book) : bookText(book)}\n`, resolve),
      );
    });
}
