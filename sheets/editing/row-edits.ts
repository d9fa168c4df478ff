import { compareText, isObject, type Json, type JsonObject } from "../../provider/core/json";
import { unique } from "../../provider/core/lists";
import {
  ACCOUNTS,
  COLUMNS,
  DEFAULTS,
  DOCUMENTS,
  isCustomField,
  NUMBERS,
  type Field,
} from "../layout/columns";
import { isSame } from "../layout/draft";
import { amountField, descriptionFields } from "../layout/payments";
import type { SheetSchedule } from "../layout/schedule";
import type { Row } from "../layout/sheet";
import type { Values } from "../writing/rows";

/** New terms for a schedule, in the shape of its old ones. */
export interface Revision {
  /** Absent if the schedule is to go. */
  terms?: JsonObject;
  /** For each item of a list, its position in the old list, unless it is new. */
  origins?: (number | undefined)[];
}

export type RowEdit =
  /** No value clears the cell. */
  | { kind: "set"; row: number; field: Field; value: Json | undefined }
  /** From a row that is going, to one that relied on it. */
  | { kind: "copy"; row: number; field: Field; from: number }
  | { kind: "remove"; row: number }
  | { kind: "add"; after: number; like: number; copied: Field[]; values: Values };

const LISTS = ["items", "scheduleItems", "overrides"];
const OF_ITEMS: Field[] = [
  ...(["key", "name", "scheduledDate", "runDate", "originalDate", "amount", "percentage"] as const),
  ...(["linkedPayments", "acceptUnpaid", "targetDateForAdditionalSubscriptions", "exportedStatus"] as const),
];

function isDefault(name: string): name is (typeof DEFAULTS)[number] {
  return (DEFAULTS as readonly string[]).includes(name);
}

/** Arguments with their custom fields beside the others, as columns are. */
function flattened({ customFields, ...args }: JsonObject): JsonObject {
  return { ...args, ...(isObject(customFields) ? customFields : {}) };
}

function differences(before: JsonObject, after: JsonObject): [name: string, value: Json | undefined][] {
  const [old, now] = [flattened(before), flattened(after)];
  return unique([...Object.keys(old), ...Object.keys(now)])
    .filter((name) => !LISTS.includes(name) && !isSame(old[name], now[name]))
    .map((name) => [name, now[name]]);
}

/** The fewest changes to a schedule's rows that make them say what the revision does. */
export function rowEdits(schedule: SheetSchedule, { terms, origins = [] }: Revision): RowEdit[] {
  if (!terms) return schedule.rows.map(({ number }) => ({ kind: "remove", row: number }));
  return new RowEditor(schedule, terms).edits(origins);
}

class RowEditor {
  private result: RowEdit[] = [];
  private readonly removed = new Set<Row>();

  constructor(
    private readonly schedule: SheetSchedule,
    private readonly terms: JsonObject,
  ) {}

  edits(origins: (number | undefined)[]): RowEdit[] {
    const { schedule, terms } = this;
    const listOf = (args: JsonObject): JsonObject[] =>
      schedule.termsRow ? overridesIn(args) : ((args.items ?? args.scheduleItems) as JsonObject[]);
    const [old, now] = [listOf(schedule.terms), listOf(terms)];
    const sources = schedule.termsRow
      ? now.map(({ originalDate }) => old.findIndex((one) => one.originalDate === originalDate))
      : now.map((_, index) => origins[index] ?? -1);
    // Some row must stay, to hold the schedule's own cells.
    if (!schedule.termsRow && sources.every((source) => source < 0)) sources[0] = 0;

    for (const [index, row] of schedule.itemRows.entries())
      if (!sources.includes(index)) this.removed.add(row);
    const changes = differences(schedule.terms, terms);
    for (const row of this.removed)
      this.remove(
        row,
        changes.map(([name]) => this.scheduleField(name)),
      );
    for (const [name, value] of changes) this.setOfSchedule(name, value);
    for (const [index, item] of now.entries()) {
      const source = sources[index] ?? -1;
      const row = schedule.itemRows[source];
      if (!row) this.add(item, changes);
      else
        for (const [name, value] of differences(old[source] ?? {}, item))
          this.set(row, this.itemField(name, row), value);
    }
    return this.result;
  }

  private get survivors(): Row[] {
    return this.schedule.rows.filter((row) => !this.removed.has(row));
  }

  private set(row: Row, field: Field, value: Json | undefined): void {
    // A value that moves from the schedule to its items may be cleared from a cell and put back.
    this.result = this.result.filter(
      (edit) => edit.kind !== "set" || edit.row !== row.number || edit.field !== field,
    );
    if (!isSame(value, row.values[field])) this.result.push({ kind: "set", row: row.number, field, value });
  }

  private isOfItems(field: Field): boolean {
    const { sheet, termsRow } = this.schedule;
    const description = termsRow ? "description" : descriptionFields(sheet).item;
    return OF_ITEMS.includes(field) || field.startsWith("item:") || field === description;
  }

