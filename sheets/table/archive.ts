import { crc32, inflateRawSync } from "node:zlib";
import { MAX_ROWS, MAX_UNPACKED_BYTES, MAX_UNPACKING_RATIO, megabytes, TOO_MANY_ROWS } from "../limits";
import { unreadable } from "../problems";

/** One file of a ZIP archive, as its directory lists it. */
interface Entry {
  name: string;
  isDeflated: boolean;
  checksum: number;
  packedSize: number;
  size: number;
  offset: number;
}

const DIRECTORY_END = Buffer.from("PK\x05\x06", "latin1");
const DIRECTORY_ENTRY = 0x02014b50;
const LOCAL_HEADER = 0x04034b50;
const DEFLATED = 8;

export const DAMAGED = "is a damaged workbook. Restore it, or open it in Excel and save it again.";

/**
 * A workbook is a ZIP archive. SheetJS unpacks whatever it is given, checks no checksum, and reads a damaged
 * sheet as a shorter one. So each part is unpacked here first, within the size that it declares.
 */
export function assertSoundWorkbook(bytes: Buffer, file: string): void {
  const entries = orUndefined(() => entriesOf(bytes));
  if (!entries) throw unreadable({ file }, DAMAGED);
  const size = entries.reduce((total, entry) => total + entry.size, 0);
  if (size > Math.min(MAX_UNPACKED_BYTES, bytes.length * MAX_UNPACKING_RATIO)) {
    throw unreadable(
      { file },
      `unpacks to ${megabytes(size)}. The limit is ${MAX_UNPACKING_RATIO} times a workbook's size, and ` +
        `${megabytes(MAX_UNPACKED_BYTES)} at most. Copy the rows to a new workbook, or save them as CSV.`,
    );
  }
  if (!entries.some(({ name }) => /(^|\/)workbook[^/]*\.xml$/i.test(name)))
    throw unreadable({ file }, "is not an .xlsx workbook. Save it as an Excel workbook (.xlsx), or as CSV.");
  let rows = 0;
  for (const entry of entries) {
    const content = orUndefined(() => unpacked(bytes, entry));
    if (content?.length !== entry.size || crc32(content) !== entry.checksum)
      throw unreadable({ file }, DAMAGED);
    if (!/worksheets\/[^/]+\.xml$/i.test(entry.name)) continue;
    if (!/<\/(\w+:)?(worksheet)>\s*$|\/>\s*$/.test(content.subarray(-100).toString()))
      throw unreadable({ file }, DAMAGED);
    // One row of each sheet is its headings.
    rows += filledRowsIn(content) - 1;
    if (rows > MAX_ROWS) throw unreadable({ file }, TOO_MANY_ROWS);
  }
}

function orUndefined<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

function entriesOf(bytes: Buffer): Entry[] | undefined {
  const end = bytes.lastIndexOf(DIRECTORY_END);
  if (end < 0) return undefined;
  const entries: Entry[] = [];
  let at = bytes.readUInt32LE(end + 16);
  for (let left = bytes.readUInt16LE(end + 8); left > 0; left--) {
    if (bytes.readUInt32LE(at) !== DIRECTORY_ENTRY) return undefined;
    const extraAt = at + 46 + bytes.readUInt16LE(at + 28);
    const extraEnd = extraAt + bytes.readUInt16LE(at + 30);
    const wide = zip64Values(bytes.subarray(extraAt, extraEnd));
    const field = (offset: number): number => {
      const value = bytes.readUInt32LE(at + offset);
      return value === 0xffffffff ? (wide.shift() ?? value) : value;
    };
    entries.push({
      name: bytes.toString("utf8", at + 46, extraAt).replaceAll("\\", "/"),
      isDeflated: bytes.readUInt16LE(at + 10) === DEFLATED,
      checksum: bytes.readUInt32LE(at + 16),
      size: field(24),
      packedSize: field(20),
      offset: field(42),
    });
    at = extraEnd + bytes.readUInt16LE(at + 32);
  }
  return entries;
}

/** Programs that stream a workbook give sizes in an extra field, however small they are. */
function zip64Values(extra: Buffer): number[] {
  for (let at = 0; at + 4 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) !== 1) continue;
    const count = Math.floor(extra.readUInt16LE(at + 2) / 8);
    return Array.from({ length: count }, (_, n) => Number(extra.readBigUInt64LE(at + 4 + 8 * n)));
  }
  return [];
}

/** SheetJS goes by the header before each part, so that must agree with the directory. */
function unpacked(bytes: Buffer, { name, offset, isDeflated, packedSize, size }: Entry): Buffer | undefined {
  const nameEnd = offset + 30 + bytes.readUInt16LE(offset + 26);
  const agrees =
    bytes.readUInt32LE(offset) === LOCAL_HEADER &&
    (bytes.readUInt16LE(offset + 8) === DEFLATED) === isDeflated &&
    [0, 0xffffffff, packedSize].includes(bytes.readUInt32LE(offset + 18)) &&
    [0, 0xffffffff, size].includes(bytes.readUInt32LE(offset + 22)) &&
    bytes.toString("utf8", offset + 30, nameEnd).replaceAll("\\", "/") === name;
  if (!agrees) return undefined;
  const start = nameEnd + bytes.readUInt16LE(offset + 28);
  const packed = bytes.subarray(start, start + packedSize);
  return isDeflated && packedSize > 0 ? inflateRawSync(packed, { maxOutputLength: size + 1 }) : packed;
}

/** A row that is only formatted has no cell with an end tag. */
function filledRowsIn(xml: Buffer): number {
  let count = 0;
  for (let at = xml.indexOf("</c>"); at >= 0; at = xml.indexOf("</c>", at)) {
    count++;
    at = xml.indexOf("</row>", at);
    if (at < 0) break;
  }
  return count;
}
