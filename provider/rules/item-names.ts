import type { JsonObject } from "../core/json";
import { groupBy } from "../core/lists";
import { dateAndSize, isLinked } from "./items";
import type { LedgerRow } from "./ledger";
import { objectLine, termArguments, type Vocabulary } from "./wording";

/** Says which of a schedule's listed items a remedy means. Twins are items with the same date and amount. */
export class ItemNames {
  private byTerms?: Map<string, LedgerRow[]>;

  constructor(
    private readonly rows: readonly LedgerRow[],
    private readonly words: Vocabulary,
  ) {}

  hasTwin({ desired }: LedgerRow): boolean {
    this.byTerms ??= groupBy(this.rows, (row) => row.desired && dateAndSize(row.desired));
    return desired !== undefined && (this.byTerms.get(dateAndSize(desired))?.length ?? 0) > 1;
  }

  /** For a notice that shows the item as it is in Zuora. */
  theItem(row: LedgerRow): string {
    const { desired, live } = row;
    const isShown = desired && live && dateAndSize(desired) === dateAndSize(live) && !this.hasTwin(row);
    return isShown ? "the item" : objectLine(this.lineOf(row));
  }

  /** As much of the declared item as sets it apart from the others. */
  lineOf(row: LedgerRow): JsonObject {
    const { desired, live, after } = row;
    if (!desired) return {};
    const { key, fields, ownFields, linkedPayments, acceptUnpaid } = desired;
    const line = {
      key,
      ...termArguments({ ...desired, currency: (live ?? after)?.currency ?? "" }, this.words),
    };
    if (key !== undefined || !this.hasTwin(row)) return line;
    const plain = ownFields.filter((field) => typeof fields[field] !== "object" && !field.endsWith("__c"));
    return {
      ...line,
      ...Object.fromEntries(plain.map((field) => [field, fields[field]])),
      linkedPayments: isLinked(desired) ? linkedPayments : undefined,
      acceptUnpaid,
    };
  }
}
