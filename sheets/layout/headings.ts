import { groupBy } from "../../provider/core/lists";
import { columnLetters, joined, shown, type Problem } from "../problems";
import { displayed, isEmptyRow, type Cells, type Table } from "../table/table";
import { brokenIn } from "../values/text";
import { ACCOUNTS, columnOf, headingOf, type Field, type Layout } from "./columns";
import type { HeadingNames, Meaning } from "./heading-names";

export interface Headings {
  row: number;
  /** Each heading as the sheet has it. */
  texts: string[];
  /** The columns that are read. */
  columns: Map<Field, number>;
  /** The unit that a heading gives its whole column. */
  units: Map<Field, string>;
  /** A sheet may have the headings of several. */
  layouts: Layout[];
  /** The columns that have a heading and are not read. */
  ignored: number[];
  /** Those among them that would stop a payment in another layout, so that a value there must not pass. */
  misplaced: Map<Field, number>;
  problems: Problem[];
}

/** How many filled rows may come before the headings. */
const TITLE_ROWS = 100;

const TERMS: Field[] = ["startDate", "period", "occurrences"];

/** Each layout needs one field of every group. */
const NEEDS: Record<Layout, (readonly Field[])[]> = {
  payments: [ACCOUNTS, ["scheduledDate"], ["amount", "item:amount"]],
  agreements: [ACCOUNTS, ["startDate"], ["period"], ["occurrences"], ["amount", "totalAmount"]],
  invoices: [ACCOUNTS, ["orders"], ["runDate"], ["amount", "percentage"]],
};
const LAYOUTS = Object.keys(NEEDS) as Layout[];
const CORE = new Set<Field>(["schedule", ...Object.values(NEEDS).flat(2)]);

export const ROW_FOR_EACH: Record<Layout, string> = {
  payments: "one row for each payment",
  agreements: "one row for each agreement",
  invoices: "one row for each invoice",
};

const SET_ASIDE = "To keep the column for people only, put its heading in (brackets).";

/** How many of the headings that make a layout are in a row. */
export function headingScore(cells: Cells, names: HeadingNames): number {
  const fields = cells.flatMap((cell) => {
    const meaning = typeof cell === "string" ? names.meaningOf(displayed(cell)) : undefined;
    return meaning && !meaning.isVague && CORE.has(meaning.field) ? meaning.field : [];
  });
  return new Set(fields).size;
}

/** Nothing for a table that has no two of the main headings in one row. */
export function findHeadings(table: Table, names: HeadingNames): Headings | undefined {
  let best: Headings | undefined;
  let [bestScore, seen] = [1, 0];
  for (const [index, cells = []] of table.rows.entries()) {
    if (isEmptyRow(cells)) continue;
    if (++seen > TITLE_ROWS) break;
    const score = headingScore(cells, names);
    if (score <= bestScore) continue;
    [best, bestScore] = [headingsIn(table, index + 1, names), score];
    if (best.layouts.length > 0) break;
  }
  return best;
}

