import { argumentPath, editsFor } from "../../core/fields";
import type { JsonObject } from "../../core/json";
import { byDate, isPending, sizeOf, type DesiredItem, type Item } from "../items";
import type { LiveInvoiceItem } from "./live";
import { measureOf, type InvoiceContext, type InvoicePair, type Row } from "./model";

export interface Listing {
  /** In the order that Zuora needs. Settled items are always here, as they are, so no PUT can lose one. */
  rows: Row[];
  removed: { live: LiveInvoiceItem; drift: boolean }[];
}

/** The complete list to send. Without `repair`, edits made in Zuora stay and only the program's changes apply. */
export function listItems(
  pairs: readonly InvoicePair[],
  items: readonly LiveInvoiceItem[],
  repair: boolean,
  context: InvoiceContext,
): Listing {
  const measure = measureOf(items);
  const isLeftAlone = (drift: boolean, ...path: string[]): boolean =>
    drift && (!repair || context.ignores(["scheduleItems", ...path]));
  const asItIs = (live: LiveInvoiceItem, desired?: DesiredItem): Row => ({
    desired,
    live,
    date: live.date,
    size: sizeOf(live),
    edits: [],
    drift: false,
  });
  const rows: Row[] = [];
  const removed: Listing["removed"] = [];

  for (const { desired, live, was } of pairs) {
    if (desired && !live) {
      const drift = was !== undefined && sizeOf(was) === sizeOf(desired) && was.date === desired.date;
      if (!isLeftAlone(drift))
        rows.push({ desired, date: desired.date, size: sizeOf(desired), edits: [], drift });
    } else if (live && !isPending(live)) rows.push(asItIs(live, desired));
    else if (live && !desired) {
      const drift = context.last !== undefined && !was;
      if (isLeftAlone(drift)) rows.push(asItIs(live));
      else removed.push({ live, drift });
    } else if (live && desired) {
      // Unlike other fields, a missing date is a declaration: the milestone must not be billed yet.
      const flat = (item: Item): JsonObject => ({
        runDate: item.date ?? "",
        [measure]: sizeOf(item),
        ...item.fields,
      });
      const edits = editsFor(flat(desired), was && flat(was), flat(live)).filter(
        ({ field, drift }) => !isLeftAlone(drift, desired.label, ...argumentPath(field)),
      );
      const has = (name: string): boolean => edits.some(({ field }) => field === name);
      const [date, size] = [
        has("runDate") ? desired.date : live.date,
        has(measure) ? sizeOf(desired) : sizeOf(live),
      ];
      rows.push({ desired, live, date, size, edits, drift: edits.some(({ drift }) => drift) });
    }
  }
  const position = ({ live }: Row): number => (live ? items.indexOf(live) : items.length);
  return { rows: rows.sort((a, b) => byDate(a, b) || position(a) - position(b)), removed };
}
