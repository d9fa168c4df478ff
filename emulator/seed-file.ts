import { readFileSync } from "node:fs";
import type { Seed } from "./tenant/seed";

const READ_FAILURES: Partial<Record<string, string>> = {
  ENOENT: "does not exist",
  EISDIR: "is a folder",
  EACCES: "may not be read",
};

/** Reads a seed as JSON. Its contents are checked when the emulator starts. */
export function readSeedFile(path: string): Seed {
  const text = decode(read(path), path);
  if (text.trim() === "") throw new Error(`The seed file ${path} is empty. For an empty tenant, write {}.`);
  try {
    const seed: unknown = JSON.parse(text);
    if (typeof seed === "object" && seed !== null) return seed;
  } catch (cause) {
    throw new Error(`The seed file ${path} is not JSON: ${describeSyntaxError(cause as Error, text)}.`, {
      cause,
    });
  }
  throw new Error(`The seed file ${path} must hold a JSON object.`);
}

function read(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (cause) {
    const { code = "", message } = cause as NodeJS.ErrnoException;
    throw new Error(`The seed file ${path} ${READ_FAILURES[code] ?? `cannot be read: ${message}`}.`, {
      cause,
    });
  }
}

function decode(bytes: Buffer, path: string): string {
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch (cause) {
    throw new Error(`The seed file ${path} is neither UTF-8 nor UTF-16. Save it as UTF-8.`, { cause });
  }
}

/** JSON starts with an ASCII character, so a zero byte gives UTF-16 away even with no byte-order mark. */
function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || first === 0) return "utf-16be";
  return "utf-8";
}

function describeSyntaxError({ message }: Error, text: string): string {
  const lineAt = (_: string, position: string): string =>
    `on line ${text.slice(0, Number(position)).split("\n").length}`;
  return message.replace(/(?:in JSON )?at position (\d+).*$/, lineAt).replace(/\s+/g, " ");
}
