import type { IsoDate } from "../../core/dates";
import { argumentPath, editsFor, sameValue, type FieldEdit } from "../../core/fields";
import { exceeds, precisionProblem, spoken } from "../../core/money";
import type { Notice } from "../../core/report";
import { quoted } from "../../core/text";
import { advanceWarningProblem, backdatingProblem, type Calendar } from "../calendar";
import { resetsOf } from "../field-table";
import { isPending, isSettled, termsOf } from "../items";
import { heldRepair, theItem, whatHappened } from "../wording";
import { PAYMENT_ITEM_FIELDS } from "./fields";
import type { LivePaymentItem } from "./live";
import {
  calendarOf,
  currencyOf,
  type DesiredPayment,
  type PaymentContext,
  type PaymentPair,
  type Step,
} from "./model";
import { cancelledNotice, failedNotice } from "./notices";
import { isRecurring, MAX_LINKED_PAYMENTS, type PaymentDeclaration } from "./schema";

const RESETS = resetsOf(PAYMENT_ITEM_FIELDS);

/** The recurring terms that an item's date and amount come from. */
const TERMS_BEHIND: Readonly<Record<string, string[]>> = {
  scheduledDate: ["startDate", "period"],
  amount: ["amount", "totalAmount"],
};

/** Decides, item by item, what to change in a payment schedule, and what stands in the way. */
export class Reconciliation {
  readonly steps: Step[] = [];
  readonly notices: Notice[] = [];
  readonly refusals: string[] = [];
  /** The ids of items that differ from the program and must stay so, which a change to the whole schedule would undo. */
  readonly held = new Set<string>();

  private readonly calendar: Calendar;
  private readonly isRecurring: boolean;

  constructor(
    declaration: PaymentDeclaration,
    pairs: readonly PaymentPair[],
    private readonly context: PaymentContext,
  ) {
    this.calendar = calendarOf(declaration, context);
    this.isRecurring = isRecurring(declaration);
    for (const pair of pairs) this.review(pair);
  }

  private review({ desired, live, was, skip }: PaymentPair): void {
    if (live?.status === "Error") this.notices.push(failedNotice(live));
    if (!live) {
      if (desired) this.add(desired);
    } else if (!desired) {
      if (isPending(live)) this.drop(live, was, skip);
    } else if (isPending(live)) this.edit(desired, live, was);
    else if (isSettled(live)) this.relink(desired, live, was);
    else this.keepCancelled(desired, live, was);
  }

  private add(desired: DesiredPayment): void {
    const currency = currencyOf(desired, this.context.accountCurrency);
    this.checkPrecision(desired, currency);
    const problem = desired.linkedPayments.length > 0 ? undefined : this.additionProblem(desired.date);
    if (problem)
      this.refusals.push(`cannot add a payment of ${spoken(desired.amount, currency)}: ${problem}`);
    this.steps.push({ action: "add", desired });
  }

  private drop(live: LivePaymentItem, was: DesiredPayment | undefined, skip: boolean = false): void {
    const { last, unchanged, ignores } = this.context;
    const drift = unchanged || (last !== undefined && !was);
    if (drift && ignores([this.isRecurring ? "occurrences" : "items"])) this.held.add(live.id);
    else this.steps.push({ action: skip ? "skip" : "cancel", live, key: was?.key, drift });
  }

