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

function namesakes(schedules: readonly SheetSchedule[]): Problem[] {
  const firsts = new Map<string, SheetSchedule>();
  return schedules.flatMap((schedule) => {
    const first = firsts.get(schedule.name);
    if (!first) return (firsts.set(schedule.name, schedule), []);
    return {
      ...startOf(schedule),
      column: schedule.sheet.headings.columns.get("schedule"),
      message: `${shown(schedule.name)} is in ${placeText(startOf(first))} too. Keep a schedule's rows in one sheet, or give this one another name.`,
    };
  });
}
