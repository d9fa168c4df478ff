import type { SheetOptions } from "../options";
import { columnLetters, shown } from "../problems";
import { displayed, type Table } from "../table/table";
import type { Convention } from "../values/cell-error";
import { datesListedIn, orderInWords, orderShownBy, type DateOrder } from "../values/dates";
import { markInWords, markShownBy, type DecimalMark } from "../values/numbers";
import { columnOf, type ValueType } from "./columns";
import type { Headings } from "./headings";

export interface Conventions {
  order: Convention<DateOrder>;
  mark: Convention<DecimalMark>;
}

interface Headed {
  table: Table;
  headings: Headings;
}

/** What one file's own cells say about its dates and numbers. Another file is no evidence. */
export function conventionsOf(
  sheets: readonly Headed[],
  { dateOrder, decimalMark }: SheetOptions,
): Conventions {
  return {
    order: dateOrder
      ? { value: dateOrder, isOption: true }
      : settled(sheets, ["date", "dates"], orderShownBy, orderInWords),
    mark: decimalMark
      ? { value: decimalMark, isOption: true }
      : settled(sheets, ["amount", "percentage"], markShownBy, markInWords),
  };
}

function settled<T>(
  sheets: readonly Headed[],
  types: ValueType[],
  shownBy: (text: string) => T | undefined,
  inWords: (value: T) => string,
): Convention<T> {
  const witnesses = new Map<T, string>();
  for (const { table, headings } of sheets) {
    for (const [field, column] of headings.columns) {
      const { type } = columnOf(field);
      if (!types.includes(type)) continue;
      const seen = new Set<string>();
      for (let index = headings.row; index < table.rows.length; index++) {
        const cell = table.rows[index]?.[column];
        if (typeof cell !== "string" || seen.has(cell)) continue;
        // Dates repeat and are slow to read. Amounts are neither.
        if (type === "date") seen.add(cell);
        for (const text of type === "dates" ? datesListedIn(displayed(cell)) : [displayed(cell)]) {
          const value = shownBy(text);
          if (value === undefined || witnesses.has(value)) continue;
          const sheet = sheets.length > 1 ? ` of ${shown(table.sheet ?? "")}` : "";
          witnesses.set(
            value,
            `${shown(text)} in ${columnLetters(column)}${index + 1}${sheet} has ${inWords(value)}`,
          );
        }
      }
    }
  }
  if (witnesses.size > 1) return { contradiction: [...witnesses.values()].join(", but ") };
  return { value: [...witnesses.keys()][0] };
}
