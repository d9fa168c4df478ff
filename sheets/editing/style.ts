import type { IsoDate } from "../../provider/core/dates";
import { columnOf, type Field, type ValueType } from "../layout/columns";
import type { Sheet } from "../layout/sheet";
import { displayed } from "../table/table";
import { datesListedIn, looksLikeDate, MONTHS, readDate, TIME, WEEKDAY } from "../values/dates";
import { isAmbiguous, partsOf, type DecimalMark } from "../values/numbers";
import { PLAIN_STYLE, type Style } from "../writing/cell-text";

/** Writes dates and numbers as a sheet's other cells have them. */
export class SheetStyle {
  private readonly dates: string[];
  private readonly numbers: string[];
  private readonly mark: DecimalMark;
  private readonly isPadded: boolean;
  private readonly groupMark: string;

  constructor(private readonly sheet: Sheet) {
    this.dates = this.samples(["date"]).filter(looksLikeDate);
    this.numbers = this.samples(["amount", "percentage"]);
    this.mark = sheet.conventions.mark.value ?? (sheet.table.dialect?.delimiter === ";" ? "," : ".");
    this.isPadded = !this.dates.some((date) => /(?<!\d)\d(?!\d)/.test(date.replace(TIME, "")));
    const marks = this.numbers.map((text) => /\d(\D)\d{3}/.exec(text.split(this.mark)[0] ?? "")?.[1]);
    this.groupMark = marks.find((mark) => mark !== undefined) ?? "";
  }

  /** Like the cell that is there, or else like the first in its column. */
  forCell(row: number, field: Field): Style {
    const own = displayed(this.sheet.cell(row, field)) || (this.samples([], field)[0] ?? "");
    const date = datesListedIn(own).find(looksLikeDate) ?? this.dates[0];
    const number = partsOf(own) ? own : columnOf(field).type === "amount" ? this.numbers[0] : undefined;
    return {
      isCsv: true,
      date: (value) => this.dateLike(date, value),
      number: (value) => this.numberLike(number, value),
    };
  }

  /** Cannot be misread, even where the cell that it replaces was all that settled the file's dates or numbers. */
  get plain(): Style {
    return { ...PLAIN_STYLE, number: (value) => PLAIN_STYLE.number(value).replace(".", this.mark) };
  }

  private samples(types: ValueType[], only?: Field): string[] {
    const { headings, table } = this.sheet;
    const texts = new Set<string>();
    for (const [field, column] of headings.columns) {
      if (field !== only && !types.includes(columnOf(field).type)) continue;
      for (let index = headings.row; index < table.rows.length; index++) {
        const text = displayed(table.rows[index]?.[column]);
        if (text === "") continue;
        texts.add(text);
        if (only) break;
      }
    }
    return [...texts];
  }

  private dateLike(sample: string = "", date: IsoDate): string {
    const { order } = this.sheet.conventions;
    const [year = "", month = "", day = ""] = date.split("-");
    const time = TIME.exec(sample)?.[0] ?? "";
    const pattern = sample
      .slice(0, sample.length - time.length)
      .replace(WEEKDAY, "")
      .replace(/(?<=\d)(st|nd|rd|th)/, "");
    const name = /[a-z]+/i.exec(pattern)?.[0];
    const parts = (/^\d{4}/.test(pattern) ? "YMD" : name === undefined ? (order.value ?? "") : "DY")
      .replace(name === undefined ? "" : "M", "")
      .split("");
    const short = (digits: string): string => (this.isPadded ? digits : String(Number(digits)));
    const text = pattern
      .replace(/\d+/g, (digits) => {
        const part = parts.shift();
        if (digits.length === 8) return year + month + day;
        return part === "Y" ? year.slice(-digits.length) : short(part === "M" ? month : day);
      })
      .replace(/[a-z]+/i, (old) => {
        const full = MONTHS[Number(month) - 1] ?? "";
        const fitted = old.length > 4 || /^ju(ne|ly)$/i.test(old) ? full : full.slice(0, 3);
        return old === old.toUpperCase() ? fitted.toUpperCase() : fitted;
      });
    return readDate(text + time, order) === date ? text + time : date;
  }

  private numberLike(sample: string = "", decimal: string): string {
    const { before = "", digits = "", after = "" } = partsOf(sample) ?? {};
    const [whole = "", fraction = ""] = decimal.split(".");
    const places = digits.split(this.mark)[1]?.length ?? 0;
    const needed = fraction.replace(/0+$/, "");
    const decimals =
      needed === "" || needed.length <= places ? needed.padEnd(Math.min(places, 4), "0") : fraction;
    const text =
      whole.replace(/\B(?=(\d{3})+$)/g, this.groupMark) + (decimals === "" ? "" : this.mark + decimals);
    const isReadable = !isAmbiguous(text) || this.sheet.conventions.mark.value !== undefined;
    return before + (isReadable ? text : this.plain.number(decimal)) + after;
  }
}
