import type { JsonObject } from "../../provider/core/json";
import type { ResourceType } from "../../provider/core/pulumi";
import type { Notice } from "../../provider/core/report";
import {
  invoiceRules,
  isDifference,
  paymentRules,
  planSchedule,
  type Plan,
  type Rules,
} from "../../provider/rules";
import type { Inspection } from "../../provider/tooling";

/** A schedule in the stack's state, as Zuora has it now. */
export interface Inspected extends Inspection {
  type: ResourceType;
  today: string;
  /** The preview shows a change of the program's own. */
  isChangedInProgram?: boolean;
}

export function rulesOf({ type }: Inspected): Rules {
  return type === "PaymentSchedule" ? paymentRules : invoiceRules;
}

/**
 * Plans new arguments as the next preview would, and the preview after they are applied. Neither may write,
 * refuse or find a difference. Returns the notices that would remain, or nothing if the arguments will not do.
 */
export function proof(schedule: Inspected, args: JsonObject): Notice[] | undefined {
  const { live, record, today, account } = schedule;
  const rules = rulesOf(schedule);
  const [before, declaration] = [schedule.args, args].map((one) => rules.parse(one).value);
  if (!live || !before || !declaration || rules.fixedDifferences(declaration, before, live).length > 0)
    return undefined;

  const context = {
    today,
    accountCurrency: account.currency,
    recovering: false,
    hasItemOrder: true,
    ignores: () => false,
  };
  const next = planSchedule(rules, declaration, live, {
    ...context,
    last: record && { declaration: before, record },
    unchanged: false,
  });
  const afterwards = planSchedule(rules, declaration, live, {
    ...context,
    last: { declaration, record: next.record },
    unchanged: true,
  });
  return isQuiet(next) && isQuiet(afterwards) ? afterwards.notices : undefined;
}

function isQuiet({ refusals, calls, laterCalls, items, fields, notices }: Plan): boolean {
  return (
    refusals.length + calls.length + laterCalls + items.length + fields.length === 0 &&
    !notices.some((notice) => isDifference(notice) || notice.code === "no-effect")
  );
}