  private edit(declared: DesiredPayment, live: LivePaymentItem, was: DesiredPayment | undefined): void {
    const pin = this.context.progress?.first.pinned[live.id];
    const desired = pin ? { ...declared, ...pin } : declared;
    if (pin) this.held.add(live.id);
    const { link } = this.links(desired, live, was);
    const wanted = { scheduledDate: desired.date, amount: desired.amount, ...desired.fields };
    const before = was && { scheduledDate: was.date, amount: was.amount, ...was.fields };
    const now = { scheduledDate: live.date, amount: live.amount, ...live.fields };
    const resets = { ...RESETS, currency: this.context.accountCurrency };

    const edits: FieldEdit[] = [];
    for (const found of editsFor(wanted, before, now, resets)) {
      const edit = this.context.unchanged ? { ...found, drift: true } : found;
      // Emptied, a method or gateway may read back as the account's default.
      if (edit.to === null && edit.field.startsWith("payment") && !this.isStillSet(edit, live, was)) continue;
      if (edit.drift && !(pin && edit.field in TERMS_BEHIND) && this.isIgnored(desired, edit.field)) {
        this.held.add(live.id);
        continue;
      }
      const date = edits.some(({ field }) => field === "scheduledDate") ? desired.date : live.date;
      const problem = this.editProblem(edit, desired, live, link.length > 0 ? undefined : date);
      if (!problem) edits.push(edit);
      else if (edit.drift || this.context.recovering) {
        this.held.add(live.id);
        this.notices.push(
          heldRepair(`the program has ${edit.field} ${quoted(edit.to)}, but ${problem}`, termsOf(live)),
        );
      } else this.refusals.push(`cannot change ${theItem(live)}: ${problem}`);
    }
    if (edits.length > 0) this.checkPrecision(desired, currencyOf(desired, live.currency));
    if (edits.length + link.length > 0)
      this.steps.push({ action: "update", desired, live, edits, link, unlink: [] });
  }

  private isStillSet({ field }: FieldEdit, live: LivePaymentItem, was: DesiredPayment | undefined): boolean {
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
    desired: DesiredPayment,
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
    return isRaise ? advanceWarningProblem(dueOn, this.calendar) : undefined;
  }

  private relink(desired: DesiredPayment, live: LivePaymentItem, was: DesiredPayment | undefined): void {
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
    desired: DesiredPayment,
    live: LivePaymentItem,
    was: DesiredPayment | undefined,
  ): { link: string[]; unlink: string[] } {
    const before = was?.linkedPayments ?? [];
    const missing = desired.linkedPayments.filter((id) => !live.paymentIds.includes(id));
    for (const id of missing.filter((payment) => before.includes(payment))) {
      this.notices.push({
        code: "link-removed",
        item: termsOf(live),
        message: `payment ${quoted(id)} was unlinked in Zuora${isPending(live) ? ", so the item will be collected" : ""}`,
        remedy:
          "To accept that, remove it from linkedPayments. To link it again, apply that and then put it back.",
      });
    }
    return {
      link: missing.filter((id) => !before.includes(id)),
      unlink: before.filter((id) => !desired.linkedPayments.includes(id) && live.paymentIds.includes(id)),
    };
  }

  private keepCancelled(
    desired: DesiredPayment,
    live: LivePaymentItem,
    was: DesiredPayment | undefined,
  ): void {
    if (!this.isRecurring && was && desired.date !== was.date && desired.date !== live.date) {
      this.refusals.push(
        `${theItem(live)} was cancelled in Zuora, and the item for ${desired.date} looks like the same payment, moved. ` +
          "If the customer has paid another way, remove that item. If it is owed, give it a new key.",
      );
    } else this.notices.push(cancelledNotice(live, desired, this.isRecurring));
  }

  private additionProblem(date: IsoDate): string | undefined {
    return backdatingProblem(date, this.calendar, "collect") ?? advanceWarningProblem(date, this.calendar);
  }

  private checkPrecision({ date, amount }: DesiredPayment, currency: string): void {
    const problem = currency === "" ? undefined : precisionProblem(amount, currency);
    if (problem) this.refusals.push(`the amount on ${date}: ${problem}.`);
  }

  private isIgnored({ label, ownFields }: DesiredPayment, field: string): boolean {
    const inherited = ownFields.includes(field)
      ? []
      : ((this.isRecurring ? TERMS_BEHIND[field] : undefined) ?? [field]);
    const ownPath = [this.isRecurring ? "overrides" : "items", label, ...argumentPath(field)];
    return [ownPath, ...inherited.map((name) => [name])].some(this.context.ignores);
  }
}
