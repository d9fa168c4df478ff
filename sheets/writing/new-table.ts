import type { JsonObject } from "../../provider/core/json";
import { COLUMNS, columnOf, headingOf, isCustomField, type Field, type Layout } from "../layout/columns";
import { cellText, csvField, PLAIN_STYLE } from "./cell-text";
import { layoutFor, rowsFor, type Values } from "./rows";

export interface Entry {
  name: string;
  args: JsonObject;
  /** For every row. It is the account's, where an amount has more decimals than a sheet takes without one. */
  currency?: string;
}

export interface NewTable {
  columns: { field: Field; heading: string }[];
  rows: Values[];
}

/** The columns that make a layout, and that someone will want next, though no row has a value for them yet. */
const ALWAYS: Record<Layout, Field[]> = {
  payments: [],
  agreements: ["skip", "originalDate", "scheduledDate", "amount"],
  invoices: ["runDate"],
};

export function tableFor(entries: readonly Entry[]): NewTable {
  const layouts = new Set(entries.map(({ args }) => layoutFor(args)));
  let rows = entries.flatMap(({ name, args, currency }) =>
    rowsFor(name, args).map((row): Values => (currency === undefined ? row : { currency, ...row })),
  );
  // Beside "Account number", "Account" would be ignored.
  if (rows.some((row) => "accountNumber" in row))
    rows = rows.map(({ account, ...row }) => ({ accountNumber: account, ...row }));
  const used = new Set([...layouts].flatMap((layout) => ALWAYS[layout]));
  for (const row of rows) for (const field of Object.keys(row)) used.add(field as Field);
  const fields = [
    ...(Object.keys(COLUMNS) as Field[]).filter((field) => used.has(field)),
    ...[...used].filter(isCustomField).sort(),
  ];
  const headingFor = (field: Field): string =>
    field === "scheduledDate" && !layouts.has("payments") ? "New date" : headingOf(field);
  return { columns: fields.map((field) => ({ field, heading: headingFor(field) })), rows };
}

/** With a byte-order mark, without which Excel takes UTF-8 for the computer's own code page. */
export function csvBytes({ columns, rows }: NewTable): Buffer {
  const lines = [
    columns.map(({ heading }) => heading),
    ...rows.map((row) => columns.map(({ field }) => cellText(row[field], columnOf(field).type, PLAIN_STYLE))),
  ];
  return Buffer.from(
    `\ufeff${lines.map((cells) => `${cells.map((text) => csvField(text, ",")).join(",")}\r\n`).join("")}`,
  );
}
