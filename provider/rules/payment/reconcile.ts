import type { IsoDate } from "../../core/dates";
import { argumentPath, editsFor, sameValue, type FieldEdit } from "../../core/fields";
import { exceeds, precisionProblem, spoken } from "../../core/money";
import type { Notice } from "../../core/report";
import { quoted } from "../../core/text";
import { backdatingProblem, noticeProblem, type Calendar } from "../calendar";
import { heldRepair, termsOf } from "../plan";
import type { LivePaymentItem } from "./live";
import {
  calendarOf,
  currencyOf,
  standingOf,
  type DesiredItem,
  type Pair,
  type PaymentContext,
  type Step,
} from "./model";
import { isRecurring, MAX_LINKED_PAYMENTS, type PaymentDeclaration } from "./schema";
import {
  asSettled,
  cancelledNotice,
  failedNotice,
  itemLine,
  theItem,
  undeclaredNotice,
  whatHappened,
} from "./wording";

/** The recurring terms that an item's date and amount come from. */
const TERMS_BEHIND: Readonly<Record<string, string[]>> = {
  scheduledDate: ["startDate", "period"],
  amount: ["amount", "totalAmount"],
};

/** Decides, item by item, what to change, what to refuse and what only to mention. */
export class Reconciliation {
  readonly steps: Step[] = [];
  readonly notices: Notice[] = [];
  readonly refusals: string[] = [];
  /** Items that differ from the program and must stay so, which a change to the whole schedule would undo. */
  readonly held = new Set<LivePaymentItem>();

  private readonly calendar: Calendar;
  private readonly isRecurring: boolean;

  constructor(
    declaration: PaymentDeclaration,
    pairs: readonly Pair[],
    private readonly context: PaymentContext,
  ) {
    this.calendar = calendarOf(declaration, context);
    this.isRecurring = isRecurring(declaration);
    for (const pair of pairs) this.review(pair);
  }

  private review({ desired, live, was, skip }: Pair): void {
    if (live?.status === "Error") this.notices.push(failedNotice(live));
    if (!live) {
      if (desired) this.add(desired);
    } else if (!desired) this.drop(live, was, skip);
    else if (standingOf(live) === "pending") this.edit(desired, live, was);
    else if (standingOf(live) === "settled") this.keepSettled(desired, live, was);
    else this.keepCancelled(desired, live, was);
  }

  private add(desired: DesiredItem): void {
    const currency = currencyOf(desired, this.context.accountCurrency);
    this.checkPrecision(desired, currency);
    const problem = desired.linkedPayments.length > 0 ? undefined : this.additionProblem(desired.date);
    if (problem)
      this.refusals.push(`cannot add a payment of ${spoken(desired.amount, currency)}: ${problem}`);
    this.steps.push({ action: "add", desired });
  }

  private drop(live: LivePaymentItem, was: DesiredItem | undefined, skip: boolean = false): void {
    const { last, unchanged, ignores } = this.context;
    if (standingOf(live) === "pending") {
      const drift = unchanged || (last !== undefined && !was);
      if (drift && ignores([this.isRecurring ? "occurrences" : "items"])) this.held.add(live);
      else this.steps.push({ action: skip ? "skip" : "cancel", live, key: was?.key, drift });
    } else if (standingOf(live) === "settled") {
      if (was) this.refuseSettledChange(live, was, "removed");
      else this.notices.push(undeclaredNotice(live, this.isRecurring));
    }
  }

