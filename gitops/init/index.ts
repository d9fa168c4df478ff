import { lstat, mkdir, writeFile } from "node:fs/promises";
import path from "node:path";
import { UserError } from "../../provider/core/errors";
import { quoted } from "../../provider/core/text";
import { fileError } from "../files";
import { PACKAGE_NAME, repositoryFiles } from "./repository";
import { ownTarball } from "./tarball";

const TARBALL = `vendor/${PACKAGE_NAME}.tgz`;

export interface InitOptions {
  /** What package.json depends on. By default, a copy of this package that is kept in the repository. */
  dependency?: string;
  samples?: boolean;
}

/** Writes a repository of schedules, or nothing if one of its files is already there. Returns the files' names. */
export async function init(folder: string, { dependency, samples = false }: InitOptions): Promise<string[]> {
  const files = await repositoryFiles(dependency ?? `file:${TARBALL}`, samples);
  const names = [...files.keys(), ...(dependency === undefined ? [TARBALL] : [])].sort();
  await assertAllAbsent(folder, names);
  if (dependency === undefined) files.set(TARBALL, await ownTarball());
  for (const [name, content] of files) {
    const file = path.join(folder, name);
    try {
      await mkdir(path.dirname(file), { recursive: true });
      await writeFile(file, content, { flag: "wx" });
    } catch (error) {
      throw fileError("write", file, error);
    }
  }
  return names;
}

async function assertAllAbsent(folder: string, names: readonly string[]): Promise<void> {
  const present: string[] = [];
  for (const name of names) {
    const file = path.join(folder, name);
    await lstat(file).then(
      () => present.push(name),
      (error: unknown) => {
        if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw fileError("write", file, error);
      },
    );
  }
  if (present.length > 0) {
    throw new UserError(
      `${quoted(folder)} already has ${present.join(", ")}, so nothing was written. Name a new or empty folder.`,
    );
  }
}
