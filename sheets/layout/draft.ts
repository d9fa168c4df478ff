import { stableJson, type Json, type JsonObject } from "../../provider/core/json";
import { decimalsOf, fixed, precisionProblem } from "../../provider/core/money";
import { shown } from "../problems";
import { displayed } from "../table/table";
import { currenciesMeantBy } from "../values/currencies";
import { ACCOUNTS, isCustomField, type Field } from "./columns";
import type { Row, Sheet } from "./sheet";

/** A symbol or code on a schedule that declares no currency. Only the account can say whether it is right. */
export interface CurrencyMark {
  written: string;
  row: number;
  field: Field;
  codes: readonly string[];
}

/** Drops what is absent or could not be read. */
export function present(values: JsonObject): JsonObject {
  const kept: JsonObject = {};
  for (const name in values)
    if (values[name] !== undefined && values[name] !== null) kept[name] = values[name];
  return kept;
}

export function isZuoraId(text: string): boolean {
  return /^[\da-f]{32}$/.test(text);
}

/** The rows of one schedule, while its arguments are gathered from them. */
export class Draft {
  currencyMark?: CurrencyMark;
  readonly first: Row;

  constructor(
    readonly sheet: Sheet,
    readonly name: string,
    readonly rows: readonly Row[],
  ) {
    this.first = rows[0] ?? { number: 0, values: {} };
  }

  /** The first row that has a value. */
  rowWith(field: Field): Row | undefined {
    return this.sheet.has(field) ? this.rows.find(({ values }) => values[field] !== undefined) : undefined;
  }

  /** A value of the whole schedule. It may be on any of its rows, and on several if they agree. */
  shared(
    field: Field,
    cure: string = "Make them agree, or give this row a schedule name of its own.",
  ): Json | undefined {
    if (!this.sheet.has(field)) return undefined;
    let source: Row | undefined;
    for (const row of this.rows) {
      const value = row.values[field];
      if (value === undefined || value === null) continue;
      source ??= row;
      if (isSame(value, source.values[field])) continue;
      const [here, there] = [row, source].map(({ number }) =>
        shown(displayed(this.sheet.cell(number, field))),
      );
      const fact = `is ${here ?? ""}, but row ${source.number} of ${shown(this.name)} has ${there ?? ""}.`;
      this.sheet.report(row.number, field, `${fact} ${cure}`);
    }
    return source?.values[field];
  }

  sharedValues(fields: readonly Field[]): JsonObject {
    return present(Object.fromEntries(fields.map((field) => [field, this.shared(field)])));
  }

  /** Reports a cell that is blank. */
  required(row: Row, field: Field, cure: string): Json | undefined {
    if (row.values[field] === undefined) this.sheet.report(row.number, field, `is empty. ${cure}`);
    return row.values[field];
  }

  /** Reports each of the cells that is filled. */
  forbid(row: Row, fields: readonly Field[], message: string): void {
    for (const field of fields) {
      if ((row.values[field] ?? false) !== false) this.sheet.report(row.number, field, message);
    }
  }

  /** The account, and whether it is an id. */
  account(): { key?: Json; isId: boolean } {
    const fields = ACCOUNTS.filter((field) => this.sheet.has(field));
    const [found] = fields
      .map((field) => ({ field, key: this.shared(field) }))
      .filter(({ key }) => key !== undefined);
    if (!fields.some((field) => this.rowWith(field)))
      this.sheet.report(this.first.number, fields[0], "is empty. Write the account's number.");
    return {
      key: found?.key,
      isId: found?.field !== "accountNumber" && isZuoraId((found?.key ?? "") as string),
    };
  }

  /** The dates that any row lists. "Yes" stands for the row's own. */
  dates(field: Field, ownDate: (row: Row) => Json | undefined): string[] | undefined {
    if (!this.sheet.has(field)) return undefined;
    const dates = this.rows.flatMap((row) => {
      const value = row.values[field];
      if (value !== true) return Array.isArray(value) ? value : [];
      if (ownDate(row) === undefined)
        this.sheet.report(row.number, field, "says yes, but not to which date. Write the dates themselves.");
      return ownDate(row) ?? [];
    });
    return dates.length === 0 ? undefined : [...new Set(dates as string[])].sort();
  }

  scheduleCustomFields(): JsonObject | undefined {
    return this.customFields("", (field) =>
      this.shared(field, `Make them agree. If it is each item's own field, head the column "Item ${field}".`),
    );
  }

  itemCustomFields(row: Row): JsonObject | undefined {
    return this.customFields("item:", (field) => row.values[field]);
  }

  private customFields(
    prefix: "" | "item:",
    valueOf: (field: Field) => Json | undefined,
  ): JsonObject | undefined {
    let fields: JsonObject | undefined;
    for (const field of this.sheet.headings.columns.keys()) {
      if (!isCustomField(field) || field.startsWith("item:") !== (prefix !== "")) continue;
      const value = valueOf(field) ?? undefined;
      if (value !== undefined) (fields ??= {})[field.slice(prefix.length)] = value;
    }
    return fields;
  }

  /** An amount, checked against the currency that its row declares, if it does. */
  amount(row: Row | undefined, field: Field, currency: Json | undefined): string | undefined {
    const value = row?.values[field];
    if (!row || typeof value !== "string") return undefined;
    const code = typeof currency === "string" ? currency : undefined;
    const unit = row.units?.[field];
    if (unit !== undefined)
      this.checkUnit({ written: unit, row: row.number, field, codes: currenciesMeantBy(unit) ?? [] }, code);
    if (precisionProblem(value, code ?? "USD") === undefined) return fixed(value, code ?? "USD");
    const fact =
      code === undefined || decimalsOf(code) === 2
        ? "is not a whole number of cents"
        : `has more decimals than ${code}, which has ${decimalsOf(code) || "none"}`;
    const other =
      code === undefined && /\.\d{3,4}$/.test(value)
        ? " If its currency has that many decimals, add a Currency column."
        : "";
    this.sheet.report(
      row.number,
      field,
      `${value} ${fact}, and money is never rounded for you. Write the exact amount, or use ROUND in the formula.${other}`,
    );
    return undefined;
  }

  checkUnit(mark: CurrencyMark, currency: string | undefined): void {
    const { written, row, field, codes } = mark;
    if (currency !== undefined) {
      if (!codes.includes(currency))
        this.sheet.report(
          row,
          field,
          `is in ${written}, but the row's currency is ${currency}. Correct the amount or the currency.`,
        );
      return;
    }
    const earlier = (this.currencyMark ??= mark);
    if (earlier.written === written) return;
    const common = earlier.codes.filter((code) => codes.includes(code));
    if (common.length > 0)
      this.currencyMark = { ...(codes.length < earlier.codes.length ? mark : earlier), codes: common };
    else
      this.sheet.report(
        row,
        field,
        `is in ${written}, but row ${earlier.row} is in ${earlier.written}. Correct one, or add a Currency column.`,
      );
  }
}

export function isSame(a: Json | undefined, b: Json | undefined): boolean {
  if (a === b || typeof a !== "object" || typeof b !== "object") return a === b;
  if (Array.isArray(a) && Array.isArray(b) && a.length === b.length && a.every((one, n) => one === b[n]))
    return true;
  const members = (value: Json): string =>
    stableJson(Array.isArray(value) ? value.map(stableJson).sort() : value);
  return members(a) === members(b);
}
