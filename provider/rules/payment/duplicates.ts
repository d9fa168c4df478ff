import { Refusal } from "../../core/errors";
import { subtract } from "../../core/lists";
import { money } from "../../core/money";
import { nameIn } from "../../core/pulumi";
import type { Notice, Terms } from "../../core/report";
import { printable, quoted } from "../../core/text";
import { byDate, isCancelled, isPending, isSettled } from "../items";
import type { Found, Newcomer } from "../rules";
import { termsText, theItem } from "../wording";
import { generationOf, mayPaySameDebt, numberStem, stackPrefixOf } from "./identity";
import type { LivePaymentItem, LivePaymentSchedule } from "./live";
import { datesBeforeNextDue } from "./recurrence";
import { documentsOf, type PaymentDeclaration } from "./schema";

type PaymentNewcomer = Newcomer<PaymentDeclaration>;

const PAYMENTS_NAMED = 4;

function isInUse({ items }: LivePaymentSchedule): boolean {
  return !items.every(isCancelled);
}

const paymentOf = ({ date, amount }: Pick<Terms, "date" | "amount">): string =>
  `${money(amount ?? 0)} on ${date ?? ""}`;

/** Decides whether a resource with no state has a schedule already, or would repeat the payments of another. */
export class PaymentIdentity {
  /** Its derived numbers, less the generation. */
  readonly stem: string;
  private readonly stems: string[];
  private readonly payments: Set<string>;
  private readonly passedDates: Set<string>;
  private readonly declaredNumber?: string;

  constructor(private readonly newcomer: PaymentNewcomer) {
    const { urn, formerUrns, account, creation, declaration } = newcomer;
    this.stem = numberStem(urn, account.id);
    this.stems = [this.stem, ...formerUrns.map((former) => numberStem(former, account.id))];
    this.payments = new Set(creation.items.flatMap(({ after }) => (after ? paymentOf(after) : [])));
    this.passedDates = new Set(datesBeforeNextDue(declaration));
    this.declaredNumber = declaration.paymentScheduleNumber;
  }

  /** Whether `choose` needs a v1 read of this schedule. */
  readonly isRelated = (schedule: LivePaymentSchedule): boolean =>
    schedule.number === this.declaredNumber ||
    this.isDerived(schedule) ||
    this.resemblingPayment(schedule) !== undefined;

  /** `others` are the schedules that this run is about to create on the account, which no read shows yet. */
  choose(
    schedules: readonly LivePaymentSchedule[],
    others: readonly PaymentIdentity[],
  ): Found<LivePaymentSchedule> {
    const { replacing, declaration, isHeldByOther } = this.newcomer;
    const existing = schedules.filter(({ id }) => id !== replacing?.id);
    const named = theOnlyOne(existing.filter(({ number }) => number === this.declaredNumber));
    if (named) return { live: named };
    const derived = existing.filter(
      (schedule) => this.isDerived(schedule) && isInUse(schedule) && !isHeldByOther(schedule.id),
    );
    const ours = this.ownAmong(derived);
    if (ours) return { live: ours, isOurs: true };

    // Another resource has said with its own number that it is a second schedule, perhaps only since the preview.
    const isMeant = ({ id, number }: LivePaymentSchedule): boolean =>
      replacing !== undefined && isHeldByOther(id) && stackPrefixOf(number) === undefined;
    for (const other of existing.filter((schedule) => !isMeant(schedule))) {
      const item = mayPaySameDebt(documentsOf(declaration), other.documents) && this.resemblingPayment(other);
      if (item)
        throw likelyDuplicate(`${other.number} on this account already has ${theItem(item)}`, other.number);
    }
    for (const other of others) this.assertDiffersFrom(other);
    const generations = [...schedules, replacing].map(
      (one) => generationOf(one?.number ?? "", this.stem) ?? 0,
    );
    const number = this.declaredNumber ?? `${this.stem}${Math.max(...generations) + 1}`;
    return { number, notices: existing.flatMap(otherPayments) };
  }

  /** A name can be used again, for a new plan, so a derived number alone does not prove that a schedule is this one. */
  private ownAmong(derived: readonly LivePaymentSchedule[]): LivePaymentSchedule | undefined {
    const alike = derived.filter((schedule) => this.sharedPayment(schedule));
    const live = theOnlyOne(alike.length > 0 || this.declaredNumber !== undefined ? alike : derived);
    if (!live || alike.length > 0) return live;
    const [first] = this.newcomer.creation.items.flatMap(({ after }) => after?.date ?? []).sort();
    const hasEnded = live.items.every(
      (item) => isCancelled(item) || (isSettled(item) && item.date < (first ?? "")),
    );
    // A resource that is being replaced has its own schedule, so an ended one was another's.
    if (hasEnded && this.newcomer.replacing) return undefined;
    if (!hasEnded && !(this.newcomer.sharesAccount && live.items.some(isPending))) return live;
    throw new Refusal([
      `${live.number} was made for a resource of this name, ${hasEnded ? "and has ended" : "may now belong to a renamed one,"} and has none of the declared payments. ` +
        `If this is a new plan, declare a paymentScheduleNumber for it, or use another resource name. If it is the same plan, add adopt: "${live.number}".`,
    ]);
  }

