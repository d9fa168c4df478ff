import type { JsonObject } from "../core/json";
import type { Notice } from "../core/report";
import { acceptedIn, isAsDeclared, isWhole, type Accepted } from "./acceptance";
import { isSettledRow, outcomeOf } from "./ledger";
import type { Difference, Plan } from "./plan";
import type { Declaration, Rules } from "./rules";

/** Each remedy takes a plan to try. A schedule with more differences than this gets one remedy for them all. */
const MOST_SINGLE_REMEDIES = 12;

const ALL = "all of the schedule's differences";
export const MATCH_ZUORA = "make the program match Zuora";

/** Words the remedies that accept what Zuora holds, and prints none before a plan has shown that it works. */
export class Advice {
  private readonly differences: Difference[];

  /** `replan` plans an edited declaration against the same read. Without it, remedies are taken on trust. */
  constructor(
    private readonly rules: Rules,
    private readonly declaration: Declaration,
    private readonly plan: Plan,
    private readonly replan?: (edited: Declaration) => Plan,
  ) {
    this.differences = plan.notices.flatMap(({ difference }) => difference ?? []);
  }

  /** A difference that cannot be accepted alone is accepted with all the others. One notice says how. */
  notices(): Notice[] {
    const { differences, plan } = this;
    if (differences.length === 0) return plan.notices;
    const single =
      differences.length > MOST_SINGLE_REMEDIES ? [] : differences.filter((one) => !isWhole(one));
    const cures = new Map(single.map((one) => [one, this.cureFor([one])]));
    const holder = differences.find(isWhole) ?? differences.find((one) => cures.get(one) === undefined);
    // Giving up payments that Zuora has yet to cancel is a decision of its own.
    const together = differences.filter((one) => !one.areLost || cures.get(one) === undefined);
    const cureForAll = holder && (this.cureForAll(together) ?? MATCH_ZUORA);
    return plan.notices.map(({ difference, ...notice }) => {
      if (!difference) return notice;
      const isOwn = difference === holder && (isWhole(difference) || differences.length === 1);
      const cure = isOwn ? cureForAll : cures.get(difference);
      if (cure !== undefined) {
        const isOffered =
          notice.code === "repair-held" || (cures.get(difference) && this.hasAlternative(difference));
        return {
          ...notice,
          remedy: `To accept that, ${cure}.${isOffered ? ` ${difference.otherwise ?? ""}` : ""}`,
        };
      }
      const remedy =
        difference === holder
          ? `To accept ${ALL}, ${cureForAll ?? ""}.`
          : `To accept that, follow the remedy for ${ALL}.`;
      return { ...notice, remedy };
    });
  }

  cureForAll(
    differences: readonly Difference[] = this.differences.filter(({ areLost }) => !areLost),
  ): string | undefined {
    const all = [{}, ...differences];
    return this.cureFor(all, true) ?? this.cureFor(all);
  }

  private cureFor(differences: readonly Difference[], hasFields: boolean = false): string | undefined {
    const accepted = acceptedIn(this.plan, differences, hasFields);
    return this.rules
      .acceptances(this.declaration, accepted)
      .find(({ declaration }) => !declaration || this.works(declaration, accepted))?.text;
  }

  /** While repairs are held, a payment that is declared again could be taken for one that was added in Zuora. */
  private hasAlternative({ otherwise, instead }: Difference): boolean {
    const isHeld = this.plan.notices.some(({ code }) => code === "repair-held");
    if (otherwise === undefined || isHeld) return false;
    if (!instead || !this.replan) return true;
    const count = ({ ledger }: Plan): number => ledger.filter(({ after }) => after).length;
    const next = this.tried({ ...this.declaration, ...instead });
    return next !== undefined && count(next) === count(this.plan) + 1;
  }

  /** Nothing if it is refused. */
  private tried(edited: Declaration): Plan | undefined {
    const { value } = this.rules.parse(edited as JsonObject);
    const next = value && this.replan?.(value);
    return next?.refusals.length === 0 ? next : undefined;
  }

  /** It is not refused, it charges what the present plan does, and it leaves nothing of what it accepts. */
  private works(edited: Declaration, { rows, skippedDates, isWhole: isOfAll }: Accepted): boolean {
    if (!this.replan) return true;
    const next = this.tried(edited);
    if (next?.outcome !== outcomeOf(rows)) return false;
    const ids = new Set(rows.flatMap(({ isAccepted, live }) => (isAccepted && live ? live.id : [])));
    const left = next.notices.flatMap(({ difference }) => difference ?? []);
    if (isOfAll)
      return (
        left.every((one) => isWhole(one) || one.areLost) &&
        next.ledger.every((row) => isAsDeclared(row) || isSettledRow(row))
      );
    return (
      left.length < this.differences.length &&
      !left.some(
        ({ itemIds = [], skippedDate = "" }) =>
          itemIds.some((id) => ids.has(id)) || skippedDates.includes(skippedDate),
      )
    );
  }
}
