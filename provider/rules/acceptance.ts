import type { IsoDate } from "../core/dates";
import { bodyOf, editsFor, type FieldEdit } from "../core/fields";
import type { JsonObject } from "../core/json";
import { isPending, sizeOf, type LiveItem } from "./items";
import { isSettledRow, type LedgerRow } from "./ledger";
import type { Difference, Plan } from "./plan";

/** A change to the program that makes it say what Zuora holds. */
export interface Acceptance<Declaration> {
  /** What to do, as a remedy says it. */
  text: string;
  /** The result. Absent if the resource is to be removed. */
  declaration?: Declaration;
}

export const REMOVAL = { text: "remove the resource" };

export type AcceptedRow<Row extends LedgerRow = LedgerRow> = Row & {
  /** The program is to declare `after`, or to drop the item if there is none. */
  isAccepted: boolean;
  /** What else to declare on the item. */
  values: JsonObject;
  /** What the item declares, Zuora has empty, and the program is to leave out. */
  emptied: JsonObject;
};

/** What is to be accepted. */
export interface Accepted<Row extends LedgerRow = LedgerRow> {
  rows: AcceptedRow<Row>[];
  skippedDates: IsoDate[];
  arguments: JsonObject;
  /** It is every difference that the schedule has. */
  isWhole: boolean;
  /** It is one item, which the notice shows. */
  isOfOneItem: boolean;
}

export function isWhole({ itemIds, skippedDate }: Difference): boolean {
  return itemIds === undefined && skippedDate === undefined;
}

export function isAsDeclared({ desired, after }: LedgerRow): boolean {
  return desired && after
    ? desired.date === after.date && sizeOf(desired) === sizeOf(after)
    : !desired && !after;
}

/** Without `hasFields`, an item's other fields are accepted only where a difference names them. */
export function acceptedIn(
  { ledger }: Plan,
  differences: readonly Difference[],
  hasFields: boolean,
): Accepted {
  const whole = differences.some(isWhole);
  const named = new Map<string | undefined, Difference[]>();
  for (const difference of differences)
    for (const id of difference.itemIds ?? []) named.set(id, [...(named.get(id) ?? []), difference]);
  const rows = ledger.map((row): AcceptedRow => {
    const own = named.get(row.live?.id) ?? [];
    // A settled item with no notice may have been paid under earlier terms, and needs no accepting.
    const isAccepted = own.length > 0 || (whole && !isSettledRow(row));
    const values = [whole && hasFields ? heldFields(row) : {}, ...own.map((one) => one.values)];
    return {
      ...row,
      after: own.some(({ areLost }) => areLost) ? undefined : row.after,
      isAccepted,
      values: Object.assign({}, ...values) as JsonObject,
      emptied: whole && hasFields ? emptiedFields(row) : {},
    };
  });
  return {
    rows,
    skippedDates: differences.flatMap(({ skippedDate }) => skippedDate ?? []),
    arguments: Object.assign({}, ...differences.map((one) => one.arguments)) as JsonObject,
    isWhole: whole,
    isOfOneItem: !whole && !differences.some(({ areLost }) => areLost),
  };
}

function heldFields({ desired, live, was }: LedgerRow): JsonObject {
  return desired && live && isPending(live) ? valuesInZuora(desired.fields, live, was?.fields) : {};
}

function emptiedFields({ desired, live, was }: LedgerRow): JsonObject {
  if (!desired || !live || !isPending(live)) return {};
  const edits = editsInZuora(desired.fields, live, was?.fields).filter(
    ({ field, from, to }) => from === null && typeof to !== "object" && desired.ownFields.includes(field),
  );
  return bodyOf(edits);
}

/** The values that were given to an item in Zuora in place of the `declared` ones, as far as one line can say them. */
export function valuesInZuora(declared: JsonObject, live: LiveItem, was?: JsonObject): JsonObject {
  const edits = editsInZuora(declared, live, was).filter(({ from }) => typeof from !== "object");
  return Object.fromEntries(edits.map(({ field, from }) => [field, from]));
}

function editsInZuora(declared: JsonObject, { fields }: LiveItem, was?: JsonObject): FieldEdit[] {
  return editsFor(declared, was, fields).filter(
    ({ field, drift }) => (drift || !was) && !field.endsWith("__c"),
  );
}
