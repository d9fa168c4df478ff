import { argumentPath, editsFor } from "../../core/fields";
import type { JsonObject } from "../../core/json";
import { fixed } from "../../core/money";
import type { Notice } from "../../core/report";
import { printable, quoted } from "../../core/text";
import { matchItems, type Candidate } from "../match";
import type { LiveInvoiceItem } from "./live";
import {
  byDate,
  declaredItems,
  isPending,
  liveTerms,
  measureOf,
  sizeOf,
  theItem,
  type DesiredItem,
  type InvoiceContext,
  type Row,
} from "./model";
import type { InvoiceDeclaration } from "./schema";

export interface Pair {
  desired?: DesiredItem;
  live?: LiveInvoiceItem;
  was?: DesiredItem;
}

export function pairItems(
  declaration: InvoiceDeclaration,
  items: readonly LiveInvoiceItem[],
  { last }: InvoiceContext,
): Pair[] {
  const desired = declaredItems(declaration);
  const byLabel = new Map((last ? declaredItems(last.declaration) : []).map((item) => [item.label, item]));
  const wasById = new Map(last?.record.bindings.map(([label, id]) => [id, byLabel.get(label)]));
  const candidates = items.map((live): Candidate & { live: LiveInvoiceItem; was?: DesiredItem } => ({
    live,
    now: {
      date: live.date,
      size: sizeOf(live),
      name: typeof live.fields.name === "string" ? live.fields.name : undefined,
    },
    was: wasById.get(live.id),
    standing: isPending(live) ? "pending" : "settled",
  }));
  const matches = matchItems(desired, candidates, (item, { live, was }) =>
    was ? was.label === item.label : editsFor(item.fields, undefined, live.fields).length === 0,
  );
  const matched = new Set(matches.values());
  return [
    ...desired.map((item) => {
      const match = matches.get(item);
      return { desired: item, live: match?.live, was: match ? match.was : byLabel.get(item.label) };
    }),
    ...candidates.filter((candidate) => !matched.has(candidate)).map(({ live, was }) => ({ live, was })),
  ];
}

export interface Listing {
  /** In the order that Zuora needs. Settled items are always here, as they are, so no PUT can lose one. */
  rows: Row[];
  removed: { live: LiveInvoiceItem; drift: boolean }[];
}

/** The complete list to send. Without `repair`, edits made in Zuora stay and only the program's changes apply. */
export function listItems(
  pairs: readonly Pair[],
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
      const drift = was !== undefined && was.size === desired.size && was.date === desired.date;
      if (!isLeftAlone(drift))
        rows.push({ desired, date: desired.date, size: desired.size, edits: [], drift });
    } else if (live && !isPending(live)) rows.push(asItIs(live, desired));
    else if (live && !desired) {
      const drift = context.last !== undefined && !was;
      if (isLeftAlone(drift)) rows.push(asItIs(live));
      else removed.push({ live, drift });
    } else if (live && desired) {
      // Unlike other fields, a missing date is a declaration: the milestone must not be billed yet.
      const flat = (item: Pick<DesiredItem, "date" | "size" | "fields">): JsonObject => ({
        runDate: item.date ?? "",
        [measure]: item.size,
        ...item.fields,
      });
      const edits = editsFor(flat(desired), was && flat(was), flat({ ...live, size: sizeOf(live) })).filter(
        ({ field, drift }) => !isLeftAlone(drift, desired.label, ...argumentPath(field)),
      );
      const has = (name: string): boolean => edits.some(({ field }) => field === name);
      const [date, size] = [
        has("runDate") ? desired.date : live.date,
        has(measure) ? desired.size : sizeOf(live),
      ];
      rows.push({ desired, live, date, size, edits, drift: edits.some(({ drift }) => drift) });
    }
  }
  const position = ({ live }: Row): number => (live ? items.indexOf(live) : items.length);
  return { rows: rows.sort((a, b) => byDate(a, b) || position(a) - position(b)), removed };
}

function whatHappened({ status }: LiveInvoiceItem): string {
  return status === "Processed" ? "has been billed" : `is ${printable(status)} in Zuora`;
}

function itemLine(item: LiveInvoiceItem, currency: string, key?: string): string {
  const { date, amount, percentage } = item;
  const parts = [
    key === undefined ? [] : `key: ${quoted(key)}`,
    date === undefined ? [] : `runDate: "${date}"`,
    percentage === undefined ? `amount: "${fixed(amount, currency)}"` : `percentage: "${percentage}"`,
  ];
  return `{ ${parts.flat().join(", ")} }`;
}

/** What the program may not do to billed items, and what it should know of them. */
export function reviewSettled(
  pairs: readonly Pair[],
  currency: string,
  { last }: InvoiceContext,
): { refusals: string[]; notices: Notice[] } {
  const refusals: string[] = [];
  const notices: Notice[] = [];
  const adds = pairs.some(({ live }) => !live);
  for (const { desired, live, was } of pairs) {
    if (!live || isPending(live)) continue;
    const [item, happened, line] = [
      liveTerms(live, currency),
      whatHappened(live),
      itemLine(live, currency, (desired ?? was)?.key),
    ];
    const now = { date: live.date, size: sizeOf(live) };
    const differing = (["date", "size"] as const).filter((field) => desired?.[field] !== now[field]);
    if (was && (!desired || differing.some((field) => desired[field] !== was[field]))) {
      const change = desired ? "changed" : "removed";
      refusals.push(
        `${theItem(live, currency)} ${happened}, so it cannot be ${change}. Restore ${line}, and remove any item that took its place.`,
      );
    } else if (!desired && !last && adds) {
      refusals.push(
        `${theItem(live, currency)} ${happened} but is not declared, so what this change adds may bill it again. ` +
          `Declare it with ${line}, and remove any item that stood for it.`,
      );
    } else if (!desired) {
      const message = `${happened}, but the program never declared it`;
      notices.push({
        code: "settled-undeclared",
        item,
        message,
        remedy: `To accept that, add ${line} to scheduleItems.`,
      });
    } else if (differing.length > 0) {
      const message = `${happened}, on other terms than the program's`;
      notices.push({
        code: "settled-on-other-terms",
        item,
        message,
        remedy: `To accept that, declare ${line}.`,
      });
    }
    const unapplied =
      desired && was ? editsFor(desired.fields, was.fields, live.fields).filter(({ drift }) => !drift) : [];
    if (unapplied.length > 0) {
      const message = `${happened}, so its ${unapplied.map(({ field }) => field).join(" and ")} will not change`;
      notices.push({ code: "settled-unchanged", item, message });
    }
  }
  return { refusals, notices };
}
