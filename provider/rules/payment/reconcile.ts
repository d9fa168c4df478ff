import type { IsoDate } from "../../core/dates";
import { argumentPath, editsFor, sameValue, withoutBlanks, type FieldEdit } from "../../core/fields";
import type { JsonObject } from "../../core/json";
import { exceeds, precisionProblem, spoken } from "../../core/money";
import { advanceWarningProblem, backdatingProblem, newPaymentProblem, type Calendar } from "../calendar";
import { resetsOf } from "../field-table";
import { isCancelled, isPending, type Item } from "../items";
import { wasTried, type DraftNotice } from "../plan";
import { theItem } from "../wording";
import { PAYMENT_ITEM_FIELDS } from "./fields";
import { losesLastPayment, planLinks } from "./links";
import type { LivePaymentItem } from "./live";
import {
  calendarOf,
  currencyOf,
  type DesiredPayment,
  type ItemStep,
  type PaymentContext,
  type PaymentPair,
} from "./model";
import { cancelledNotice, heldNotice, type Surroundings } from "./notices";
import { hasSameDatesAndAmounts } from "./recurrence";
import { isRecurring } from "./schema";

const RESETS = resetsOf(PAYMENT_ITEM_FIELDS);

/** The recurring terms that an item's date and amount come from. */
const TERMS_BEHIND: Readonly<Record<string, string[]>> = {
  scheduledDate: ["startDate", "period", "monthEnd"],
  amount: ["amount", "totalAmount"],
};

/** Decides, item by item, what to change in a payment schedule, and what stands in the way. */
export class Reconciliation {
  readonly steps: ItemStep[] = [];
  readonly notices: DraftNotice[] = [];
  readonly refusals: string[] = [];
  /** The values to keep on items that differ from the program and must stay so, by id. */
  readonly held = new Map<string, JsonObject>();

  private readonly calendar: Calendar;
  private readonly context: PaymentContext;
  private readonly isRecurring: boolean;
  /** Later in an apply, what is held has been decided, and other differences are of our own making. */
  private readonly holdsRepairs: boolean;
  /** The recurring terms give the same dates and amounts as last time, so a payment that Zuora added differs by its doing. */
  private readonly hasOldTerms: boolean;
  /** The items as they were before this apply, by id. */
  private readonly earlier: Map<string | undefined, Item | undefined>;
  /** The labels of the missing payments that are not to be added. */
  private readonly heldAdditions: Set<string | undefined>;

  constructor(private readonly surroundings: Surroundings) {
    const { declaration, pairs, context } = surroundings;
    this.context = context;
    this.calendar = calendarOf(declaration, context);
    this.isRecurring = isRecurring(declaration);
    this.holdsRepairs = context.holdsRepairs === true && !context.progress;
    const { last, unchanged, progress } = context;
    this.hasOldTerms =
      this.isRecurring &&
      !progress &&
      last !== undefined &&
      (unchanged || hasSameDatesAndAmounts(last.declaration, declaration));
    this.earlier = new Map(progress?.first.ledger.map(({ live }) => [live?.id, live]));
    this.heldAdditions = this.additionsToHold();
    for (const pair of pairs) this.review(pair);
  }

  private review({ desired, live, was, skip }: PaymentPair): void {
    if (!live) {
      if (desired) this.add(desired);
    } else if (!desired) {
      if (isPending(live)) this.drop(live, was, skip);
    } else if (isCancelled(live)) this.keepCancelled(desired, live, was);
    else {
      const { link, unlink, notices, refusals } = planLinks(desired, live, was, this.calendar);
      const edits = isPending(live) ? this.edits(desired, live, was, link.length > 0) : [];
      const isReopened = unlink.length > 0 && losesLastPayment({ desired, live, was });
      const laterEdits = isReopened ? this.edits(desired, live, was, false) : [];
      this.notices.push(...notices);
      this.refusals.push(...refusals);
      if (edits.length + link.length + unlink.length > 0)
        this.steps.push({ action: "update", desired, live, edits, laterEdits, link, unlink });
    }
  }

  private additionsToHold(): Set<string | undefined> {
    const { progress, unchanged, recovering } = this.context;
    const { pairs } = this.surroundings;
    // A held payment that is to be replaced would otherwise be collected beside its replacement.
    const isKept = ({ desired, live, was }: PaymentPair): boolean =>
      !desired && live !== undefined && isPending(live) && (this.isDrift(was) || recovering);
    const holdsAll = this.holdsRepairs && (unchanged || (this.isRecurring && pairs.some(isKept)));
    const previewed = progress?.first.holdsRepairs ? progress.first.ledger.filter(({ after }) => !after) : [];
    return new Set(
      (holdsAll ? pairs : previewed).flatMap(({ desired, live }) => (live ? [] : desired?.label)),
    );
  }

  /** Of an item that the program does not declare. */
  private isDrift(was: DesiredPayment | undefined): boolean {
    return this.context.unchanged || (this.context.last !== undefined && !was);
  }

