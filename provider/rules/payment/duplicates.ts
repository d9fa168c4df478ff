import { Refusal } from "../../core/errors";
import { money } from "../../core/money";
import { nameIn } from "../../core/pulumi";
import type { Terms } from "../../core/report";
import { quoted } from "../../core/text";
import { isCancelled, isPending, isSettled } from "../items";
import type { Found, Newcomer } from "../rules";
import { theItem } from "../wording";
import { generationOf, numberStem, sameDocuments } from "./identity";
import type { LivePaymentItem, LivePaymentSchedule } from "./live";
import { documentsOf, type PaymentDeclaration } from "./schema";

type PaymentNewcomer = Newcomer<PaymentDeclaration>;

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
  private readonly declaredNumber?: string;

  constructor(private readonly newcomer: PaymentNewcomer) {
    const { urn, formerUrns, account, creation, declaration } = newcomer;
    this.stem = numberStem(urn, account.id);
    this.stems = [this.stem, ...formerUrns.map((former) => numberStem(former, account.id))];
    this.payments = new Set(creation.items.flatMap(({ after }) => (after ? paymentOf(after) : [])));
    this.declaredNumber = declaration.paymentScheduleNumber;
  }

  /** Whether `choose` needs to see this schedule. */
  readonly isRelated = (schedule: LivePaymentSchedule): boolean =>
    schedule.number === this.declaredNumber ||
    this.isDerived(schedule) ||
    (this.declaredNumber === undefined && this.sharedPayment(schedule) !== undefined);

  /** `others` are the schedules that this run is about to create on the account, which no read shows yet. */
  choose(
    schedules: readonly LivePaymentSchedule[],
    others: readonly PaymentIdentity[],
  ): Found<LivePaymentSchedule> {
    const { replacing, declaration } = this.newcomer;
    const related = schedules.filter(({ id }) => id !== replacing?.id);
    const named = related.filter(({ number }) => number === this.declaredNumber);
    const ours = related.filter((schedule) => this.isDerived(schedule) && isInUse(schedule));
    const live = theOnlyOne(named.length > 0 ? named : ours);
    if (live) return { live, isOurs: named.length === 0 };

    for (const other of this.declaredNumber === undefined ? related : []) {
      const item =
        sameDocuments(documentsOf(declaration), other.documents ?? []) && this.sharedPayment(other);
      if (item)
        throw likelyDuplicate(`${other.number} on this account already has ${theItem(item)}`, other.number);
    }
    for (const other of others) this.assertDiffersFrom(other);
    const generations = [...schedules, replacing].map(
      (one) => generationOf(one?.number ?? "", this.stem) ?? 0,
    );
    return { number: this.declaredNumber ?? `${this.stem}${Math.max(...generations) + 1}` };
  }

  private assertDiffersFrom({ newcomer: other, payments, declaredNumber }: PaymentIdentity): void {
    if (other.urn === this.newcomer.urn || (declaredNumber ?? this.declaredNumber) !== undefined) return;
    const shared = [...this.payments].find((payment) => payments.has(payment));
    if (
      shared !== undefined &&
      sameDocuments(documentsOf(this.newcomer.declaration), documentsOf(other.declaration))
    )
      throw likelyDuplicate(`the resource ${quoted(nameIn(other.urn))} also charges this account ${shared}`);
  }

  private isDerived({ number }: LivePaymentSchedule): boolean {
    return this.stems.some((stem) => generationOf(number, stem) !== undefined);
  }

  private sharedPayment({ items }: LivePaymentSchedule): LivePaymentItem | undefined {
    return items.find((item) => !isCancelled(item) && this.payments.has(paymentOf(item)));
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
