import { Refusal } from "../../core/errors";
import { nameIn } from "../../core/pulumi";
import { quoted } from "../../core/text";
import { isPending } from "../items";
import type { Found, Newcomer, Schedule } from "../rules";
import type { LiveInvoiceSchedule, Scope } from "./live";
import type { InvoiceDeclaration } from "./schema";
import { declaredScope, hasScope, overlaps } from "./scope";

/**
 * An invoice schedule takes no number of our choosing, so it is known by the charges that it bills. `others`
 * are those that this run is about to create, which no read shows yet.
 */
export function chooseByScope(
  { urn, declaration, account, replacing }: Newcomer<InvoiceDeclaration>,
  schedules: readonly LiveInvoiceSchedule[],
  others: readonly { urn: string; scope: Scope }[],
): Found<LiveInvoiceSchedule> {
  const scope = declaredScope(declaration);
  const isOnAccount = ({ accountId = account.id }: Schedule): boolean => accountId === account.id;
  const live = schedules.find((schedule) => hasScope(schedule, scope));
  if (live && isOnAccount(live)) return { live };
  // Zuora itself refuses charges that are billed, so a finished schedule is no danger.
  const replaced = replacing?.live as LiveInvoiceSchedule | undefined;
  // An order stays on its account, so Zuora would refuse the new schedule once the old one is deleted.
  const candidates = replaced && !isOnAccount(replaced) ? [...schedules, replaced] : schedules;
  const rival =
    live ?? candidates.find((schedule) => schedule.items.some(isPending) && overlaps(schedule, scope));
  if (rival) {
    const remedy = isOnAccount(rival)
      ? `To manage it here, add adopt: "${rival.number}". To bill other charges of the order, name them in specificSubscriptions.`
      : "It is on another account. Check accountKey and orders.";
    throw new Refusal([
      `${rival.number} already bills some of these charges, so a new schedule could bill them twice. ${remedy}`,
    ]);
  }
  const copy = others.find((other) => other.urn !== urn && overlaps(other.scope, scope));
  if (!copy) return {};
  throw new Refusal([
    `the resource ${quoted(nameIn(copy.urn))} bills some of the same charges. Remove one, or divide them with specificSubscriptions.`,
  ]);
}
