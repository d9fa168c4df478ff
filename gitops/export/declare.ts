import type { IsoDate } from "../../provider/core/dates";
import { isObject, type Json, type JsonObject } from "../../provider/core/json";
import { counted, quoted } from "../../provider/core/text";
import {
  CANCELED,
  invoiceRules,
  isCancelled,
  isPending,
  paymentRules,
  stackPrefixOf,
  type LiveInvoiceSchedule,
  type LivePaymentSchedule,
} from "../../provider/rules";
import type { Account } from "../../provider/tooling";
import type { Candidate } from "./candidate";
import { invoiceCandidate } from "./invoice-candidate";
import { paymentCandidates } from "./payment-candidates";
import { prove, type Verdict } from "./proof";
import { isPeriod } from "./recurring-layout";

export interface Proved extends Candidate {
  warnings: string[];
}

/** A proved declaration, or why the schedule is left out. */
export type Outcome = Proved | { reason: string };

/** Arguments that a program can omit without changing what is collected or billed. */
const FREE_FORM = new Set(["description", "notes", "name", "customFields", "paymentOption"]);

export function declarePayment(
  live: LivePaymentSchedule,
  account: Account,
  adopt: string,
  today: IsoDate,
): Outcome {
  if (live.status === CANCELED || live.items.every(isCancelled)) {
    const pending = live.items.filter(isPending).length;
    return {
      reason: pending === 0 ? "cancelled" : `cancelled, with ${counted(pending, "item")} still pending`,
    };
  }
  if (live.items.every((item) => isCancelled(item) || item.status === "Processed"))
    return { reason: "finished" };
  if (!live.isCustom && !isPeriod(live.period))
    return inexpressible(
      `its period is ${quoted(live.period)}, and a program has Monthly, Weekly and BiWeekly`,
    );

  const outcome = best(paymentCandidates(live, account, adopt), (args) =>
    prove(paymentRules, args, live, { today, accountCurrency: account.currency }),
  );
  if ("warnings" in outcome && stackPrefixOf(live.number) !== undefined) {
    outcome.warnings.push(
      "its number shows that a Pulumi stack made it. If that stack still has it, take it out of this program.",
    );
  }
  return outcome;
}

export function declareInvoice(live: LiveInvoiceSchedule, account: Account, today: IsoDate): Outcome {
  if (!live.items.some(isPending)) return { reason: "finished" };
  return best([invoiceCandidate(live, account)], (args) =>
    prove(invoiceRules, args, live, { today, accountCurrency: account.currency }),
  );
}

function inexpressible(problem: string): Outcome {
  return { reason: `not expressible: ${problem.replace(/\.$/, "")}` };
}

function best(candidates: Candidate[], judge: (args: JsonObject) => Verdict): Outcome {
  const whole = quietest(candidates, judge);
  if (typeof whole !== "string") return whole;
  const bare = quietest(candidates.map(withoutFreeForm), judge);
  if (typeof bare === "string") return inexpressible(bare);
  bare.warnings.push(`its texts, custom fields and payment options are left unmanaged, because of ${whole}`);
  return bare;
}

/** The first candidate with the fewest notices. If none passes, what is wrong with the first. */
function quietest(candidates: Candidate[], judge: (args: JsonObject) => Verdict): Proved | string {
  let found: Proved | undefined;
  let problem: string | undefined;
  for (const candidate of candidates) {
    const verdict = judge(candidate.args);
    if ("problem" in verdict) problem ??= verdict.problem;
    else if (!found || verdict.notices.length < found.warnings.length) {
      const warnings = verdict.notices.map(
        ({ item, message }) => `a preview will note that ${item?.date ?? "it"} was ${message}.`,
      );
      found = { ...candidate, warnings };
      if (warnings.length === 0) break;
    }
  }
  return found ?? problem ?? "it has no dates";
}

function withoutFreeForm({ args, remarks }: Candidate): Candidate {
  const kept = new Map<Json, string>();
  const strip = (value: Json): Json => {
    if (Array.isArray(value)) return value.map(strip);
    if (!isObject(value)) return value;
    const entries = Object.entries(value).filter(([name]) => !FREE_FORM.has(name));
    const copy = Object.fromEntries(entries.map(([name, inner]) => [name, strip(inner ?? null)]));
    const remark = remarks.get(value);
    if (remark !== undefined) kept.set(copy, remark);
    return copy;
  };
  return { args: strip(args) as JsonObject, remarks: kept };
}
