import type { ScheduleReport } from "../../provider/core/report";
import { changedSchedules, type Plan } from "./saved-plan";

/** How Zuora and the program differ. One schedule can be in several lists. */
export interface Drift {
  /** Nothing is to be changed, and no notice needs a person. */
  clean: boolean;
  /** Schedules that somebody edited in Zuora. The next apply would undo that. */
  changedInZuora: ScheduleReport[];
  /** Schedules with a change in the program that was never applied. */
  notApplied: ScheduleReport[];
  /** Schedules with a notice that has a remedy. */
  needAttention: ScheduleReport[];
  /** All of the above, and changes to other resources. */
  plan: Plan;
}

/** For each listed change, whether it undoes an edit in Zuora. An item can be changed on both sides. */
function origins({ items, fields }: ScheduleReport): boolean[] {
  return [
    ...items,
    ...fields,
    ...items.filter(({ action }) => action === "update").flatMap((item) => item.fields),
  ].map(({ drift }) => drift);
}

export function findingsOf(plan: Plan): Drift {
  const changed = changedSchedules(plan);
  const needAttention = plan.schedules.filter(({ notices }) =>
    notices.some(({ remedy }) => remedy !== undefined),
  );
  return {
    clean: changed.length + plan.others.length + needAttention.length === 0,
    changedInZuora: changed.filter((report) => origins(report).includes(true)),
    notApplied: changed.filter(
      (report) => origins(report).includes(false) || !origins(report).includes(true),
    ),
    needAttention,
    plan,
  };
}
