import { compareText } from "../../provider/core/json";
import { exceeds, minus, type Money } from "../../provider/core/money";
import { isCancelled, isPending, type LivePaymentItem, type LivePaymentSchedule } from "../../provider/rules";
import type { Expectations } from "./expectation";

/** A payment schedule, with what limits it. */
export interface Collector {
  live: LivePaymentSchedule;
  /** The invoices and debit memos that it pays. Empty if it has none, or if one could not be read. */
  documents: { id: string; balance: Money }[];
  hasSecretTerms: boolean;
}

/** An item on the day itself survives only where Zuora has already cancelled those after it. */
function isCutOff({ date }: LivePaymentItem, { cancelDate, items }: LivePaymentSchedule): boolean {
  if (cancelDate === undefined || date < cancelDate) return false;
  const later = items.filter((item) => item.date > cancelDate);
  return date > cancelDate || later.some(isPending) || !later.some(isCancelled);
}

const runTime = ({ date, fields: { runHour } }: LivePaymentItem): string =>
  `${date} ${String(Number(runHour ?? 0)).padStart(2, "0")}`;

/** The schedules whose balances a secret amount or date draws on, directly or through other schedules. */
function besideSecrets(collectors: readonly Collector[]): Set<Collector> {
  const reached = new Set(collectors.filter(({ hasSecretTerms }) => hasSecretTerms));
  const byDocument = new Map<string, Collector[]>();
  for (const collector of collectors)
    for (const { id } of collector.documents) byDocument.set(id, [...(byDocument.get(id) ?? []), collector]);
  for (const { documents } of reached)
    for (const other of documents.flatMap(({ id }) => byDocument.get(id) ?? [])) reached.add(other);
  return reached;
}

/** Plays the payments through in order of time, because several schedules can draw on one balance. */
export function expectedCollection(collectors: readonly Collector[]): Expectations {
  const balances = new Map(
    collectors.flatMap(({ documents }) => documents.map(({ id, balance }) => [id, balance])),
  );
  const unpaidOf = (amount: Money, { documents }: Collector): Money => {
    let left = documents.length === 0 ? "0" : amount;
    for (const { id } of documents) {
      const balance = balances.get(id) ?? "0";
      const paid = exceeds(left, balance) ? balance : left;
      balances.set(id, minus(balance, paid));
      left = minus(left, paid);
    }
    return left;
  };
  const queue = collectors
    .flatMap((collector) =>
      collector.live.items.filter(isPending).map((item) => ({ collector, item, at: runTime(item) })),
    )
    .sort((a, b) => compareText(a.at, b.at));

  const expectations: Expectations = new Map();
  const short = new Set<Collector>();
  for (const { collector, item } of queue) {
    const { id, date, amount } = item;
    if (isCutOff(item, collector.live)) {
      expectations.set(id, { date, amount: "0", reason: "The schedule is set to be cancelled by then." });
      continue;
    }
    const unpaid = unpaidOf(amount, collector);
    if (unpaid !== "0") short.add(collector);
    const reason = unpaid === "0" ? undefined : "The balance that it pays runs out.";
    expectations.set(id, { date, amount: minus(amount, unpaid), reason });
  }
  const exposed = besideSecrets(collectors);
  for (const { collector, item } of queue) {
    const expectation = expectations.get(item.id);
    if (expectation && short.has(collector) && exposed.has(collector)) expectation.revealsSecret = true;
  }
  return expectations;
}