  private add(desired: DesiredPayment): void {
    if (!this.heldAdditions.has(desired.label)) this.steps.push({ action: "add", desired });
    // A program that asks for a payment is checked even while that is held. An unchanged one asks for nothing.
    if (this.holdsRepairs && this.context.unchanged) return;
    const currency = currencyOf(desired, this.context.accountCurrency);
    this.checkPrecision(desired, currency);
    const problem =
      desired.linkedPayments.length > 0 ? undefined : newPaymentProblem(desired.date, this.calendar);
    if (problem)
      this.refusals.push(`cannot add a payment of ${spoken(desired.amount, currency)}: ${problem}`);
  }

  private drop(live: LivePaymentItem, was: DesiredPayment | undefined, skip: boolean = false): void {
    const { recovering, ignores, progress } = this.context;
    const drift = this.isDrift(was);
    const isHeld = this.holdsRepairs ? drift || recovering : progress?.first.pinned[live.id] !== undefined;
    if (isHeld || (drift && ignores([this.isRecurring ? "occurrences" : "items"])))
      this.held.set(live.id, {});
    else this.steps.push({ action: skip ? "skip" : "cancel", live, key: was?.key, drift });
  }

  private edits(
    desired: DesiredPayment,
    live: LivePaymentItem,
    was: DesiredPayment | undefined,
    isBeingLinked: boolean,
  ): FieldEdit[] {
    const { progress, unchanged, recovering, accountCurrency } = this.context;
    const pinned = progress?.first.pinned[live.id];
    const flat = ({ date, amount, fields }: Item): JsonObject => ({ scheduledDate: date, amount, ...fields });
    if (pinned && editsFor(pinned, undefined, flat(desired)).length > 0) this.held.set(live.id, pinned);
    // The date comes first, since the other fields are guarded by when the payment will be due.
    const wanted = {
      scheduledDate: desired.date,
      ...this.asPreviewed(live, was),
      ...flat(desired),
      ...pinned,
    };

    const edits: FieldEdit[] = [];
    for (const found of editsFor(wanted, was && flat(was), flat(live), {
      ...RESETS,
      currency: accountCurrency,
    })) {
      const isOfOldTerms = !was && found.field in TERMS_BEHIND && this.hasOldTerms;
      const edit = unchanged || isOfOldTerms ? { ...found, drift: true } : found;
      const { field, from, to, drift } = edit;
      // Emptied, a method or gateway may read back as the account's default.
      if (to === null && field.startsWith("payment") && !this.isStillSet(edit, live, was)) continue;
      const isRepair = drift || recovering;
      // An item that is being settled is not moved back, as that could hold up repairs which the next run would make.
      const isLeft =
        (isBeingLinked && drift && field === "scheduledDate") ||
        (this.holdsRepairs && isRepair) ||
        (drift && !(pinned && field in pinned) && this.isIgnored(desired, field));
      const dueOn = edits.some((earlier) => earlier.field === "scheduledDate") ? desired.date : live.date;
      const problem = isLeft ? undefined : this.editProblem(edit, isBeingLinked ? undefined : dueOn);
      const waits = this.holdsRepairs && this.mayUndoPostponement(edit, was);
      if (!isLeft && !problem && !waits) edits.push(edit);
      else if (problem && !isRepair) this.refusals.push(`cannot change ${theItem(live)}: ${problem}`);
      else this.held.set(live.id, { ...this.held.get(live.id), [field]: from });
      if (problem && isRepair) this.notices.push(heldNotice(edit, problem, live));
    }
    if (edits.length > 0) this.checkPrecision(desired, currencyOf(desired, live.currency));
    return edits;
  }

  /** State may be an older copy, so an item that it does not know may have been applied and then postponed in Zuora. */
  private mayUndoPostponement({ field, from, to }: FieldEdit, was: DesiredPayment | undefined): boolean {
    const isSooner = field === "scheduledDate" && (to as IsoDate) < (from as IsoDate);
    return isSooner && !was && this.context.last !== undefined;
  }

  /**
   * How the preview showed a payment to be charged, where the program is silent. An item that Zuora adds may differ
   * from that, and a PUT of the terms may reset the others.
   */
  private asPreviewed({ id }: LivePaymentItem, was: DesiredPayment | undefined): JsonObject | undefined {
    const { progress } = this.context;
    const before = this.earlier.get(id);
    if (!before) return progress?.first.inherited;
    if (!this.isRecurring || !wasTried(progress, "update-schedule", "accepted")) return undefined;
    const unmanaged = ["currency", "paymentMethodId"].filter((field) => was?.fields[field] === undefined);
    return withoutBlanks(Object.fromEntries(unmanaged.map((field) => [field, before.fields[field]])));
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
  private editProblem({ field, from, to }: FieldEdit, dueOn: IsoDate | undefined): string | undefined {
    if (field === "paymentMethodId" && to === null)
      return "Zuora cannot empty a paymentMethodId. Declare the id of the method to use.";
    if (dueOn === undefined || typeof from !== "string" || typeof to !== "string") return undefined;
    if (field === "scheduledDate")
      return to < from
        ? newPaymentProblem(to, this.calendar)
        : backdatingProblem(to, this.calendar, "collect");
    const isRaise = field === "currency" || (field === "amount" && exceeds(to, from));
    return isRaise ? advanceWarningProblem(dueOn, this.calendar) : undefined;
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
    } else this.notices.push(cancelledNotice(live, desired, this.surroundings));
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
