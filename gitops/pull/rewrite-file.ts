import type { SheetOptions, SheetSchedule } from "../../sheets";
import { schedulesIn } from "../../sheets/book";
import { rewrite } from "../../sheets/editing/rewrite";
import type { RowEdit } from "../../sheets/editing/row-edits";
import { problemText } from "../../sheets/problems";
import { readFile, type FileReading, type SheetReading } from "../../sheets/read-file";
import { sameArguments } from "../../sheets/same-arguments";
import { proof, type Inspected } from "./schedule";

/** The edits to one schedule's rows. */
export interface Change {
  schedule: Inspected;
  declared: SheetSchedule;
  edits: RowEdit[];
  isRemoval: boolean;
}

export interface Rewritten {
  /** Absent if no change could be made. */
  bytes?: Buffer;
  /** The changes that were not made, each with the reason. */
  refused: Map<Change, string>;
}

/**
 * Makes as many of the changes to a CSV file as can be proved. The new bytes are read as the program will read
 * them: each changed schedule must pass the planner, and every other must be as it was.
 */
export function rewriteFile(file: FileReading, options: SheetOptions, changes: readonly Change[]): Rewritten {
  const result: Rewritten = { refused: new Map() };
  const accepted: Change[] = [];
  const plain = new Set<RowEdit>();
  const attempt = (more: readonly Change[]): string | undefined => {
    const all = [...accepted, ...more];
    if (all.filter(({ isRemoval }) => isRemoval).length === schedulesIn(file).length)
      return "It is the file's last schedule, and a file with no rows is an error. Delete the file, and its path if the program names it.";
    const edits = all.flatMap((change) => change.edits);
    const bytes = rewrite(file.bytes, file.sheets[0] as SheetReading, edits, plain);
    const fault = faultIn(
      readFile(file.file, () => bytes, options),
      file,
      all,
    );
    if (fault !== undefined) return fault;
    accepted.push(...more);
    result.bytes = bytes;
    return undefined;
  };
  // Halving finds the few changes that fail without reading the file once for each of the rest.
  const make = (some: readonly Change[]): void => {
    const [first] = some;
    if (!first || attempt(some) === undefined) return;
    if (some.length > 1) {
      make(some.slice(0, some.length >> 1));
      make(some.slice(some.length >> 1));
      return;
    }
    for (const edit of first.edits) plain.add(edit);
    const fault = attempt(some);
    if (fault !== undefined) result.refused.set(first, fault);
  };
  make(changes);
  return result;
}

function faultIn(after: FileReading, before: FileReading, changes: readonly Change[]): string | undefined {
  const [problem] = after.problems;
  if (problem) return `After that edit the file could not be read: ${problemText(problem)}`;
  const read = new Map(schedulesIn(after).map(({ name, args }) => [name, args]));
  const changed = new Map(changes.map((change) => [change.declared, change]));
  const kept = schedulesIn(before).filter((declared) => !changed.get(declared)?.isRemoval);
  const isRight = (declared: SheetSchedule): boolean => {
    const [args, change] = [read.get(declared.name), changed.get(declared)];
    return (
      args !== undefined &&
      (change ? proof(change.schedule, args) !== undefined : sameArguments(args, declared.args))
    );
  };
  return read.size === kept.length && kept.every(isRight)
    ? undefined
    : "The file cannot say this in its present columns and encoding, so check the result with a plan.";
}
