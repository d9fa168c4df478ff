import { exceeds, spoken, sum, type Money } from "../../core/money";
import type { Notice } from "../../core/report";
import { printable, quoted } from "../../core/text";
import { totalsOf } from "../ledger";
import type { Plan, ReferenceReview } from "../plan";
import type { BillingDocument } from "./live";

/** An invoice or a debit memo. */
export interface LiveDocument {
  id: string;
  number: string;
  accountId: string;
  status: string;
  currency?: string;
  balance: Money;
  autoPay?: boolean;
}

export interface DocumentRead {
  reference: BillingDocument;
  /** Undefined if Zuora has no such document. */
  document: LiveDocument | undefined;
}

/** What Zuora would refuse a new schedule for, and what would make it collect less or more than the plan says. */
export function reviewDocuments(
  reads: readonly DocumentRead[],
  accountId: string,
  plan: Plan,
  isNew: boolean,
): ReferenceReview {
  const [refusals, notices]: [string[], Notice[]] = [[], []];
  if (reads.length === 0) return { refusals, notices };
  for (const { reference, document } of reads) {
    const name = `${reference.type === "DebitMemo" ? "debit memo" : "invoice"} ${quoted(document?.number ?? reference.number ?? reference.id)}`;
    const problem = problemWith(document, accountId, isNew);
    if (problem && isNew) refusals.push(`billingDocument: ${name} ${problem}. Correct it, or its type.`);
    else if (problem) {
      const remedy =
        "Remove the resource, apply, and declare what is still owed under a new name, on the right document.";
      notices.push({ code: "document-missing", message: `${name} ${problem}`, remedy });
    } else if (document?.autoPay && exceeds(document.balance, "0")) {
      const message = `${name} has auto-pay on, so an ordinary payment run probably collects it as well`;
      notices.push({ code: "document-auto-pay", message, remedy: "Turn its auto-pay off in Zuora." });
    }
  }
  const documents = reads.flatMap(({ document }) =>
    document && !problemWith(document, accountId, isNew) ? document : [],
  );
  const balance = sum(documents.map((document) => document.balance));
  const [total, ...otherCurrencies] = totalsOf(plan.ledger).filter(({ after }) => exceeds(after, "0"));
  const isInOneCurrency =
    otherCurrencies.length === 0 &&
    documents.every(({ currency }) => (currency ?? total?.currency) === total?.currency);
  if (
    total &&
    documents.length === reads.length &&
    (balance === "0" || (isInOneCurrency && exceeds(total.after, balance)))
  ) {
    const pending = [total, ...otherCurrencies].map(({ after, currency }) => spoken(after, currency));
    notices.push({
      code: "document-short",
      message: `${pending.join(" and ")} is pending, but only ${spoken(balance, total.currency)} is open on ${documents.map(({ number }) => printable(number)).join(" and ")}, so Zuora will probably collect no more than that`,
      remedy:
        balance === "0"
          ? "Remove the pending payments."
          : `Lower the pending payments to ${spoken(balance, total.currency)} in all.`,
    });
  }
  const isPayable = documents.length === reads.length && balance !== "0";
  if (isPayable) notices.push(...notAppliedNotices(plan, documents));
  return { refusals, notices, superseded: ["document-not-applied"] };
}

/** Their remedy makes a new schedule, which is refused for a document that is paid. */
function notAppliedNotices({ notices }: Plan, documents: readonly LiveDocument[]): Notice[] {
  const paid = documents.flatMap(({ balance, number }) => (balance === "0" ? printable(number) : []));
  const more =
    paid.length > 0 ? ` Leave what is paid in full out of billingDocuments: ${paid.join(", ")}.` : "";
  return notices
    .filter(({ code }) => code === "document-not-applied")
    .map((notice) => ({ ...notice, remedy: `${notice.remedy ?? ""}${more}` }));
}

function problemWith(
  document: LiveDocument | undefined,
  accountId: string,
  isNew: boolean,
): string | undefined {
  if (!document) return "is not in this tenant";
  if (document.accountId !== accountId) return "belongs to another account";
  if (document.status !== "Posted") return `is ${printable(document.status)}, and Zuora needs it posted`;
  return isNew && document.balance === "0" ? "is paid in full" : undefined;
}
