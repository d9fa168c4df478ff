import { groupBy } from "../provider/core/lists";
import { findFiles, readBytes } from "./files";
import type { SheetSchedule } from "./layout/schedule";
import { placeText, SheetError, shown, type Place, type Problem } from "./problems";
import { readFile, type FileReading } from "./read-file";
import type { Request } from "./request";

/** Everything that some files declare. */
export interface Book {
  schedules: SheetSchedule[];
  files: FileReading[];
  /** The files in the folders that are not sheets. */
  ignoredFiles: string[];
}

/** All or nothing: it throws a `SheetError` with every problem, since a schedule that is left out is cancelled. */
export function readBook({ paths, options, base }: Request): Book {
  const found = findFiles(paths, base);
  const files = found.files.map((file) => readFile(file, () => readBytes(file, base), options));
  const schedules = files.flatMap(schedulesIn);
  const problems = [found.problems, ...files.map((file) => file.problems), namesakes(schedules)].flat();
  if (problems.length > 0) throw new SheetError(problems);
  return { schedules, files, ignoredFiles: found.ignored };
}

export function schedulesIn({ sheets }: FileReading): SheetSchedule[] {
  return sheets.flatMap(({ schedules }) => schedules);
}

function startOf({ sheet: { table }, rows }: SheetSchedule): Place {
  return { file: table.file, sheet: table.sheet, row: rows[0]?.number };
}

/** A slip in one row's name would move that payment to a schedule of its own. */
function looseName(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/\s+/g, " ")
    .replace(/[.,;]$/, "");
}

function namesakes(schedules: readonly SheetSchedule[]): Problem[] {
  return [...groupBy(schedules, ({ name }) => looseName(name)).values()].flatMap(([first, ...others]) =>
    others.flatMap((schedule) => {
      if (!first) return [];
      const there = placeText(startOf(first));
      const message =
        first.name === schedule.name
          ? `is in ${there} too. Keep a schedule's rows in one sheet, or give this one another name.`
          : `is almost ${shown(first.name)} in ${there}. Spell them the same, or make the names differ by more.`;
      const column = schedule.sheet.headings.columns.get("schedule");
      return { ...startOf(schedule), column, message: `${shown(schedule.name)} ${message}` };
    }),
  );
}
