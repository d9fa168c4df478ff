import { records, SEP_LINE } from "../table/delimited";
import { decode, encode, type Decoded } from "../table/encoding";
import { csvField } from "../writing/cell-text";

/** One row as the file has it: each cell with its padding and quotation marks, and then its line break. */
interface RawRow {
  fields: string[];
  end: string;
}

/** Changes cells and rows of a CSV file, and keeps every other byte. Rows keep the numbers that they were read with. */
export class CsvEditor {
  private readonly decoded: Decoded;
  private readonly before: string;
  private readonly after: string;
  private readonly lines: string[] = [];
  private readonly lineBreak: string;
  private readonly changed = new Map<number, RawRow>();
  private readonly removed = new Set<number>();
  private readonly added = new Map<number, RawRow[]>();

  constructor(
    bytes: Buffer,
    file: string,
    private readonly delimiter: string,
  ) {
    this.decoded = decode(bytes, file);
    const { text } = this.decoded;
    this.before = SEP_LINE.exec(text)?.[0] ?? "";
    const body = Buffer.from(text.slice(this.before.length, text.endsWith("\x1a") ? -1 : undefined));
    let start = 0;
    for (const { info } of records<{ info: { bytes: number } }>(body.toString(), delimiter, { info: true })) {
      this.lines.push(body.toString("utf8", start, info.bytes));
      start = info.bytes;
    }
    this.after = body.toString("utf8", start) + (text.endsWith("\x1a") ? "\x1a" : "");
    this.lineBreak = this.original(1).end || "\n";
  }

  set(row: number, column: number, text: string): void {
    const raw = this.changed.get(row) ?? this.original(row);
    this.changed.set(row, raw);
    this.put(raw, column, text);
  }

  /** Copies a cell as it was, from another row of the same column. */
  copy(from: number, row: number, column: number): void {
    this.set(row, column, "");
    (this.changed.get(row) as RawRow).fields[column] = this.original(from).fields[column] ?? "";
  }

  remove(row: number): void {
    this.removed.add(row);
  }

  /** The new row has the length, padding and quoting of the row `like`, and that row's cells in `copied`. */
  add(after: number, like: number, copied: ReadonlySet<number>, cells: ReadonlyMap<number, string>): void {
    const raw = { fields: this.original(like).fields, end: this.lineBreak };
    for (const column of raw.fields.keys()) if (!copied.has(column)) this.put(raw, column, "");
    for (const [column, text] of cells) this.put(raw, column, text);
    this.added.set(after, [...(this.added.get(after) ?? []), raw]);
  }

  /** `endsLine` gives the file a last line break if it has none. */
  bytes(endsLine: boolean): Buffer {
    const textOf = ({ fields, end }: RawRow): string => fields.join(this.delimiter) + end;
    const lines = this.lines.flatMap((line, index) => {
      const raw = this.changed.get(index + 1);
      const own = this.removed.has(index + 1) ? [] : [raw ? textOf(raw) : line];
      return [...own, ...(this.added.get(index + 1) ?? []).map(textOf)];
    });
    const whole = lines
      .map((line) => (/[\r\n]/.test(line.slice(-1)) ? line : line + this.lineBreak))
      .join("");
    const hadLastBreak = this.original(this.lines.length).end !== "";
    const body = hadLastBreak || endsLine ? whole : whole.replace(/\r*\n?$/, "");
    return encode({ ...this.decoded, text: this.before + body + this.after });
  }

  private put({ fields }: RawRow, column: number, text: string): void {
    const isAllQuoted = fields.length > 1 && fields.every((field) => field.trim().startsWith('"'));
    while (fields.length <= column) fields.push(isAllQuoted ? '""' : "");
    const [, lead = "", content = "", trail = ""] = /^(\s*)(.*?)(\s*)$/s.exec(fields[column] ?? "") ?? [];
    // Quotation marks that the old text needed are no reason to quote the new.
    const wasQuotedAnyway =
      content.startsWith('"') && !content.includes(this.delimiter) && (text !== "" || content === '""');
    fields[column] = lead + csvField(text, this.delimiter, isAllQuoted || wasQuotedAnyway) + trail;
  }

  private original(row: number): RawRow {
    const [, line = "", end = ""] = /^(.*?)(\r*\n?)$/s.exec(this.lines[row - 1] ?? "") ?? [];
    const delimiter = `\\u${this.delimiter.charCodeAt(0).toString(16).padStart(4, "0")}`;
    const space = `[^\\S${delimiter}]*`;
    const field = new RegExp(`(${space}"(?:[^"]|"")*"${space}|[^${delimiter}]*)(${delimiter}|$)`, "y");
    const fields: string[] = [];
    for (let match = field.exec(line); match; match = match[2] === "" ? null : field.exec(line))
      fields.push(match[1] ?? "");
    return { fields, end };
  }
}
