import { shown } from "../problems";
import { displayed, tidy, type Cell } from "../table/table";
import { CellError } from "./cell-error";

/** How a CSV file holds a formula that failed, in English, German, French and Spanish. */
const ERROR_VALUE =
  /^(#(REF!|N\/A|VALUE!|DIV\/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!|ERROR!|BEZUG!|WERT!|NV|VALEUR!|NOM\?|¡\w+!|#{2,})|Err:\d{3})$/;
const SCIENTIFIC = /^\d([.,]\d+)?E\+\d+$/i;
/** What Excel would run as a formula, or turn into another number, when it opens a CSV file. */
const CHANGED_BY_EXCEL = /^[=+\-@;\t\r]|^(0\d+|\d{12,}|\d+e\d+)$/i;
/** What this reader would tidy, refuse or not take as text. */
const NOT_PLAIN =
  /^([\d.,]+e\+\d+|true|false|#.*|Err:\d+|=".*")$|^\s|\s$|[\u00a0\u2000-\u200f\u202a-\u202f\u2060\u3000\ufeff]|\r/is;

function needsApostrophe(text: string, isCsv: boolean): boolean {
  const bare = text.replace(/^'+/, "");
  return NOT_PLAIN.test(bare) || ((isCsv || bare !== text) && CHANGED_BY_EXCEL.test(bare));
}

/** An apostrophe first keeps text as it is: Excel runs no formula, and this reader takes the rest literally. */
export function escaped(text: string, isCsv: boolean): string {
  return needsApostrophe(text, isCsv) ? `'${text}` : text;
}

function literalIn(cell: string): string | undefined {
  if (cell.startsWith("'") && needsApostrophe(cell, true)) return cell.slice(1);
  return cell.startsWith('="') ? /^="([^"]*)"$/.exec(cell)?.[1] : undefined;
}

/** Why no column could take this cell. */
export function brokenIn(cell: Cell): CellError | undefined {
  if (typeof cell === "string") {
    return ERROR_VALUE.test(cell)
      ? new CellError(`shows ${cell}. Correct the formula or widen the column, or type the value.`)
      : undefined;
  }
  return cell.kind === "broken" ? new CellError(cell.problem) : undefined;
}

export function readText(cell: Cell): string | CellError {
  if (typeof cell === "string") return literalIn(cell) ?? tidy(cell).replace(/\r\n?/g, "\n");
  if (cell.kind !== "number") return displayed(cell);
  // Programs that write formulas without working them out save 0.
  if (cell.isFormula && cell.value === 0)
    return new CellError("is a formula whose saved value is 0. Recalculate and save, or type the value.");
  if (Math.abs(cell.value) >= 1e15) return destroyed(cell.value.toExponential(2).toUpperCase());
  return /^0+$/.test(cell.format) ? displayed(cell).padStart(cell.format.length, "0") : displayed(cell);
}

/** A name, or an id or a number in Zuora. */
export function readIdentifier(cell: Cell): string | CellError {
  if (typeof cell !== "string" && cell.kind === "date")
    return new CellError(`has been turned into the date ${cell.text}. Format it as Text and type it again.`);
  if (typeof cell === "string" && SCIENTIFIC.test(cell)) return destroyed(cell);
  const text = readText(cell);
  if (text instanceof CellError) return text;
  if (text.includes("\n")) return new CellError(`${shown(text)} has a line break in it. Remove that.`);
  // An accent may be one character or two, and the two look the same.
  return text.normalize();
}

function destroyed(text: string): CellError {
  return new CellError(
    `${shown(text)} is what Excel makes of a long id, and its digits are lost. Format the column as Text, and paste the id again.`,
  );
}

const YES = /^(true|yes|y|x|1|wahr|ja|vrai|oui|✓)$/i;
const NO = /^(false|no|n|0|falsch|nein|faux|non)$/i;

export function flagIn(cell: Cell): boolean | undefined {
  const text = displayed(cell);
  return YES.test(text) || (NO.test(text) ? false : undefined);
}

export function readFlag(cell: Cell): boolean | CellError {
  return (
    flagIn(cell) ?? new CellError(`${shown(displayed(cell))} is neither yes nor no. Write one of those.`)
  );
}

export function readList(cell: Cell): string[] | CellError {
  const text = typeof cell === "string" ? readText(cell) : readIdentifier(cell);
  if (text instanceof CellError) return text;
  if (typeof cell === "string" && SCIENTIFIC.test(cell)) return destroyed(cell);
  return text
    .split(/[,;|\n]/)
    .map(tidy)
    .filter((entry) => entry !== "");
}

/** Text, so that a CSV file and a workbook give the same value. Only TRUE and FALSE are not. */
export function readCustomField(cell: Cell): string | boolean | CellError {
  if (typeof cell === "string" && /^(true|false)$/i.test(cell)) return /^t/i.test(cell);
  if (typeof cell === "string" && SCIENTIFIC.test(cell)) return destroyed(cell);
  return readText(cell);
}