  private assertDiffersFrom({ newcomer: other, payments, declaredNumber }: PaymentIdentity): void {
    if (other.urn === this.newcomer.urn || (declaredNumber ?? this.declaredNumber) !== undefined) return;
    const shared = [...this.payments].find((payment) => payments.has(payment));
    if (
      shared !== undefined &&
      mayPaySameDebt(documentsOf(this.newcomer.declaration), documentsOf(other.declaration))
    )
      throw likelyDuplicate(`the resource ${quoted(nameIn(other.urn))} also charges this account ${shared}`);
  }

  /** A declared number says that a second schedule is meant. */
  private resemblingPayment(schedule: LivePaymentSchedule): LivePaymentItem | undefined {
    if (this.declaredNumber !== undefined) return undefined;
    const replaced = this.newcomer.replacing?.live as LivePaymentSchedule | undefined;
    if (replaced?.accountId === schedule.accountId && replaced.items.some(isPending)) {
      // A schedule that still runs has no successor yet, and what it shares with another was meant,
      // unless that rested on a number which is no longer declared.
      const wasMeant = stackPrefixOf(replaced.number) !== undefined;
      const meant =
        wasMeant && mayPaySameDebt(replaced.documents, schedule.documents)
          ? replaced.items.filter(isPending)
          : [];
      const items = [
        ...schedule.items.filter(isSettled),
        ...subtract(schedule.items.filter(isPending), meant, paymentOf),
      ];
      return this.sharedPayment({ ...schedule, items });
    }
    // A renamed stack derives other numbers, so its own schedules look like another stack's.
    const prefix = stackPrefixOf(schedule.number);
    const mayBeOurs =
      prefix !== undefined && !this.stem.startsWith(prefix) && !this.newcomer.isHeldByOther(schedule.id);
    const isAlike = ({ date, amount }: LivePaymentItem): boolean =>
      this.newcomer.creation.items.some(
        ({ after }) => after?.date === date || money(after?.amount ?? 0) === amount,
      );
    return (
      this.sharedPayment(schedule) ?? (mayBeOurs ? schedule.items.filter(isPending).find(isAlike) : undefined)
    );
  }

  private isDerived({ number }: LivePaymentSchedule): boolean {
    return this.stems.some((stem) => generationOf(number, stem) !== undefined);
  }

  private sharedPayment({ items }: LivePaymentSchedule): LivePaymentItem | undefined {
    return items.find(
      (item) => !isCancelled(item) && (this.payments.has(paymentOf(item)) || this.passedDates.has(item.date)),
    );
  }
}

/** Two runs at once, or a create that was committed late, can leave two schedules collecting for one resource. */
function theOnlyOne(schedules: readonly LivePaymentSchedule[]): LivePaymentSchedule | undefined {
  const rank = (schedule: LivePaymentSchedule): number =>
    Number(schedule.items.some(isSettled)) + Number(isInUse(schedule));
  const rivals = schedules
    .toSorted((a, b) => rank(b) - rank(a))
    .filter(({ items }, index) => index === 0 || items.some(isPending));
  if (rivals.length < 2) return rivals[0];
  const listed = rivals.map(({ number, id }) => `${number} (id ${id})`).join(" and ");
  throw new Refusal([
    `Zuora has more than one schedule for this resource, so the customer may be charged twice: ${listed}. ` +
      "Keep the first, cancel the rest in Zuora, and run again.",
  ]);
}

/** A schedule that is being removed goes on collecting until the end of the run, and for good if the run fails. */
function otherPayments({ number, items }: LivePaymentSchedule): Notice[] {
  const pending = items.filter(isPending).sort(byDate);
  const shown = pending.slice(0, PAYMENTS_NAMED).map((item) => termsText(item, item.currency));
  const more = pending.length > shown.length ? ` and ${pending.length - shown.length} more` : "";
  const message = `${printable(number)} also has payments pending on this account: ${shown.join(", ")}${more}`;
  return pending.length > 0 ? [{ code: "other-payments", message }] : [];
}

function likelyDuplicate(facts: string, number?: string): Refusal {
  const ways = [
    ...(number === undefined
      ? ["If one is a copy, remove it."]
      : [
          'If this resource was renamed, add the option aliases: [{ name: "<old name>" }].',
          `To manage that schedule here, add adopt: "${number}".`,
        ]),
    "If a second schedule is meant, say so by declaring a paymentScheduleNumber for it.",
  ];
  return new Refusal([
    [`${facts}, so a new schedule could charge the customer twice.`, ...ways].join("\n  "),
  ]);
}
