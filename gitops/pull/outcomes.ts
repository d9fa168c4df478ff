import path from "node:path";
import { groupBy } from "../../provider/core/lists";
import { nameIn } from "../../provider/core/pulumi";
import type { Notice } from "../../provider/core/report";
import { inSheetWords, isDifference } from "../../provider/rules";
import { whereIs, type Book, type Request, type SheetSchedule } from "../../sheets";
import { schedulesIn } from "../../sheets/book";
import { describeEdits } from "../../sheets/editing/describe";
import { rowEdits } from "../../sheets/editing/row-edits";
import { rowsText } from "../../sheets/problems";
import type { FileReading } from "../../sheets/read-file";
import { sameArguments } from "../../sheets/same-arguments";
import { asWritten, codeChanges } from "./code-changes";
import { revise } from "./revise";
import { rewriteFile, type Change } from "./rewrite-file";
import { proof, type Inspected } from "./schedule";

/** What became of one schedule that was changed in Zuora. */
export interface Outcome {
  name: string;
  /** Its file and rows. Absent if it is declared in code. */
  source?: string;
  /** `to-edit` has changes for a person to make. `left` has only reasons. */
  status: "rewritten" | "to-edit" | "left";
  changes: string[];
  remarks: string[];
}

export interface NewFile {
  path: string;
  /** As the program names it. */
  name: string;
  before: Buffer;
  after: Buffer;
}

interface Declared {
  schedule: SheetSchedule;
  file: FileReading;
  request: Request;
}

const UNAPPLIED =
  "It was changed in Zuora, and also has a change that is not applied yet. Apply or undo that, and pull again.";
const INEXPRESSIBLE =
  "No declaration was found that matches Zuora as it is. `zuora-schedules plan` shows the difference and the remedy.";
const HAS_SECRETS =
  "It has secret arguments, so its values are not printed. `zuora-schedules plan` shows what differs.";

/** Works out what to write and what to report. It reads and writes nothing. */
export function planPull(
  schedules: readonly Inspected[],
  books: readonly { request: Request; book: Book }[],
): { outcomes: Outcome[]; files: NewFile[] } {
  const all = books.flatMap(({ request, book }) =>
    book.files.flatMap((file) =>
      schedulesIn(file).map((schedule): Declared => ({ schedule, file, request })),
    ),
  );
  const byName = groupBy(all, ({ schedule }) => `${schedule.type} ${schedule.name}`);
  const outcomes: Outcome[] = [];
  const pending: (Change & Omit<Declared, "schedule"> & { outcome: Outcome })[] = [];

  for (const schedule of schedules.filter(differsInZuora)) {
    const name = nameIn(schedule.urn);
    // Under different parents, two schedules may have one name.
    const namesakes = byName.get(`${schedule.type} ${name}`) ?? [];
    const applied = namesakes.find(({ schedule: { args } }) => sameArguments(args, schedule.args));
    const declared = applied ?? namesakes[0];
    const outcome: Outcome = {
      name,
      source: declared && whereIs(declared.schedule),
      status: "left",
      changes: [],
      remarks: [],
    };
    // It was pulled before, and that is yet to be applied.
    if (declared && !applied && proof(schedule, declared.schedule.args)) continue;
    outcomes.push(outcome);
    if (declared ? !applied : schedule.isChangedInProgram) {
      outcome.remarks.push(UNAPPLIED);
      continue;
    }
    const terms = applied?.schedule.terms ?? asWritten(schedule.args);
    const revision = revise(schedule, terms);
    if (!revision || schedule.secrets.length > 0) {
      outcome.remarks.push(revision ? HAS_SECRETS : INEXPRESSIBLE);
      continue;
    }
    outcome.status = "to-edit";
    if (!revision.terms) outcome.remarks.push(`It was ${schedule.live ? "cancelled" : "deleted"} in Zuora.`);
    const remaining = revision.notices.flatMap(remainingNotice);
    outcome.remarks.push(...(applied ? remaining.map(inSheetWords) : remaining));
    if (!applied) {
      outcome.changes = codeChanges(terms, revision);
      continue;
    }
    const edits = rowEdits(applied.schedule, revision);
    outcome.changes = describeEdits(applied.schedule.sheet, edits);
    if (applied.schedule.sheet.table.dialect)
      pending.push({
        ...applied,
        schedule,
        declared: applied.schedule,
        edits,
        isRemoval: !revision.terms,
        outcome,
      });
  }

  const files = Array.from(
    groupBy(pending, ({ request, file }) => path.resolve(request.base, file.file)),
  ).flatMap(([fullPath, changes]) => {
    const { file, request } = changes[0] as (typeof changes)[number];
    const { bytes, refused } = rewriteFile(file, request.options, changes);
    for (const change of changes) {
      const reason = refused.get(change);
      if (reason === undefined) change.outcome.status = "rewritten";
      else change.outcome.remarks.push(reason);
    }
    const last = changes.findLast((change) => !refused.has(change));
    last?.outcome.remarks.push(...staleTotals(file));
    return bytes ? { path: fullPath, name: file.file, before: file.bytes, after: bytes } : [];
  });
  return { outcomes, files };
}

function differsInZuora({ report }: Inspected): boolean {
  return report.calls + report.items.length + report.fields.length > 0 || report.notices.some(isDifference);
}

function remainingNotice({ item, message, remedy }: Notice): string[] {
  return remedy === undefined
    ? []
    : [`A preview will still say: ${item?.date === undefined ? "" : `${item.date} `}${message}. ${remedy}`];
}

function staleTotals({ sheets }: FileReading): string[] {
  const rows = sheets.flatMap(({ totals, bareTotals }) =>
    totals.filter((row) => !bareTotals.some((bare) => bare.row === row)),
  );
  return rows.length === 0
    ? []
    : [`The file's totals (${rowsText(rows)}) were not changed. They are ignored, but people may read them.`];
}
