import type { IsoDate } from "../../provider/core/dates";
import type { JsonObject } from "../../provider/core/json";
import type { Notice } from "../../provider/core/report";
import {
  canonicalInputs,
  planSchedule,
  type Declaration,
  type LiveSchedule,
  type Plan,
  type PlanContext,
  type Rules,
} from "../../provider/rules";

/** The notices that another way of declaring the same schedule might not print. */
const AVOIDABLE = [
  "item-cancelled",
  "item-skipped",
  "settled-on-other-terms",
  "settled-undeclared",
  "repair-held",
  "no-effect",
];

/** Why the arguments will not do, or the avoidable notices that they would print. */
export type Verdict = { problem: string } | { notices: Notice[] };

/** Plans the adoption, and the preview after it, as the provider would. Neither may write or refuse. */
export function prove(
  rules: Rules,
  args: JsonObject,
  live: LiveSchedule,
  { today, accountCurrency }: { today: IsoDate; accountCurrency: string },
): Verdict {
  const { value: declaration, problems } = rules.parse(canonicalInputs(args));
  if (!declaration) return { problem: problems[0] ?? "it holds a value that Pulumi reserves" };
  const [difference] = rules.fixedDifferences(declaration, undefined, live);
  if (difference !== undefined) return { problem: `its ${difference} cannot be declared as it is` };

  const context: PlanContext<Declaration> = {
    ...{ today, accountCurrency },
    ...{ unchanged: false, recovering: false, ignores: () => false },
  };
  const adoption = planSchedule(rules, declaration, live, context);
  const last = { declaration, record: adoption.record };
  const afterwards = planSchedule(rules, declaration, live, { ...context, last, unchanged: true });
  const problem = problemWith(adoption) ?? problemWith(afterwards);
  if (problem !== undefined) return { problem };
  const notices =
    adoption.notices.length >= afterwards.notices.length ? adoption.notices : afterwards.notices;
  return { notices: notices.filter(({ code }) => AVOIDABLE.includes(code)) };
}

function problemWith({ refusals, calls, laterCalls, items, fields }: Plan): string | undefined {
  const isQuiet = calls.length + laterCalls + items.length + fields.length === 0;
  return refusals[0] ?? (isQuiet ? undefined : "adopting it would change it in Zuora");
}
