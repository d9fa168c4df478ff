import { UserError } from "../../provider/core/errors";
import { nameIn, type ResourceType } from "../../provider/core/pulumi";
import type { ScheduleReport } from "../../provider/core/report";
import { printable } from "../../provider/core/text";
import type { HostedProvider } from "../../provider/tooling";
import { allOf } from "../all-of";
import type { StoredSchedule } from "./state";
import { scheduleTypeOf, type Step } from "./steps";

export function deletedSchedules(steps: readonly Step[]): (Step & { kind: ResourceType })[] {
  return steps.flatMap((step) => {
    const kind = scheduleTypeOf(step);
    return kind && step.op === "delete" ? { ...step, kind } : [];
  });
}

export interface RemovalFacts {
  steps: readonly Step[];
  /** The reports on the schedules that the program declares. */
  reports: readonly ScheduleReport[];
  state: readonly StoredSchedule[];
  providers: Record<ResourceType, Pick<HostedProvider, "describeRemoval">>;
  /** The name of an account, which state from the first release lacks. */
  customerOf?: (account: string) => Promise<string | undefined>;
}

/** A preview never calls the provider's `delete`, so removals are planned here, by the same code. */
export function planRemovals(facts: RemovalFacts): Promise<ScheduleReport[]> {
  const { steps, reports, state, providers, customerOf } = facts;
  const stored = new Map(state.map((schedule) => [schedule.urn, schedule]));
  const takenOver = new Set(reports.flatMap(({ id }) => id ?? []));
  const deleted = new Set(steps.filter(({ op }) => op === "delete").map(({ urn }) => urn));

  return allOf(
    deletedSchedules(steps).map(async ({ urn, kind, isRetained }): Promise<ScheduleReport> => {
      const name = nameIn(urn);
      const schedule = stored.get(urn);
      if (!schedule)
        throw new UserError(`${printable(name)}: the stack's state changed during the plan. Plan again.`);
      const { id, outputs, deletedWith = "" } = schedule;
      const removal = await providers[kind].describeRemoval(id, outputs);
      // A name could give a secret account away.
      const customer =
        removal.customer ?? (schedule.hasSecrets ? undefined : await customerOf?.(removal.account));
      // After an alias, the provider remembers the URN of the last write.
      const report = { ...removal, urn, name, customer };
      const staysInZuora = isRetained || takenOver.has(id) || deleted.has(deletedWith);
      if (!staysInZuora) return report;
      return { ...report, action: "forget", items: [], fields: [], notices: [], totals: [], calls: 0 };
    }),
  );
}
