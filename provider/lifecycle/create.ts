import { messageOf, refuseIfAny, UserError } from "../core/errors";
import type { ScheduleReport } from "../core/report";
import type { Created, Search } from "../remote/remote";
import { EMPTY_RECORD, type ItemRecord, type Plan, type PlanContext } from "../rules/plan";
import { planSchedule } from "../rules/planner";
import { accountKeyOf, type Declaration, type Found, type LiveSchedule, type Replaced } from "../rules/rules";
import { assertAdoptable, assertFits } from "../rules/takeover";
import { converge, type Planner } from "./converge";
import { takeOutOfService } from "./remove";
import { reportOf, storedSubject, withReferences } from "./reporting";
import { storedPart, type Resource, type Services, type Stored } from "./resource";

/** The schedule exists but is not finished. Pulumi must keep its id, or a destroy would leave it collecting. */
export class Unfinished extends UserError {
  constructor(
    cause: unknown,
    readonly stored: Stored,
  ) {
    super(`the schedule exists in Zuora but is not finished. ${messageOf(cause)}`);
  }
}

/** What will be done for a resource that has no state: create its schedule, or take over the one found. */
interface Creation extends Found {
  search: Search;
  context: PlanContext<Declaration>;
  plan: Plan;
  report: ScheduleReport;
}

export async function planCreate(
  services: Services,
  resource: Resource,
  { replacing, done }: Pick<Search, "replacing" | "done"> = {},
): Promise<Creation> {
  const { run, rules, remote } = services;
  const { declaration, info } = resource;
  run.zuora.accounts.expect(info.hint);
  const account = await run.zuora.accounts.resolve(accountKeyOf(declaration));
  const fresh = { ...(await run.planContext(account, info)), isReplacement: replacing !== undefined };
  const creation = planSchedule(rules, declaration, undefined, fresh);
  const isHeldByOther = (id: string): boolean => run.seen.isHeldByOther(id, info.urn);
  const search = { ...info, declaration, account, creation, replacing, done, isHeldByOther };
  const found = await remote.find(search);
  const { live, isOurs = false, number = live?.number } = found;
  if (declaration.adopt !== undefined) assertAdoptable(rules, declaration.adopt, live, account);
  if (number !== undefined) run.seen.claim(live?.id ?? number, info.urn, number);

  const context = { ...fresh, recovering: isOurs };
  const drafted = live ? planSchedule(rules, declaration, live, context) : creation;
  if (live) assertFits(rules, declaration, live, drafted, isOurs);
  const plan = await withReferences(services, resource, account, { live, plan: drafted });
  plan.notices.push(...(found.notices ?? []));
  refuseIfAny(plan.refusals);
  const report = await reportOf(services, resource, plan, {
    action: live ? "adopt" : "create",
    id: live?.id,
    number,
    account,
  });
  return { live, number, search, context, plan, report };
}

export async function previewCreate(services: Services, resource: Resource): Promise<ScheduleReport> {
  const { report, live } = await planCreate(services, resource);
  if (!live || resource.declaration.adopt !== undefined) return report;
  // Pulumi checks a resource under --replace exactly as it checks one whose state is lost.
  const isRefused = services.rules.replacementRefusals(resource.declaration, live, undefined).length > 0;
  const outcome = isRefused ? "the update will refuse that" : "it will be removed and created afresh instead";
  const message = `if Pulumi lists it as a replacement (--replace), ${outcome}`;
  return { ...report, notices: [...report.notices, { code: "if-replaced", message }] };
}

/** `replacing` has just been removed to make way for this schedule, and the whole replacement has been shown. */
export async function create(services: Services, resource: Resource, replacing?: Replaced): Promise<Stored> {
  const { run, remote } = services;
  let markDone = (): void => undefined;
  const done = new Promise<void>((resolve) => (markDone = resolve));
  try {
    const creation = await planCreate(services, resource, { replacing, done });
    const { live, number, search, report } = creation;
    if (live || !replacing) run.announce(report);
    const created = live ? { id: live.id } : await remote.create(search, number);
    run.seen.claim(created.id, resource.info.urn, number ?? created.id);
    markDone();
    return await finish(services, resource, creation, created);
  } finally {
    markDone();
  }
}

/** Makes the calls that follow a create, or a takeover. From here on a failure must not lose the id. */
async function finish(
  services: Services,
  resource: Resource,
  creation: Creation,
  { id, bulk, duplicates }: Created,
): Promise<Stored> {
  const { run, rules } = services;
  const { args, declaration, info } = resource;
  const { account } = creation.search;
  const tenant = await run.zuora.client.tenant();
  let latest = creation.live;
  const stored = (record?: ItemRecord): Stored => ({
    id,
    outputs: latest ? rules.outputs(latest, declaration, record ?? EMPTY_RECORD, account.currency) : {},
    state: {
      ...storedPart(info),
      tenant,
      account,
      args,
      number: latest?.number ?? creation.number ?? id,
      record,
    },
  });
  const attempts = creation.live
    ? []
    : creation.plan.calls.map((call) => ({ call, result: "accepted" as const }));
  const progress = { first: creation.plan, attempts };
  const planner: Planner = (live) =>
    planSchedule(rules, declaration, (latest = existing(live)), { ...creation.context, progress });
  try {
    for (const copy of (await duplicates?.()) ?? []) await takeOutOfService(services, copy, account);
    const live =
      creation.live ??
      (bulk && planner(bulk).calls.length === 0 ? bulk : await readNew(services, id, declaration));
    const start = { live, plan: creation.live ? creation.plan : planner(live) };
    const { plan } = await converge(services, id, planner, start, progress);
    // Only a read-back shows what the tenant's defaults made of the schedule.
    const news = creation.live ? [] : plan.notices.filter(({ remedy }) => remedy !== undefined);
    if (news.length > 0)
      run.publish(
        await reportOf(services, resource, { ...plan, notices: news }, storedSubject("none", stored())),
      );
    return stored(plan.record);
  } catch (error) {
    throw new Unfinished(error, stored());
  }
}

async function readNew(
  { run, rules, remote }: Services,
  id: string,
  declaration: Declaration,
): Promise<LiveSchedule> {
  let live = await remote.read(id);
  if (!live) await run.zuora.client.pause(2, "Zuora does not show a schedule that it created.");
  live ??= existing(await remote.read(id));
  const differences = rules.fixedDifferences(declaration, undefined, live);
  if (differences.length === 0) return live;
  throw new UserError(
    `Zuora created it with another ${differences.join(" and ")} than declared. Check the tenant's features, or remove the argument.`,
  );
}

function existing(live: LiveSchedule | undefined): LiveSchedule {
  if (live) return live;
  throw new UserError("Zuora no longer shows it. Check the account in Zuora, and run again.");
}
