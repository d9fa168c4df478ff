import { CsvError, parse, type Options } from "csv-parse/sync";
import { GRID_COLUMNS, GRID_ROWS, MAX_ROWS, TOO_MANY_ROWS } from "../limits";
import { unreadable } from "../problems";
import { decode } from "./encoding";
import type { Cells, Table } from "./table";

/** How well a row would do as the headings. It decides between delimiters. */
export type HeadingScore = (cells: Cells) => number;

export const DELIMITERS = [",", ";", "\t", "|"];

/** Excel takes its delimiter from such a first line, and does not number it as a row. */
export const SEP_LINE = /^"?sep=(.)"?[,;\t]*(?:\r\n|\r|\n)/i;

const SAMPLE_LENGTH = 64 * 1024;
const SAMPLE_ROWS = 200;

export function readDelimited(bytes: Buffer, file: string, score: HeadingScore): Table {
  const { text: whole, encoding } = decode(bytes, file);
  const [sepLine = "", declared] = SEP_LINE.exec(whole) ?? [];
  // DOS programs end a file with Ctrl-Z.
  const text = whole.slice(sepLine.length, whole.endsWith("\x1a") ? -1 : undefined);
  const delimiter = declared ?? likeliestDelimiter(text, score);
  assertWithinLimits(text, delimiter, file);
  const dialect = { encoding, delimiter, endsWithLineBreak: /[\r\n]/.test(text.slice(-1)) };
  try {
    return { file, rows: records(text, delimiter), dialect };
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw unreadable(
      { file, row: Number(error.records) + 1, column: Number(error.index) },
      error.code === "CSV_QUOTE_NOT_CLOSED"
        ? "opens a quotation mark that is never closed, so the rest of the file would be one cell. Close it or remove it."
        : 'has text after its closing quotation mark. Put the whole cell in quotation marks, and write "" for one inside it.',
    );
  }
}

export function records<T = string[]>(text: string, delimiter: string, options: Options = {}): T[] {
  const { stackTraceLimit } = Error;
  // csv-parse makes an Error for each row of another length, and their stack traces take most of its time.
  Error.stackTraceLimit = 0;
  try {
    return parse(text, {
      delimiter,
      record_delimiter: ["\r\r\n", "\r\n", "\n", "\r"],
      relax_column_count: true,
      relax_quotes: true,
      trim: true,
      ...options,
    }) as T[];
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

function likeliestDelimiter(text: string, score: HeadingScore): string {
  const sample = text.slice(0, SAMPLE_LENGTH);
  const [best] = DELIMITERS.map((delimiter) => {
    const rows = records(sample, delimiter, { to: SAMPLE_ROWS, skip_records_with_error: true });
    const divided = rows.filter((cells) => cells.length > 1).length;
    return { delimiter, headings: Math.max(0, ...rows.map(score)), divided };
  }).sort((a, b) => b.headings - a.headings || b.divided - a.divided);
  return best?.delimiter ?? ",";
}

/** One pass that builds nothing, so that a file past a limit is refused before it fills the memory. */
function assertWithinLimits(text: string, delimiter: string, file: string): void {
  const [quote, cr, lf, space, divider] = ['"', "\r", "\n", " ", delimiter].map((mark) => mark.charCodeAt(0));
  let [rows, filledRows, columns] = [0, 0, 1];
  let [isQuoted, isFilled] = [false, false];
  for (let at = 0; at <= text.length; at++) {
    const code = at < text.length ? text.charCodeAt(at) : lf;
    if (code === quote) {
      const before = text.charCodeAt(at - 1);
      if (isQuoted) isQuoted = false;
      else isQuoted = at === 0 || before === divider || before === quote || before === lf || before === cr;
    } else if (isQuoted) isFilled = true;
    else if (code === divider) {
      if (++columns > GRID_COLUMNS)
        throw unreadable({ file, row: rows + 1 }, "has more columns than a spreadsheet can. Check the file.");
    } else if (code === lf || code === cr) {
      if (code === cr && text.charCodeAt(at + 1) === lf) continue;
      // One of the rows is the headings.
      if (++rows > GRID_ROWS + 1 || (isFilled && ++filledRows > MAX_ROWS + 1))
        throw unreadable({ file }, TOO_MANY_ROWS);
      isFilled = false;
      columns = 1;
    } else if (code !== space) isFilled = true;
  }
}
