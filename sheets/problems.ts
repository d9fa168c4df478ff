import { UserError } from "../provider/core/errors";
import { counted, printable, quoted } from "../provider/core/text";

/** Where something is, as a spreadsheet shows it. Rows count from 1, and columns from 0. */
export interface Place {
  file: string;
  /** In a workbook. */
  sheet?: string;
  row?: number;
  column?: number;
}

/** Something to tell the person who edits the sheet: the cause, and then the cure. */
export interface Problem extends Place {
  message: string;
}

const MOST_PROBLEMS_SHOWN = 200;
const LONGEST_TEXT_SHOWN = 60;

/** Every problem of one reading. */
export class SheetError extends UserError {
  constructor(readonly problems: readonly Problem[]) {
    super(listed(problems));
  }
}

/** For a problem that stops the reading of a file. */
export function unreadable(place: Place, message: string): SheetError {
  return new SheetError([{ ...place, message }]);
}

export function columnLetters(column: number): string {
  const letter = String.fromCharCode(65 + (column % 26));
  return column < 26 ? letter : columnLetters(Math.floor(column / 26) - 1) + letter;
}

/** `plans.csv`, or `plans.xlsx, sheet "EMEA"`. */
export function tableName({ file, sheet }: Place): string {
  return printable(file) + (sheet === undefined ? "" : `, sheet ${quoted(sheet)}`);
}

/** `plans.csv, cell C2`. */
export function placeText(place: Place): string {
  const { row, column } = place;
  if (row === undefined) return tableName(place);
  return `${tableName(place)}, ${column === undefined ? "row " : `cell ${columnLetters(column)}`}${row}`;
}

export function problemText(problem: Problem): string {
  return `${placeText(problem)}: ${printable(problem.message)}`;
}

/** `row 2`, `rows 2 to 5` or `rows 2, 4 and 7 to 9`, for numbers in rising order. */
export function rowsText(rows: readonly number[]): string {
  const runs: [first: number, last: number][] = [];
  for (const row of rows) {
    const run = runs.at(-1);
    if (run?.[1] === row - 1) run[1] = row;
    else runs.push([row, row]);
  }
  const parts = runs
    .slice(0, 6)
    .map(([first, last]) => (first === last ? `${first}` : `${first} to ${last}`));
  const hidden = runs.slice(6).reduce((count, [first, last]) => count + last - first + 1, 0);
  return `${rows.length === 1 ? "row" : "rows"} ${joined(hidden > 0 ? [...parts, `${hidden} more`] : parts)}`;
}

export function joined(parts: readonly string[], conjunction: string = "and"): string {
  if (parts.length < 2) return parts.join("");
  return `${parts.slice(0, -1).join(", ")} ${conjunction} ${parts.at(-1) ?? ""}`;
}

/** A cell's text inside a message. */
export function shown(text: string): string {
  return quoted(text.length > LONGEST_TEXT_SHOWN ? `${text.slice(0, LONGEST_TEXT_SHOWN)}…` : text);
}

function listed(problems: readonly Problem[]): string {
  const lines = problems.slice(0, MOST_PROBLEMS_SHOWN).map(problemText);
  if (problems.length === 1) return lines.join("");
  const hidden = problems.length - lines.length;
  return [
    counted(problems.length, "problem"),
    ...lines.map((line) => `  - ${line}`),
    ...(hidden > 0 ? [`  and ${hidden} more`] : []),
  ].join("\n");
}
