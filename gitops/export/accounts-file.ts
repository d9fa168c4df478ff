import { UserError } from "../../provider/errors";
import { quoted } from "../../provider/values/text";

const HEADING = /^(customer[\s_.:]*)?account[\s_.:]*(account[\s_]*)?(number|id|key|no\.?|#)?s?$/i;
const CELL_BREAK = /[,;\t|]/;

/** The accounts in a file that has one a line, as an editor, a shell or a spreadsheet saves it. */
export function accountsIn(bytes: Uint8Array, fileName: string): string[] {
  const lines = decoded(bytes, fileName).split(/\r\n|\r|\n/);
  const accounts = lines.flatMap((line, index) => {
    if (/^\s*(#|sep=.$)/.test(line)) return [];
    const cells = line
      .split(CELL_BREAK)
      .map((cell) => cell.trim().replace(/^"\s*(.*?)\s*"$/, "$1"))
      .filter((cell) => cell !== "");
    if (cells.length <= 1) return cells;
    throw new UserError(
      `${fileName}, line ${index + 1}: ${quoted(line.slice(0, 60))} has ${cells.length} columns. ` +
        "Keep only the accounts' numbers or ids, one a line.",
    );
  });
  const named = HEADING.test(accounts[0] ?? "") ? accounts.slice(1) : accounts;
  if (named.length === 0) throw new UserError(`${fileName} names no account. List one number or id a line.`);
  return named;
}

function decoded(bytes: Uint8Array, fileName: string): string {
  const mark = Buffer.from(bytes.subarray(0, 2)).toString("hex");
  const encoding = { fffe: "utf-16le", feff: "utf-16be" }[mark] ?? "utf-8";
  const text = new TextDecoder(encoding).decode(bytes);
  if (text.includes("\0") || text.includes("\ufffd"))
    throw new UserError(`${fileName} is not UTF-8 text. Save it as UTF-8, with one account a line.`);
  return text;
}