  private itemField(name: string, row?: Row): Field {
    const { sheet, rows, layout } = this.schedule;
    if (name === "amount")
      return layout === "invoices" || row?.values.amount !== undefined ? name : amountField(sheet);
    if (name === "description")
      return row?.values[name] !== undefined && layout === "agreements"
        ? name
        : descriptionFields(sheet).item;
    if (isCustomField(name as Field)) return `item:${name}` as Field;
    if (!isDefault(name)) return name as Field;
    // The rows that continue this one would take a value in the plain column too.
    const isHead = row !== undefined && (!row.continues || row === this.survivors[0]);
    const isFollowed = layout === "payments" && isHead && rows.some(({ continues }) => continues);
    const isPlainEnough = sheet.has(name) && !sheet.has(`item:${name}`) && !isFollowed;
    const isOnEveryRow = rows.every(({ values, continues }) => continues || name in values);
    return isPlainEnough && (name !== "currency" || layout === "agreements" || isOnEveryRow)
      ? name
      : `item:${name}`;
  }

  private scheduleField(name: string): Field {
    const { sheet, termsRow } = this.schedule;
    if (name !== "description") return name as Field;
    return termsRow?.values.description === undefined ? descriptionFields(sheet).schedule : name;
  }

  private setOfSchedule(name: string, value: Json | undefined): void {
    // An argument with no column is missed when the file is read back.
    if (!Object.hasOwn(COLUMNS, name) && !isCustomField(name as Field)) return;
    if (name === "skip") {
      this.setSkip((value ?? []) as string[]);
      return;
    }
    const { termsRow, terms } = this.schedule;
    const field = this.scheduleField(name);
    const holders = this.survivors.filter((row) => {
      if (row.values[field] === undefined) return false;
      if (!termsRow || row === termsRow) return true;
      return !this.isOfItems(field) && (!isDefault(name) || isSame(row.values[field], terms[name]));
    });
    for (const row of holders.length > 0 ? holders : [termsRow ?? this.survivors[0] ?? []].flat())
      this.set(row, field, value);
  }

  private setSkip(wanted: string[]): void {
    const listedOn = ({ values: { skip, originalDate } }: Row): string[] =>
      (skip === true ? [originalDate] : Array.isArray(skip) ? skip : []) as string[];
    const missing = wanted.filter((date) => !this.survivors.some((row) => listedOn(row).includes(date)));
    for (const row of this.survivors) {
      const dates = [
        ...listedOn(row).filter((date) => wanted.includes(date)),
        ...(row === this.schedule.termsRow ? missing : []),
      ];
      if (isSame(dates, listedOn(row))) continue;
      if (row.values.skip === true) this.result.push({ kind: "remove", row: row.number });
      else this.set(row, "skip", dates.length === 0 ? undefined : dates.sort());
    }
  }

  /** What the row said for the whole schedule, or for the rows that continue it, moves to a row that stays. */
  private remove(row: Row, changed: Field[]): void {
    const { rows, termsRow } = this.schedule;
    this.result.push({ kind: "remove", row: row.number });
    const later = rows.slice(rows.indexOf(row) + 1);
    const follower = later.find((one) => !one.continues || !this.removed.has(one));
    const heir = !row.continues && follower?.continues ? follower : undefined;
    const { survivors } = this;
    for (const [field, value] of Object.entries(row.values) as [Field, Json][]) {
      const isOwnDate = field === "allowBackdated" && value === true;
      if (this.isOfItems(field) || isOwnDate || changed.includes(field) || (termsRow && isDefault(field)))
        continue;
      const isLastHolder = !survivors.some(({ values }) => field in values);
      const isSchedules = isLastHolder && (!isDefault(field) || field in this.schedule.terms);
      const target = heir ?? (isSchedules ? survivors[0] : undefined);
      if (target && (field === "isNewSchedule" || !(field in target.values)))
        this.result.push({ kind: "copy", row: target.number, field, from: row.number });
    }
  }

  private add(item: JsonObject, changes: [name: string, value: Json | undefined][]): void {
    const { sheet, termsRow } = this.schedule;
    const values: Values = Object.fromEntries(
      differences({}, item).map(([name, value]) => [this.itemField(name), value]),
    );
    if (sheet.has("isNewSchedule")) values.isNewSchedule = false;
    const rows = this.survivors;
    const last = rows.at(-1) as Row;
    if (termsRow) {
      const naming: Field[] = sheet.has("schedule") ? ["schedule"] : [...NUMBERS, ...DOCUMENTS];
      const copied = [...naming, ...ACCOUNTS].filter((field) => field in termsRow.values);
      this.result.push({ kind: "add", after: last.number, like: termsRow.number, copied, values });
      return;
    }
    const dateOf = (own: Values | JsonObject): string => (own.scheduledDate ?? own.runDate ?? "~") as string;
    const previous = rows.findLast((row) => compareText(dateOf(row.values), dateOf(item)) <= 0) ?? last;
    const next = rows[rows.indexOf(previous) + 1];
    const like = !previous.continues && next?.continues ? next : previous;
    const copied = (Object.keys(like.values) as Field[]).filter(
      (field) =>
        !this.isOfItems(field) && field !== "allowBackdated" && (!isDefault(field) || field in this.terms),
    );
    for (const [name, value] of changes)
      if (copied.includes(this.scheduleField(name))) values[this.scheduleField(name)] = value;
    if (sheet.has("isNewItem")) values.isNewItem = true;
    this.result.push({ kind: "add", after: previous.number, like: like.number, copied, values });
  }
}

function overridesIn({ overrides }: JsonObject): JsonObject[] {
  return Object.entries(isObject(overrides) ? overrides : {}).map(([originalDate, override]) => ({
    originalDate,
    ...(override as JsonObject),
  }));
}