  private edit(declared: DesiredItem, live: LivePaymentItem, was: DesiredItem | undefined): void {
    const pin = this.context.progress?.first.pinned[live.id];
    const desired = pin ? { ...declared, ...pin } : declared;
    if (pin) this.held.add(live);
    const { link } = this.links(desired, live, was);
    const wanted = { scheduledDate: desired.date, amount: desired.amount, ...desired.fields };
    const before = was && { scheduledDate: was.date, amount: was.amount, ...was.fields };
    const now = { scheduledDate: live.date, amount: live.amount, ...live.fields };
    const resets = { runHour: 0, currency: this.context.accountCurrency, paymentOption: [] };

    const edits: FieldEdit[] = [];
    for (const found of editsFor(wanted, before, now, resets)) {
      const edit = this.context.unchanged ? { ...found, drift: true } : found;
      // Emptied, a method or gateway may read back as the account's default.
      if (edit.to === null && edit.field.startsWith("payment") && !this.isStillSet(edit, live, was)) continue;
      if (edit.drift && !(pin && edit.field in TERMS_BEHIND) && this.isIgnored(desired, edit.field)) {
        this.held.add(live);
        continue;
      }
      const date = edits.some(({ field }) => field === "scheduledDate") ? desired.date : live.date;
      const problem = this.editProblem(edit, desired, live, link.length > 0 ? undefined : date);
      if (!problem) edits.push(edit);
      else if (edit.drift || this.context.recovering) {
        this.held.add(live);
        this.notices.push(
          heldRepair(`the program has ${edit.field} ${quoted(edit.to)}, but ${problem}`, termsOf(live)),
        );
      } else this.refusals.push(`cannot change ${theItem(live)}: ${problem}`);
    }
    if (edits.length > 0) this.checkPrecision(desired, currencyOf(desired, live.currency));
    if (edits.length + link.length > 0)
      this.steps.push({ action: "update", desired, live, edits, link, unlink: [] });
  }

  private isStillSet({ field }: FieldEdit, live: LivePaymentItem, was: DesiredItem | undefined): boolean {
    const emptied = this.context.progress?.attempts.filter(
      ({ call, result }) =>
        result === "accepted" &&
        call.kind === "update-item" &&
        call.itemId === live.id &&
        call.body[field] === null,
    );
    return sameValue(live.fields[field], was?.fields[field]) && (emptied?.length ?? 0) < 2;
  }

  /** `dueOn` is when the item would be collected, or nothing if a linked payment settles it. */
  private editProblem(
    edit: FieldEdit,
    desired: DesiredItem,
    live: LivePaymentItem,
    dueOn: IsoDate | undefined,
  ): string | undefined {
    if (edit.field === "paymentMethodId" && edit.to === null) {
      return "Zuora cannot empty a paymentMethodId. Declare the id of the method to use.";
    }
    if (dueOn === undefined) return undefined;
    if (edit.field === "scheduledDate") {
      return desired.date < live.date
        ? this.additionProblem(desired.date)
        : backdatingProblem(desired.date, this.calendar, "collect");
    }
    const isRaise =
      edit.field === "currency" || (edit.field === "amount" && exceeds(desired.amount, live.amount));
    return isRaise ? noticeProblem(dueOn, this.calendar) : undefined;
  }

  private keepSettled(desired: DesiredItem, live: LivePaymentItem, was: DesiredItem | undefined): void {
    const isAltered = (field: "date" | "amount"): boolean =>
      desired[field] !== live[field] && desired[field] !== was?.[field];
    if (was && (isAltered("date") || isAltered("amount"))) {
      this.refuseSettledChange(live, desired, "changed");
      return;
    }
    if (desired.date !== live.date || desired.amount !== live.amount) {
      this.notices.push({
        code: "settled-on-other-terms",
        item: termsOf(live),
        message: `${whatHappened(live)}, but the program has ${spoken(desired.amount, live.currency)} on ${desired.date}`,
        remedy: `To accept that, declare ${asSettled(live, desired, this.isRecurring)}.`,
      });
    }
    const own = new Set([...desired.ownFields, ...(was?.ownFields ?? [])]);
    const unapplied = was
      ? editsFor(desired.fields, was.fields, live.fields).filter(
          ({ field, drift }) => !drift && own.has(field),
        )
      : [];
    if (unapplied.length > 0) {
      const message = `${whatHappened(live)}, so its ${unapplied.map(({ field }) => field).join(" and ")} will not change`;
      this.notices.push({ code: "settled-unchanged", item: termsOf(live), message });
    }
    this.relink(desired, live, was);
  }

