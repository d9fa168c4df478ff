import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { messageOf, UserError } from "../../provider/core/errors";
import { printableLines } from "../pulumi-failure";

export interface ChangedFile {
  /** From the repository's root. */
  path: string;
  content: Buffer;
}

async function git(cwd: string, ...args: string[]): Promise<Buffer> {
  try {
    return (await promisify(execFile)("git", args, { cwd, encoding: "buffer", maxBuffer: Infinity })).stdout;
  } catch (error) {
    throw new UserError(`Git cannot tell which files have changed: ${printableLines(messageOf(error))}`);
  }
}

/** The tracked files that were edited, as Git would store them: `.gitattributes` may change their line ends. */
export async function changedFiles(folder: string): Promise<ChangedFile[]> {
  const root = (await git(folder, "rev-parse", "--show-toplevel")).toString().trimEnd();
  const names = (await git(root, "diff", "--name-only", "--diff-filter=M", "-z", "HEAD")).toString();
  const files: ChangedFile[] = [];
  for (const path of names.split("\0").slice(0, -1)) {
    const blob = (await git(root, "hash-object", "-w", "--", path)).toString().trim();
    files.push({ path, content: await git(root, "cat-file", "blob", blob) });
  }
  return files;
}
