import { compareText } from "../../provider/core/json";
import { sizeChangeText } from "../../provider/core/render";
import type { FieldChange, ItemChange, LedgerItem, ScheduleReport, Terms } from "../../provider/core/report";
import { UNDOES_EDIT, verbFor } from "../review/wording";
import { capitalised, dateLabel, fromTo } from "./format";
import { table } from "./frame";
import { markup, type Content, type Markup } from "./markup";

/** An item, whether or not it changes. */
export interface Line extends Pick<ItemChange, "name" | "before" | "after" | "fields" | "paymentMethod"> {
  label: string;
  isChanged: boolean;
  drift?: boolean;
}

export function statusName(status: LedgerItem["status"], kind: ScheduleReport["kind"]): string {
  const settled = kind === "payment" ? "Settled" : "Billed";
  return { pending: "No change", paused: "Paused", failed: "Failed", settled }[status];
}

/** A pause, or a new total behind percentages, changes an item that the plan does not list. */
function unlistedLine(before: LedgerItem, after: LedgerItem, kind: ScheduleReport["kind"]): Line {
  const line = { name: after.name ?? before.name, before, after, fields: [] };
  if (before.status !== after.status && [before.status, after.status].includes("paused"))
    return { ...line, isChanged: true, label: after.status === "paused" ? "Pause" : "Resume" };
  if (before.amount !== after.amount) return { ...line, isChanged: true, label: "Change" };
  return { ...line, isChanged: false, label: statusName(after.status, kind) };
}

/** The items that change among those that do not, by date. */
export function linesOf({ items, ledger, kind, action }: ScheduleReport): Line[] {
  const listed = new Set(items.flatMap(({ itemId }) => itemId ?? []));
  const staying = action === "forget" ? [] : (ledger?.after ?? []);
  const afterById = new Map(staying.map((item) => [item.id, item]));
  const rest = (ledger?.before ?? [])
    .filter(({ id = "" }) => !listed.has(id))
    .map((before) =>
      unlistedLine(before, (before.id === undefined ? undefined : afterById.get(before.id)) ?? before, kind),
    );
  const dateOf = ({ before, after }: Line): string => (after ?? before)?.date ?? "~";
  return [...rest, ...items.map((item) => ({ ...item, label: verbFor(item), isChanged: true }))].sort(
    (a, b) => compareText(dateOf(a), dateOf(b)),
  );
}

export const sizeOf = (terms: Terms | undefined): string | undefined =>
  terms && sizeChangeText({ after: terms });

function fieldMarkup({ field, before, after, drift }: FieldChange, isNew: boolean): Markup {
  const values = isNew ? (after ?? "(empty)") : fromTo(before ?? "(empty)", after ?? "(empty)");
  return markup`<div>${field}: ${values}${drift && markup` <b>(${UNDOES_EDIT})</b>`}</div>`;
}

function lineMarkup({ label, isChanged, name, before, after, fields, paymentMethod, drift }: Line): Markup {
  const details = [
    name !== undefined && markup`<div>${name}</div>`,
    paymentMethod !== undefined && markup`<div>Payment method ${paymentMethod}</div>`,
    fields.map((field) => fieldMarkup({ ...field, drift: false }, !before)),
    drift && markup`<b>${capitalised(UNDOES_EDIT)}</b>`,
  ];
  const date = fromTo(before && dateLabel(before.date), after && dateLabel(after.date));
  return markup`<tr${isChanged && markup` class="changed"`}><td>${label}</td><td>${date}</td><td>${fromTo(sizeOf(before), sizeOf(after))}</td><td>${details}</td></tr>`;
}

export function itemsMarkup({ fields, action }: ScheduleReport, lines: readonly Line[]): Content {
  return [
    fields.length > 0 &&
      markup`<div class="fields">${fields.map((field) => fieldMarkup(field, action === "create"))}</div>`,
    lines.length > 0 && table("items", ["Item", "Date", "Amount:", "Details"], lines.map(lineMarkup)),
  ];
}
