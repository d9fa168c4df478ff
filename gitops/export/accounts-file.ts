import { UserError } from "../../provider/core/errors";
import { quoted } from "../../provider/core/text";

const HEADING = /^(customer[\s_.:]*)?account[\s_.:]*(account[\s_]*)?(number|id|key|no\.?|#)s?$/i;
const PLAIN_HEADING = /^accounts?$/i;
const DELIMITER = /[,;\t|]/;

/** The accounts in a list that has one a line, or in a table's column of account numbers or ids. */
export function accountsIn(bytes: Uint8Array, fileName: string): string[] {
  const lines = decoded(bytes, fileName)
    .split(/\r\n|\r|\n/)
    .map((text, index) => ({ text, number: index + 1 }))
    .filter(({ text }) => !/^(\s*#|sep=.$|[\s,;|]*$)/.test(text));
  const first = lines[0]?.text ?? "";
  const delimiter = DELIMITER.exec(first.replace(/"[^"]*"/g, "").trimEnd())?.[0];
  const headings = cellsOf(first, delimiter);
  const column = [HEADING, PLAIN_HEADING]
    .map((pattern) => headings.findIndex((heading) => pattern.test(heading)))
    .find((index) => index >= 0);

  const accounts = lines.slice(column === undefined ? 0 : 1).flatMap(({ text, number }) => {
    const refusal = (problem: string): UserError =>
      new UserError(`${fileName}, line ${number}: ${quoted(text.slice(0, 60))} ${problem}`);
    if (text.split('"').length % 2 === 0)
      throw refusal("has a quotation mark that is not closed. Keep each row on one line.");
    const isTable = column !== undefined && delimiter !== undefined;
    const cells = isTable ? cellsOf(text, delimiter).slice(column, column + 1) : cellsOf(text);
    const filled = cells.filter((cell) => cell !== "");
    if (filled.length <= 1) return filled;
    throw refusal(
      `has ${filled.length} columns. List one account a line, or head their column "Account Number" on line 1.`,
    );
  });
  if (accounts.length === 0)
    throw new UserError(`${fileName} names no account. List one number or id a line.`);
  return accounts;
}

/** With no `delimiter`, any of the usual ones divides. */
function cellsOf(line: string, delimiter?: string): string[] {
  const cells: string[] = [];
  let cell = "";
  let isQuoted = false;
  for (const character of line) {
    if (character === '"') isQuoted = !isQuoted;
    else if (!isQuoted && (delimiter === undefined ? DELIMITER.test(character) : character === delimiter)) {
      cells.push(cell);
      cell = "";
    } else cell += character;
  }
  return [...cells, cell].map((text) => text.trim());
}

function decoded(bytes: Uint8Array, fileName: string): string {
  const mark = Buffer.from(bytes.subarray(0, 2)).toString("hex");
  const encoding = { fffe: "utf-16le", feff: "utf-16be" }[mark] ?? "utf-8";
  const text = new TextDecoder(encoding).decode(bytes);
  if (text.includes("\0") || text.includes("\ufffd"))
    throw new UserError(`${fileName} is not UTF-8 text. Save it as UTF-8, with one account a line.`);
  return text;
}
