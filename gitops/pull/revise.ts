import type { JsonObject } from "../../provider/core/json";
import type { Notice } from "../../provider/core/report";
import {
  isCancelled,
  isPending,
  type LiveInvoiceSchedule,
  type LivePaymentSchedule,
} from "../../provider/rules";
import type { Revision } from "../../sheets/editing/row-edits";
import { argumentsOf, type AgreementTerms } from "../../sheets/layout/instalments";
import { reviseAgreement } from "./agreement";
import { reviseCustom, reviseInvoices } from "./listed-items";
import { proof, type Inspected } from "./schedule";

export interface Proved extends Revision {
  /** What a preview will still say, such as that a payment failed. */
  notices: Notice[];
}

/** Terms that say what Zuora holds, and are as near to `terms` as can be. Nothing if the planner accepts none. */
export function revise(schedule: Inspected, terms: JsonObject): Proved | undefined {
  const { live, report } = schedule;
  const isEnded = report.notices.some(({ code }) => code === "schedule-cancelled");
  // Removing a schedule cancels its pending payments, so one that still has some must stay.
  const isEmpty = !live?.items.some(isPending);
  if (!live || (isEnded && isEmpty)) return { notices: [] };
  for (const revision of candidatesFor(schedule, terms)) {
    const result = argumentsOf(revision.terms ?? {});
    const notices = "args" in result ? proof(schedule, result.args) : undefined;
    if (notices) return { ...revision, notices };
  }
  return isEmpty && live.items.every(isCancelled) ? { notices: [] } : undefined;
}

function candidatesFor(schedule: Inspected, terms: JsonObject): Revision[] {
  if (schedule.type === "InvoiceSchedule")
    return reviseInvoices(schedule, terms, schedule.live as LiveInvoiceSchedule);
  const live = schedule.live as LivePaymentSchedule;
  if (live.items.every(isCancelled)) return [];
  return terms.items === undefined
    ? reviseAgreement(schedule, terms as AgreementTerms, live)
    : reviseCustom(schedule, terms, live);
}
