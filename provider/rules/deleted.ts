import { EMPTY_RECORD, emptyPlan, type Plan, type PlanContext } from "./plan";
import { planSchedule } from "./planner";
import type { Declaration, Rules } from "./rules";

/** The plan for a schedule that state names and Zuora no longer has. */
export function planDeleted(
  rules: Rules,
  declaration: Declaration,
  number: string,
  context: PlanContext<Declaration>,
): Plan {
  const { last, unchanged } = context;
  const afresh = "declare what is still owed under a new resource name";
  const declared = unchanged
    ? []
    : planSchedule(rules, declaration, undefined, { ...context, last: undefined }).items;
  if (last && declared.length > last.record.bindings.length) {
    const refusal = `${number} was deleted in Zuora, so it takes no new items. Restore the program, or ${afresh}.`;
    return emptyPlan({ refusals: [refusal] });
  }
  const message = "the schedule was deleted in Zuora, and the program no longer changes it";
  const remedy = `To accept that, remove the resource. To have it after all, ${afresh}.`;
  return emptyPlan({
    record: last?.record ?? EMPTY_RECORD,
    notices: [{ code: "schedule-deleted", message, remedy }],
  });
}
