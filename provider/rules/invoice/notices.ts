import { spoken } from "../../core/money";
import type { Notice } from "../../core/report";
import { quoted } from "../../core/text";
import { byDate, isPending, termsOf } from "../items";
import { shownName } from "./describe";
import type { LiveInvoiceSchedule } from "./live";
import type { InvoiceContext, Row } from "./model";
import type { Listing } from "./rows";

/** For what Zuora holds, besides the items' dates and amounts, that changes when or what it bills. */
export function invoiceNotices(
  live: LiveInvoiceSchedule,
  { rows, order }: Listing,
  { today, holdsRepairs }: InvoiceContext,
  isPaused: boolean,
): Notice[] {
  const notices: Notice[] = [];
  const { nextRunDate } = live;
  const [next, following] = rows.filter((row) => !row.live || isPending(row.live));
  const nextInZuora = live.items.filter(isPending).sort(byDate)[0];
  const isOverridden =
    nextRunDate !== undefined &&
    !live.items.some((item) => item.status === "Executing") &&
    nextRunDate !== nextInZuora?.date;
  if (isOverridden && next && nextInZuora && nextRunDate !== next.date) {
    const correct = `${next.date === undefined ? "empty the next run date" : `set the next run date to ${next.date}`} in Zuora`;
    // Zuora may take no update of a paused schedule. While repairs are held, the program has the item on another date.
    const canDeclare =
      !isPaused &&
      !holdsRepairs &&
      nextRunDate >= today &&
      nextRunDate < (following?.date ?? "~") &&
      live.items.every((item) => isPending(item) || (item.date ?? "") <= nextRunDate);
    notices.push({
      code: "next-run-date-set",
      item: termsOf(nextInZuora),
      message: `will be billed on ${nextRunDate}, which Zuora has as the schedule's next run date`,
      remedy: canDeclare
        ? `To accept that, give the item runDate: "${nextRunDate}". Otherwise ${correct}.`
        : `To bill it as declared, ${correct}.`,
    });
  }
  for (const item of live.items.filter(
    (one) => isPending(one) && (one.actualAmount ?? one.amount) !== one.amount,
  )) {
    const message = `will be billed as ${spoken(item.actualAmount ?? "0", item.currency)}, since its orders have changed`;
    notices.push({ code: "amount-adjusted", item: termsOf(item), message });
  }
  if (order === "differs") {
    const message = `Zuora has the undated items as ${undatedNames(rows)}, which is not the program's order. It executes the first, and rounds on the last`;
    notices.push({ code: "order-differs", message });
  }
  return notices;
}

export function undatedNames(rows: readonly Pick<Row, "desired" | "live" | "date" | "size">[]): string {
  return quoted(rows.flatMap((row) => (row.date === undefined ? (shownName(row) ?? row.size) : [])));
}
