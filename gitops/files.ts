import { randomUUID } from "node:crypto";
import { constants } from "node:fs";
import { access, realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import path from "node:path";
import { messageOf, UserError } from "../provider/core/errors";
import { printable, quoted } from "../provider/core/text";

const CAUSES: Partial<Record<string, string>> = {
  ENOENT: "there is no such file or folder. Check the path",
  ENOTDIR: "part of its path is not a folder. Check the path",
  EISDIR: "it is a folder. Name a file",
  EACCES: "permission is denied. Check who owns it",
  EROFS: "the file system is read-only. Choose another folder",
  ENOSPC: "the disk is full. Make room",
};

export function fileError(verb: "read" | "write", file: string, error: unknown): UserError {
  const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ""] ?? printable(messageOf(error));
  return new UserError(`Cannot ${verb} ${quoted(file)}: ${cause}.`);
}

/** Fails now on a path that would otherwise fail after minutes of planning, or after an apply. */
export async function assertWritable(file: string): Promise<void> {
  const existing = await stat(file).catch(() => undefined);
  if (existing?.isDirectory()) throw fileError("write", file, { code: "EISDIR" });
  const needed = existing && !existing.isFile() ? file : path.dirname(file) + path.sep;
  await access(needed, constants.W_OK).catch((error: unknown) => {
    throw fileError("write", file, error);
  });
}

/** A reader sees the old file or the new one, never half of one. */
export async function writeAtomically(file: string, content: string | Uint8Array): Promise<void> {
  const existing = await stat(file).catch(() => undefined);
  const target = existing?.isFile() ? await realpath(file) : file;
  const draft = path.join(path.dirname(target), `.${randomUUID()}.tmp`);
  try {
    // Renaming would put a file in the place of a pipe or a device.
    if (existing && !existing.isFile()) await writeFile(target, content);
    else {
      await writeFile(draft, content, { flag: "wx", flush: true, mode: existing?.mode });
      await rename(draft, target);
    }
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    throw fileError("write", file, error);
  }
}
