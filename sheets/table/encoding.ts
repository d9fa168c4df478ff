import { isUtf8 } from "node:buffer";
import { unreadable } from "../problems";

export interface Decoded {
  /** Without its byte-order mark. */
  text: string;
  encoding: string;
  mark: Buffer;
}

/** The longer marks come first, since UTF-32's begins with UTF-16's. */
const MARKS = Object.entries({
  "UTF-32LE": "fffe0000",
  "UTF-32BE": "0000feff",
  "UTF-8": "efbbbf",
  "UTF-16LE": "fffe",
  "UTF-16BE": "feff",
}).map(([encoding, hex]) => ({ encoding, mark: Buffer.from(hex, "hex") }));

const SAVE_AS = 'Open it in Excel, and save it as "CSV UTF-8" or as a workbook (.xlsx).';

/** UTF-8's accented letters, dashes and euro sign, as Windows-1252 reads them. */
const UTF8_AS_1252 = /[\xc2\xc3][\x80-\xbf]|\xe2[\x80\x82][\x80-\xbf]/;
/** Western words have few accents in a row. Cyrillic, Greek and East Asian code pages have nothing else. */
const OTHER_SCRIPT = /[\x80-\x9f\xa1-\xff]{5}/;
// eslint-disable-next-line no-control-regex
const NOT_TEXT = /[\0-\x08\x0e-\x19\ufffd]/;

function iconv(): typeof import("iconv-lite") {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  return require("iconv-lite") as typeof import("iconv-lite");
}

export function decode(bytes: Buffer, file: string): Decoded {
  const { encoding, mark } = MARKS.find((one) => bytes.subarray(0, one.mark.length).equals(one.mark)) ?? {
    encoding: unmarkedEncoding(bytes, file),
    mark: Buffer.alloc(0),
  };
  const body = bytes.subarray(mark.length);
  const text = encoding === "UTF-8" ? body.toString() : iconv().decode(body, encoding, { stripBOM: false });
  const fault = NOT_TEXT.exec(text);
  if (fault) {
    const line = text.slice(0, fault.index).split(/\r\n|\r|\n/).length;
    throw unreadable({ file }, `is damaged, or is not ${encoding} text, from line ${line}. ${SAVE_AS}`);
  }
  if (encoding.startsWith("UTF-16") && body.length % 2 === 1)
    throw unreadable({ file }, "is cut off in the middle of a character. Save or copy it again.");
  return { text, encoding, mark };
}

export function encode({ text, encoding, mark }: Decoded): Buffer {
  return Buffer.concat([mark, iconv().encode(text, encoding, { addBOM: false })]);
}

function unmarkedEncoding(bytes: Buffer, file: string): string {
  if (bytes.length >= 4 && bytes[1] === 0 && bytes[3] === 0) return "UTF-16LE";
  if (bytes.length >= 4 && bytes[0] === 0 && bytes[2] === 0) return "UTF-16BE";
  if (isUtf8(bytes)) return "UTF-8";
  const raw = bytes.toString("latin1");
  // Read as Windows-1252, such a file would change schedules' names, and so cancel them.
  if (UTF8_AS_1252.test(raw))
    throw unreadable({ file }, `mixes UTF-8 with another encoding. Check its accented letters. ${SAVE_AS}`);
  if (OTHER_SCRIPT.test(raw))
    throw unreadable({ file }, `is neither Unicode nor Windows-1252 (Western European) text. ${SAVE_AS}`);
  return "Windows-1252";
}
