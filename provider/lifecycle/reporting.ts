import { NOT_KNOWN_YET } from "../core/fields";
import { hasUnknown, nameIn, UNKNOWN } from "../core/pulumi";
import { Redactor } from "../core/redactor";
import type { ScheduleReport } from "../core/report";
import type { Plan } from "../rules/plan";
import type { Account } from "../zuora/accounts";
import type { Inputs, Services, Stored, StoredState } from "./resource";

/** What a report says besides the plan. */
interface Subject extends Pick<ScheduleReport, "action" | "id" | "number"> {
  account?: Account;
  /** Its secrets are masked too. */
  state?: StoredState;
}

export function storedSubject(action: ScheduleReport["action"], { id, state }: Stored): Subject {
  return { action, id, number: state.number, account: state.account, state };
}

export function reportOf(
  { rules }: Services,
  { info, args }: Inputs,
  plan: Plan,
  subject: Subject,
): ScheduleReport {
  const { account, state, ...identity } = subject;
  const { items, fields, notices, totals } = plan;
  const key = [args.accountNumber, args.accountId, args.accountKey].find(
    (value) => typeof value === "string",
  );
  const report: ScheduleReport = {
    ...{ urn: info.urn, name: nameIn(info.urn), kind: rules.kind, ...identity },
    account: account?.number ?? key ?? NOT_KNOWN_YET,
    ...{ items, fields, notices, totals },
    calls: plan.calls.length + plan.laterCalls,
  };
  return new Redactor([...info.secrets, ...(state?.secrets ?? [])], [args, state?.args]).report(
    hasUnknown(args)
      ? (JSON.parse(JSON.stringify(report).replaceAll(UNKNOWN, NOT_KNOWN_YET)) as ScheduleReport)
      : report,
  );
}