function headingsIn(table: Table, row: number, names: HeadingNames): Headings {
  const cells = table.rows[row - 1] ?? [];
  const texts = Array.from(cells, displayed);
  const problems: Problem[] = [];
  const report = (column: number | undefined, message: string): void =>
    void problems.push({ file: table.file, sheet: table.sheet, row, column, message });

  const found = texts.flatMap((text, column) => {
    const meaning = names.meaningOf(text);
    return meaning ? { ...meaning, column } : [];
  });
  const claimed = new Set(found.flatMap(({ field, isVague }) => (isVague ? [] : field)));
  // Beside "Account number", "Account" is the customer's name.
  const candidates = found.filter(({ field, isVague }) =>
    field === "account"
      ? !claimed.has("accountNumber") && !claimed.has("accountId")
      : !(isVague && claimed.has(field)),
  );
  const fields = new Set(candidates.map(({ field }) => field));
  const lacking = (layout: Layout): (readonly Field[])[] =>
    NEEDS[layout].filter((group) => !group.some((field) => fields.has(field)));
  const intended = intendedLayouts(fields, texts, lacking);
  const isRead = ({ field, isVague }: Meaning): boolean =>
    columnOf(field).layouts.some((layout) => intended.includes(layout)) &&
    // Beside payments, "Total" may be a running total.
    !(isVague && field === "totalAmount" && !intended.includes("agreements"));
  const read = candidates.filter(isRead);

  for (const [first, ...others] of groupBy(read, ({ field }) => field).values()) {
    for (const { column, field } of others) {
      const twin = `${shown(texts[first?.column ?? 0] ?? "")} in column ${columnLetters(first?.column ?? 0)}`;
      report(
        column,
        `${shown(texts[column] ?? "")} and ${twin} both mean ${headingOf(field)}. Remove one. ${SET_ASIDE}`,
      );
    }
  }

  const columns = new Map(read.map(({ field, column }) => [field, column]));
  const used = new Set(read.map(({ column }) => column));
  const ignored = texts.flatMap((text, column) => (text === "" || used.has(column) ? [] : column));
  const misspelt = new Set<Field>();
  for (const column of ignored) {
    const text = texts[column] ?? "";
    const broken = brokenIn(cells[column] ?? "");
    if (broken) report(column, `the heading ${broken.message}`);
    if (names.isSetAside(text) || names.meaningOf(text)) continue;
    const field = names.fieldsResembling(text).find((one) => isRead({ field: one }) && !columns.has(one));
    if (field === undefined) continue;
    misspelt.add(field);
    report(
      column,
      `the heading ${shown(text)} looks like ${shown(headingOf(field))}. Correct it. ${SET_ASIDE}`,
    );
  }

  for (const layout of intended) {
    const missing = lacking(layout).filter((group) => !group.some((field) => misspelt.has(field)));
    if (missing.length > 0) report(undefined, lackingMessage(layout, missing, intended.length > 1));
  }
  return {
    row,
    texts,
    columns,
    units: new Map(read.flatMap(({ field, unit }) => (unit === undefined ? [] : [[field, unit]]))),
    layouts: intended.every((layout) => lacking(layout).length === 0) ? intended : [],
    ignored,
    misplaced: new Map(
      candidates
        .filter((one) => !isRead(one) && ["skip", "originalDate", "paused"].includes(one.field))
        .map(({ field, column }) => [field, column]),
    ),
    problems,
  };
}

/** A layout that is only begun counts too. Otherwise twelve instalments with a lost heading would be one payment. */
function intendedLayouts(
  fields: Set<Field>,
  texts: string[],
  lacking: (layout: Layout) => (readonly Field[])[],
): Layout[] {
  const isBegun: Record<Layout, boolean> = {
    payments: lacking("payments").length === 0,
    agreements: TERMS.filter((field) => fields.has(field)).length >= 2,
    invoices: fields.has("orders") && (fields.has("runDate") || texts.some((text) => /^orders$/i.test(text))),
  };
  const begun = LAYOUTS.filter((layout) => isBegun[layout]);
  if (begun.length > 0) return begun;
  const share = (layout: Layout): number => 1 - lacking(layout).length / NEEDS[layout].length;
  return LAYOUTS.toSorted((a, b) => share(b) - share(a)).slice(0, 1);
}

function lackingMessage(layout: Layout, missing: (readonly Field[])[], isOneOfSeveral: boolean): string {
  const names = missing.map(([field = "amount"]) =>
    shown(headingOf(field === "accountNumber" ? "account" : field)),
  );
  const fact = `the headings lack ${joined(names)}, which a sheet with ${ROW_FOR_EACH[layout]} needs.`;
  const cure = "Add or rename the column, or map your own heading with the columns option.";
  return isOneOfSeveral
    ? `${fact} ${cure} If that layout is not meant, put its other headings in (brackets).`
    : `${fact} ${cure}`;
}

export const NO_HEADINGS =
  'has no row of headings. It needs "Schedule", "Account", "Date" and "Amount", or those of another layout. ' +
  "Other names can be mapped with the columns option.";
