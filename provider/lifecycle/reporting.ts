import { NOT_KNOWN_YET } from "../core/fields";
import { hasUnknown, nameIn, UNKNOWN } from "../core/pulumi";
import { Redactor } from "../core/redactor";
import type { Notice, ScheduleReport } from "../core/report";
import { inSheetWords, remedyInSheetWords } from "../core/sheet-words";
import { currencyProblems, placeOf, type Source } from "../core/source";
import { reportedLedger, totalsOf } from "../rules/ledger";
import type { Plan } from "../rules/plan";
import type { Account } from "../zuora/accounts";
import type { Planned } from "./converge";
import type { Inputs, Resource, Services, Stored, StoredState } from "./resource";

/** What a report says besides the plan. */
interface Subject extends Pick<ScheduleReport, "action" | "id" | "number"> {
  account?: Account;
  /** Its secrets are masked too. */
  state?: StoredState;
}

export function storedSubject(action: ScheduleReport["action"], { id, state }: Stored): Subject {
  return { action, id, number: state.number, account: state.account, state };
}

/** `isFull` asks for the ledger even where there is no change and no notice. */
export async function reportOf(
  { run, rules }: Services,
  { info, args }: Inputs,
  plan: Plan,
  subject: Subject,
  isFull: boolean = false,
): Promise<ScheduleReport> {
  const { account, state, ...identity } = subject;
  const { urn, source, hint } = info;
  const isShown = isFull || identity.action !== "none" || plan.notices.length > 0;
  const key = [args.accountNumber, args.accountId, args.accountKey].find(
    (value) => typeof value === "string",
  );
  const report: ScheduleReport = {
    ...identity,
    urn,
    name: nameIn(urn),
    kind: rules.kind,
    account: account?.number ?? key ?? NOT_KNOWN_YET,
    customer:
      (account && isShown && info.isPreview ? await run.zuora.accounts.nameOf(account, hint) : undefined) ??
      account?.name,
    source: source && placeOf(source),
    items: plan.items,
    fields: plan.fields,
    notices: source ? plan.notices.map((notice) => forSheet(notice, source)) : plan.notices,
    totals: totalsOf(plan.ledger),
    ledger: isShown || run.recordsReports ? reportedLedger(plan) : undefined,
    calls: plan.calls.length + plan.laterCalls,
  };
  return new Redactor([...info.secrets, ...(state?.secrets ?? [])], [args, state?.args]).report(
    hasUnknown(args)
      ? (JSON.parse(JSON.stringify(report).replaceAll(UNKNOWN, NOT_KNOWN_YET)) as ScheduleReport)
      : report,
  );
}

function forSheet({ message, remedy, ...rest }: Notice, source: Source): Notice {
  const place = placeOf(source, `${rest.item?.date ?? ""} ${message} ${remedy ?? ""}`);
  return {
    ...rest,
    message: inSheetWords(message),
    remedy: remedy && `${remedyInSheetWords(rest.code, remedy)} (${place})`,
  };
}

/** Adds what is wrong with the billing documents that the schedule pays. */
export async function withReferences(
  { remote }: Services,
  { info, declaration }: Resource,
  account: Account,
  { live, plan }: Planned,
): Promise<Plan> {
  const found = await remote.checkReferences?.(
    { urn: info.urn, hint: info.hint, declaration, account },
    live,
    plan,
  );
  const refusals = [
    ...currencyProblems(info.source, account.currency),
    ...plan.refusals,
    ...(found?.refusals ?? []),
  ];
  const notices = plan.notices.filter(({ code }) => !found?.superseded?.includes(code));
  return { ...plan, refusals, notices: [...notices, ...(found?.notices ?? [])] };
}
