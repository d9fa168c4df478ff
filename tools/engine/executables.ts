import { accessSync, constants, statSync } from "node:fs";
import path from "node:path";

const SUFFIXES = process.platform === "win32" ? [".exe", ".cmd"] : [""];

function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

export function pathDirectories(): string[] {
  return (process.env.PATH ?? "").split(path.delimiter).filter((directory) => directory !== "");
}

export function findExecutable(name: string, directories: string[] = pathDirectories()): string | undefined {
  return directories
    .flatMap((directory) => SUFFIXES.map((suffix) => path.resolve(directory, name + suffix)))
    .find(isExecutable);
}
