import { MAX_FILE_BYTES, TOO_LARGE } from "../limits";
import { unreadable } from "../problems";
import { assertSoundWorkbook, DAMAGED } from "./archive";
import { readDelimited, type HeadingScore } from "./delimited";
import type { Table } from "./table";

const ZIP = "504b0304";
/** Both the old .xls format and a workbook with a password begin so. */
const COMPOUND_FILE = "d0cf11e0";

/** The one reader of tables. It goes by what a file holds, since extensions are often wrong. */
export function readTables(bytes: Buffer, file: string, score: HeadingScore): Table[] {
  if (bytes.length > MAX_FILE_BYTES) throw unreadable({ file }, TOO_LARGE);
  const signature = bytes.toString("hex", 0, 4);
  if (signature === ZIP) {
    assertSoundWorkbook(bytes, file);
    // SheetJS takes a quarter of a second to load, which a CSV file should not wait for.
    // eslint-disable-next-line @typescript-eslint/no-require-imports
    return (require("./workbook") as typeof import("./workbook.js")).readWorkbook(bytes, file);
  }
  if (signature === COMPOUND_FILE) {
    throw unreadable(
      { file },
      "is an old Excel workbook (.xls), or has a password. Save it as an .xlsx workbook with no password.",
    );
  }
  if (bytes.toString("latin1", 0, 24) === "version https://git-lfs.")
    throw unreadable({ file }, "is only a Git LFS pointer. Run `git lfs pull` to fetch the file.");
  if (/\.xlsx$/i.test(file) && bytes.length > 0) throw unreadable({ file }, DAMAGED);
  return [readDelimited(bytes, file, score)];
}
