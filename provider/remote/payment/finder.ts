import { Refusal } from "../../core/errors";
import { remembered } from "../../core/lists";
import { money } from "../../core/money";
import { nameIn } from "../../core/pulumi";
import { quoted } from "../../core/text";
import type { Finding, Search } from "../../lifecycle/kind";
import { Run } from "../../lifecycle/run";
import { generationOf, numberStem, sameDocuments } from "../../rules/payment/identity";
import type { BillingDocument, LivePaymentItem, LivePaymentSchedule } from "../../rules/payment/live";
import { isCancelled, isPending, isSettled, type PaymentCall } from "../../rules/payment/model";
import { documentsOf, type PaymentDeclaration } from "../../rules/payment/schema";
import { theItem } from "../../rules/payment/wording";
import { ifPossible } from "../../zuora/object-query";
import { Survey } from "./survey";

export type PaymentSearch = Search<PaymentDeclaration, PaymentCall>;

interface Newcomer {
  urn: string;
  documents: BillingDocument[];
  payments: Set<string>;
}

export function isInUse({ items }: LivePaymentSchedule): boolean {
  return !items.every(isCancelled);
}

const paymentOf = ({ date, amount }: Pick<LivePaymentItem, "date" | "amount">): string => `${date} ${amount}`;

/** Looks among an account's schedules before one is created. */
export class Finder {
  /** The schedules that this run is about to create, by account. No read shows them yet. */
  private readonly newcomers = new Map<string, Newcomer[]>();
  private readonly overflow = new Map<string, Promise<LivePaymentSchedule[] | undefined>>();

  constructor(
    private readonly run: Run,
    private readonly survey: Survey,
  ) {}

  async find(search: PaymentSearch): Promise<Finding<LivePaymentSchedule>> {
    const { resource, account, replacing, creation } = search;
    const { urn, formerUrns } = resource.envelope;
    const declared = resource.declaration.paymentScheduleNumber;
    const stem = numberStem(urn, account.id);
    const stems = [stem, ...formerUrns.map((former) => numberStem(former, account.id))];
    const payments = new Set(
      creation.items.map(({ after }) =>
        paymentOf({ date: after?.date ?? "", amount: money(after?.amount ?? 0) }),
      ),
    );
    const isDerived = ({ number }: LivePaymentSchedule): boolean =>
      stems.some((one) => generationOf(number, one) !== undefined);
    const sharedPayment = ({ items }: LivePaymentSchedule): LivePaymentItem | undefined =>
      items.find((item) => !isCancelled(item) && payments.has(paymentOf(item)));
    const isRelated = (schedule: LivePaymentSchedule): boolean =>
      schedule.number === declared ||
      isDerived(schedule) ||
      (declared === undefined && sharedPayment(schedule) !== undefined);

    const all = await this.related(search, isRelated, declared ?? `${stem}1`);
    const related = all.filter(({ id }) => id !== replacing?.id);
    const ours = related.filter((schedule) => isDerived(schedule) && isInUse(schedule));
    const named = related.filter(({ number }) => number === declared);
    const candidates = (named.length > 0 ? named : ours).toSorted(byUse);
    assertNoTwins(candidates);
    const [live] = candidates;
    if (live) return { live, isOurs: named.length === 0 };

    const documents = documentsOf(resource.declaration);
    if (declared === undefined) {
      for (const other of related.filter((schedule) => sameDocuments(documents, schedule.documents ?? []))) {
        const item = sharedPayment(other);
        if (item)
          throw lookalike(`${other.number} on this account already has ${theItem(item)}`, other.number);
      }
    } else this.run.claim(`number ${declared}`, urn, declared);
    this.announce(account.id, { urn, documents, payments }, declared !== undefined);

    const generations = [...all, ...(replacing ? [replacing] : [])].map(
      ({ number }) => generationOf(number, stem) ?? 0,
    );
    return { number: declared ?? `${stem}${Math.max(0, ...generations) + 1}` };
  }

  /** A bulk read can only say that there is none. Any that matter are read through v1. */
  private async related(
    { resource, account, isApply }: PaymentSearch,
    isRelated: (schedule: LivePaymentSchedule) => boolean,
    likeliestNumber: string,
  ): Promise<LivePaymentSchedule[]> {
    const { payments } = this.run.zuora;
    const glance = await this.survey.inBulk(account, resource.envelope, isApply);
    if (glance && !glance.some(isRelated)) return [];
    const { schedules, mayBeCut } = await this.survey.list(account, resource.envelope);
    const found = new Map(schedules.filter(isRelated).map((schedule) => [schedule.id, schedule]));
    if (!mayBeCut) return [...found.values()];

    const rest =
      glance ??
      (await remembered(this.overflow, account.id, () => ifPossible(payments.bulkByAccounts([account.id]))));
    const unread = (rest ?? []).filter((schedule) => isRelated(schedule) && !found.has(schedule.id));
    for (const schedule of await Promise.all(unread.map(({ id }) => payments.read(id)))) {
      if (schedule) found.set(schedule.id, schedule);
    }
    // Object Query may lag or be missing, so the resource's own numbers are also asked for by name.
    const stem = numberStem(resource.envelope.urn, account.id);
    for (let number = likeliestNumber; ;) {
      const schedule = await payments.read(number);
      if (schedule?.accountId === account.id) found.set(schedule.id, schedule);
      const generation = generationOf(number, stem);
      if (!schedule || generation === undefined) return [...found.values()];
      number = `${stem}${generation + 1}`;
    }
  }

  private announce(accountId: string, newcomer: Newcomer, isMeant: boolean): void {
    const others = remembered(this.newcomers, accountId, () => []);
    for (const other of isMeant ? [] : others) {
      if (other.urn === newcomer.urn || !sameDocuments(newcomer.documents, other.documents)) continue;
      const shared = [...newcomer.payments].find((payment) => other.payments.has(payment));
      if (shared !== undefined) {
        throw lookalike(
          `the resource ${quoted(nameIn(other.urn))} also charges this account ${shared.split(" ").reverse().join(" on ")}`,
        );
      }
    }
    if (!isMeant) others.push(newcomer);
  }
}

/** Two runs at once, or a create that was committed late, can leave two schedules collecting for one resource. */
function assertNoTwins(candidates: readonly LivePaymentSchedule[]): void {
  const twins = candidates.filter((schedule, index) => index === 0 || schedule.items.some(isPending));
  if (twins.length < 2) return;
  const listed = twins.map(({ number, id }) => `${number} (id ${id})`).join(" and ");
  throw new Refusal([
    `Zuora has more than one schedule for this resource, so the customer may be charged twice: ${listed}. ` +
      "Keep the first, cancel the rest in Zuora, and run again.",
  ]);
}

/** Of several under one number, the one with settled items comes first, then any in use. */
function byUse(a: LivePaymentSchedule, b: LivePaymentSchedule): number {
  const rank = (schedule: LivePaymentSchedule): number =>
    Number(schedule.items.some(isSettled)) + Number(isInUse(schedule));
  return rank(b) - rank(a);
}

function lookalike(facts: string, number?: string): Refusal {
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
