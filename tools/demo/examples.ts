import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { compileFunction } from "node:vm";
import ts from "typescript";

export const EXAMPLES = [
  "arrears-plan",
  "monthly-instalments",
  "milestone-invoicing",
  "from-data",
  "from-sheet",
] as const;

export const EXAMPLES_FOLDER = path.join(__dirname, "..", "..", "examples");

export type Example = (typeof EXAMPLES)[number];

/** One line of an example, and the lines that take its place. */
export interface Edit {
  example: Example;
  why: string;
  line: string;
  replacement: string[];
}

/**
 * Runs every example's own file as one inline program, and returns their exports. Edits are made in memory.
 * `require` would not do, since it runs a file only once. `sheetFolder` is where from-sheet finds its sheets.
 */
export function runExamples(
  edits: readonly Edit[] = [],
  sheetFolder: string = path.join(EXAMPLES_FOLDER, "from-sheet"),
): Record<string, object> {
  const original = process.cwd();
  process.chdir(sheetFolder);
  try {
    return Object.fromEntries(EXAMPLES.map((example) => [example, runExample(example, edits)]));
  } finally {
    process.chdir(original);
  }
}

function runExample(example: Example, edits: readonly Edit[]): object {
  const filename = path.join(EXAMPLES_FOLDER, example, "index.ts");
  const source = edits
    .filter((edit) => edit.example === example)
    .reduce(edited, readFileSync(filename, "utf8"));
  const code = ts.transpile(source, { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022 });
  const exported = {};
  compileFunction(code, ["exports", "require"], { filename }).call(
    undefined,
    exported,
    createRequire(filename),
  );
  return exported;
}

function edited(source: string, { example, line, replacement }: Edit): string {
  if (!source.includes(line)) throw new Error(`examples/${example}/index.ts no longer has the line ${line}`);
  return source.replace(line, () => replacement.join("\n"));
}
