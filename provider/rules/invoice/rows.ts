import { isDeepStrictEqual } from "node:util";
import { argumentPath, editsFor } from "../../core/fields";
import type { JsonObject } from "../../core/json";
import { byDate, isPending, sizeOf, type DesiredItem, type Item } from "../items";
import { wasTried } from "../plan";
import type { LiveInvoiceItem } from "./live";
import { measureOf, type InvoiceContext, type InvoicePair, type Row } from "./model";

export interface Listing {
  /** In the order that Zuora needs. Settled items are always here, as they are, so no PUT can lose one. */
  rows: Row[];
  removed: { live: LiveInvoiceItem; drift: boolean }[];
  /** Zuora bills undated items in the order of its list, and rounds on the last. */
  order: "agrees" | "changes" | "differs";
  declaredOrder: Row[];
}

/** The complete list to send. While repairs are held, only the program's changes apply. */
export function listItems(
  pairs: readonly InvoicePair[],
  items: readonly LiveInvoiceItem[],
  context: InvoiceContext,
  isPaused: boolean = false,
): Listing {
  const measure = measureOf(items);
  const isLeftAlone = (drift: boolean, ...path: string[]): boolean =>
    drift && (context.holdsRepairs === true || context.ignores(["scheduleItems", ...path]));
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
  const inZuora = ({ live }: Row): number => (live ? items.indexOf(live) : items.length);
  const asRead = rows.toSorted((a, b) => byDate(a, b) || inZuora(a) - inZuora(b));
  const asDeclared = rows.toSorted(byDate);
  const isOutOfOrder =
    context.hasItemOrder === true &&
    asRead.some((row, index) => row.date === undefined && row !== asDeclared[index]);
  const reorders =
    isOutOfOrder &&
    (rows.some(({ live }) => !live) || isOrderWanted(undatedLabels(asDeclared), context, isPaused));
  return {
    rows: reorders ? asDeclared : asRead,
    removed,
    declaredOrder: asDeclared,
    order: isOutOfOrder ? (reorders ? "changes" : "differs") : "agrees",
  };
}

export function undatedLabels(rows: readonly Row[]): string[] {
  return rows.flatMap(({ desired }) => (desired && desired.date === undefined ? desired.label : []));
}

/**
 * Whether an update can reorder items is not known, so it is tried once, with a change to the program. Zuora may
 * take no update of a paused schedule, so there it takes a change to the order itself.
 */
function isOrderWanted(
  labels: string[],
  { last, unchanged, progress }: InvoiceContext,
  isPaused: boolean,
): boolean {
  if (!last || wasTried(progress, "update", "accepted")) return false;
  return (!unchanged && !isPaused) || !isDeepStrictEqual(last.record.undatedOrder ?? labels, labels);
}