  private relink(desired: DesiredItem, live: LivePaymentItem, was: DesiredItem | undefined): void {
    const { link, unlink } = this.links(desired, live, was);
    if (link.length + unlink.length === 0) return;
    const remaining = live.paymentIds.length + link.length - unlink.length;
    const reopening = unlink.length > 0 ? this.additionProblem(live.date) : undefined;
    if (live.status !== "Processed") {
      this.refusals.push(
        `${theItem(live)} ${whatHappened(live)}, and Zuora links payments only to pending and collected items. Restore its linkedPayments.`,
      );
    } else if (remaining > MAX_LINKED_PAYMENTS) {
      this.refusals.push(
        `${theItem(live)} would have ${remaining} payments, and Zuora's limit is ${MAX_LINKED_PAYMENTS}. Link fewer.`,
      );
    } else if (reopening && link.length < unlink.length) {
      this.refusals.push(`unlinking a payment may make ${theItem(live)} due again: ${reopening}`);
    } else this.steps.push({ action: "update", desired, live, edits: [], link, unlink });
  }

  /** A link that Zuora dropped is not made again: the payment has probably been refunded or moved. */
  private links(
    desired: DesiredItem,
    live: LivePaymentItem,
    was: DesiredItem | undefined,
  ): { link: string[]; unlink: string[] } {
    const before = was?.linkedPayments ?? [];
    const missing = desired.linkedPayments.filter((id) => !live.paymentIds.includes(id));
    for (const id of missing.filter((payment) => before.includes(payment))) {
      this.notices.push({
        code: "link-removed",
        item: termsOf(live),
        message: `payment ${quoted(id)} was unlinked in Zuora${standingOf(live) === "pending" ? ", so the item will be collected" : ""}`,
        remedy:
          "To accept that, remove it from linkedPayments. To link it again, apply that and then put it back.",
      });
    }
    return {
      link: missing.filter((id) => !before.includes(id)),
      unlink: before.filter((id) => !desired.linkedPayments.includes(id) && live.paymentIds.includes(id)),
    };
  }

  private keepCancelled(desired: DesiredItem, live: LivePaymentItem, was: DesiredItem | undefined): void {
    if (!this.isRecurring && was && desired.date !== was.date && desired.date !== live.date) {
      this.refusals.push(
        `${theItem(live)} was cancelled in Zuora, and the item for ${desired.date} looks like the same payment, moved. ` +
          "If the customer has paid another way, remove that item. If it is owed, give it a new key.",
      );
    } else this.notices.push(cancelledNotice(live, desired, this.isRecurring));
  }

  private refuseSettledChange(
    live: LivePaymentItem,
    declared: DesiredItem,
    change: "removed" | "changed",
  ): void {
    const line =
      change === "removed" ? itemLine(live, declared.key) : asSettled(live, declared, this.isRecurring);
    this.refusals.push(
      `${theItem(live)} ${whatHappened(live)}, so it cannot be ${change}. Restore ${line}, and remove any item that took its place.`,
    );
  }

  private additionProblem(date: IsoDate): string | undefined {
    return backdatingProblem(date, this.calendar, "collect") ?? noticeProblem(date, this.calendar);
  }

  private checkPrecision({ date, amount }: DesiredItem, currency: string): void {
    const problem = currency === "" ? undefined : precisionProblem(amount, currency);
    if (problem) this.refusals.push(`the amount on ${date}: ${problem}.`);
  }

  private isIgnored({ label, ownFields }: DesiredItem, field: string): boolean {
    const inherited = ownFields.includes(field)
      ? []
      : ((this.isRecurring ? TERMS_BEHIND[field] : undefined) ?? [field]);
    const ownPath = [this.isRecurring ? "overrides" : "items", label, ...argumentPath(field)];
    return [ownPath, ...inherited.map((name) => [name])].some(this.context.ignores);
  }
}
