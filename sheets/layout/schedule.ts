import type { JsonObject } from "../../provider/core/json";
import type { ResourceType } from "../../provider/core/pulumi";
import { printable } from "../../provider/core/text";
import { shown } from "../problems";
import { declareAgreement } from "./agreements";
import { columnOf, type Field, type Layout } from "./columns";
import { Draft, type CurrencyMark } from "./draft";
import { ROW_FOR_EACH } from "./headings";
import { argumentsOf } from "./instalments";
import { declareInvoices } from "./invoices";
import { declarePayments } from "./payments";
import type { Row, Sheet } from "./sheet";
import { validate } from "./validation";

/** What a schedule's rows say. */
export interface Declaration {
  /** Its arguments, except that a quarterly or yearly agreement is still terms and not yet items. */
  terms: JsonObject;
  /** The row of each of the items or overrides in `terms`, in their order. */
  itemRows: Row[];
  /** An agreement's own row. */
  termsRow?: Row;
}

export interface SheetSchedule extends Declaration {
  name: string;
  type: ResourceType;
  layout: Layout;
  /** For the resource's class. */
  args: JsonObject;
  sheet: Sheet;
  rows: readonly Row[];
  currencyMark?: CurrencyMark;
}

const DECLARE = { payments: declarePayments, agreements: declareAgreement, invoices: declareInvoices };
const LONGEST_NAME = 255;

/** What tells a schedule's layout, in a sheet that has the headings of several. */
const MARKS: [Layout, Field[]][] = [
  ["invoices", ["orders", "runDate", "percentage"]],
  ["agreements", ["startDate", "period", "occurrences", "originalDate"]],
];

/** Reports what is wrong to the sheet. The result is then of no use. */
export function declareSchedule(sheet: Sheet, name: string, rows: readonly Row[]): SheetSchedule {
  const draft = new Draft(sheet, name, rows);
  const problemsBefore = sheet.problems.length;
  if (name === "" || name.length > LONGEST_NAME || name.includes("::") || printable(name) !== name) {
    const rule = `Use up to ${LONGEST_NAME} printable characters, without "::".`;
    sheet.report(draft.first.number, "schedule", `${shown(name)} cannot be a schedule's name. ${rule}`);
  }
  const layout = layoutOf(draft);
  const declaration = DECLARE[layout](draft);
  const schedule: SheetSchedule = {
    ...{ name, layout, sheet, rows, currencyMark: draft.currencyMark },
    type: layout === "invoices" ? "InvoiceSchedule" : "PaymentSchedule",
    ...declaration,
    args: declaration.terms,
  };
  if (validate(schedule, sheet.problems.slice(problemsBefore))) {
    const result = argumentsOf(schedule.terms);
    if ("args" in result) schedule.args = result.args;
    else {
      const override = schedule.itemRows.find(({ values }) => values.originalDate === result.date);
      const row = result.field === "originalDate" ? override : draft.rowWith(result.field);
      sheet.report((row ?? draft.first).number, result.field, result.message);
    }
  }
  return schedule;
}

function layoutOf(draft: Draft): Layout {
  const { layouts, columns } = draft.sheet.headings;
  const [first = "payments"] = layouts;
  if (layouts.length === 1) return first;
  const isMarked = ([layout, fields]: (typeof MARKS)[number]): boolean =>
    layouts.includes(layout) && fields.some((field) => draft.rowWith(field));
  const layout = MARKS.find(isMarked)?.[0] ?? first;
  const foreign = [...columns.keys()].filter(
    (field) => !columnOf(field).layouts.includes(layout) && field !== "name" && field !== "notes",
  );
  for (const row of draft.rows)
    draft.forbid(
      row,
      foreign,
      `means nothing for ${shown(draft.name)}, which has ${ROW_FOR_EACH[layout]}. Clear it.`,
    );
  return layout;
}
