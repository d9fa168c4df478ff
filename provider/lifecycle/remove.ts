import { Refusal } from "../core/errors";
import type { LedgerItem, ScheduleReport } from "../core/report";
import { isSettledRow, reportedLedger } from "../rules/ledger";
import { emptyPlan, type Plan } from "../rules/plan";
import type { LiveSchedule, Schedule } from "../rules/rules";
import { termsText } from "../rules/wording";
import type { Account } from "../zuora/accounts";
import { readStored } from "./compare";
import { converge, type Planned, type Planner } from "./converge";
import { reportOf, storedSubject } from "./reporting";
import { storedInfo, type Services, type Stored } from "./resource";

export interface Removal extends Planned {
  report: ScheduleReport;
}

export async function removalPlanner({ run, rules }: Services, account: Account): Promise<Planner> {
  const context = await run.planContext(account);
  return (live, progress) => (live ? rules.planRemoval(live, { ...context, progress }) : emptyPlan());
}

export async function planRemoval(services: Services, stored: Stored): Promise<Removal> {
  const { state } = stored;
  const live = await readStored(services, stored);
  const plan = (await removalPlanner(services, state.account))(live);
  const report = await reportOf(
    services,
    { info: storedInfo(state), args: state.args },
    plan,
    storedSubject("remove", stored),
  );
  return { live, plan, report };
}

/** Cancels, deletes or pauses a schedule, as its kind's rules say. Resolves to the last plan, with its notices. */
export async function takeOutOfService(
  services: Services,
  live: LiveSchedule,
  account: Account,
): Promise<Plan> {
  const planner = await removalPlanner(services, account);
  return (await converge(services, live.id, planner, { live, plan: planner(live) })).plan;
}

export async function remove(
  services: Services,
  { state }: Stored,
  { live, plan, report }: Removal,
): Promise<void> {
  services.run.announce(report);
  if (!live) return;
  const { notices, ledger } = await takeOutOfService(services, live, state.account);
  // Zuora may have collected or billed an item meanwhile, or may not delete a paused schedule.
  const news = notices.filter(
    ({ code }) => code === "left-paused" && !plan.notices.some((shown) => shown.code === code),
  );
  const settled = ledger.find(isSettledRow)?.live;
  if (report.action === "replace" && (settled || news.length > 0)) {
    const facts = settled
      ? `its item of ${termsText(settled, settled.currency)} was settled meanwhile`
      : "Zuora would not delete it";
    throw new Refusal([
      `${state.number} is stopped but not replaced, because ${facts}. Remove the resource, apply, and declare what is still owed under a new name.`,
    ]);
  }
  if (news.length > 0) services.run.publish({ ...report, items: [], totals: [], notices: news });
}

/** The items of a schedule that state may no longer name. Empty if Zuora has none. */
export async function ledgerOf({ remote }: Services, id: string): Promise<LedgerItem[]> {
  const ledger = (await remote.read(id))?.items.map((live) => ({ live })) ?? [];
  return reportedLedger(emptyPlan({ ledger })).before;
}

/** Pulumi skips the delete under `retainOnDelete` or `deletedWith`, which state or a parent may have set. */
export async function assertRemoved(
  { run, rules, remote }: Services,
  { id, number }: Schedule,
): Promise<void> {
  const live = await remote.read(id);
  if (!live || rules.planRemoval(live, await run.planContext(undefined)).calls.length === 0) return;
  throw new Refusal([
    `Pulumi kept ${number} instead of removing it, and its replacement would run beside it. ` +
      "Restore the program, apply it without retainOnDelete or deletedWith, and then make the change.",
  ]);
}
