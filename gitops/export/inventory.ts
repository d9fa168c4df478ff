import { identifier } from "../../provider/core/arguments";
import { Refusal, UserError } from "../../provider/core/errors";
import { compareText } from "../../provider/core/json";
import { groupBy, unique } from "../../provider/core/lists";
import type { LiveInvoiceSchedule, LivePaymentSchedule } from "../../provider/rules";
import { InvoiceRemote, isFailure, Run, ZuoraError, type Account, type Zuora } from "../../provider/tooling";

/** What Zuora holds for some accounts. */
export interface Inventory {
  /** By number. */
  accounts: Account[];
  payments: LivePaymentSchedule[];
  /** The ids of payment schedules whose number may lead to another one. */
  ambiguous: Set<string>;
  invoices: LiveInvoiceSchedule[];
  unreadable: { accountId?: string; number: string; problem: string }[];
  /** What could not be listed. */
  gaps: string[];
}

const GENERATED_NUMBER = /^PS-\d{8,}$/;
const SEE_DOCTOR = "`zuora-schedules doctor` has the cure.";

/** Lists come from Object Query where v1 has none, but every exported schedule is a fresh v1 read. */
export async function takeInventory(run: Run, keys: readonly string[]): Promise<Inventory> {
  const accounts = await resolveAccounts(run, keys);
  const gaps: string[] = [];
  // Payments go first: one refused query, as for invoice schedules, turns Object Query off for the run.
  const payments = await listPayments(run.zuora, accounts, gaps);
  const ambiguous = await ambiguousAmong(run.zuora, payments);
  const invoices = await listInvoices(run, accounts, gaps);
  return { accounts, payments, ambiguous, ...invoices, gaps: unique(gaps).sort() };
}

/** A problem with one record, as opposed to a failure of the connection or the tenant. */
function problemIn(error: unknown): string {
  if (error instanceof UserError && !(error instanceof ZuoraError)) return error.message;
  throw error;
}

async function resolveAccounts(run: Run, keys: readonly string[]): Promise<Account[]> {
  const problems = keys.flatMap(
    (key) => identifier.safeParse(key).error?.issues.map(({ message }) => `account ${message}.`) ?? [],
  );
  if (keys.length === 0) problems.push("No account is named. Give the number or id of at least one.");
  if (problems.length > 0) throw new Refusal(problems);

  const { accounts } = run.zuora;
  await accounts.readAhead(keys);
  const found = await Promise.all(unique(keys).map((key) => accounts.resolve(key).catch(problemIn)));
  const missing = found.filter((account) => typeof account === "string");
  if (missing.length > 0) throw new Refusal(missing);
  const byId = new Map(
    found.flatMap((account) => (typeof account === "string" ? [] : [[account.id, account]])),
  );
  return [...byId.values()].sort((a, b) => compareText(a.number, b.number));
}

async function listPayments(
  { payments }: Zuora,
  accounts: Account[],
  gaps: string[],
): Promise<LivePaymentSchedule[]> {
  const ofAccount = async ({ id, number }: Account): Promise<LivePaymentSchedule[]> => {
    const { schedules, mayBeCut } = await payments.listForAccount(id);
    const all = mayBeCut ? await payments.bulkByAccounts([id]) : schedules;
    if (!all) {
      gaps.push(
        `${number} may have more than the ${schedules.length} payment schedules that Zuora listed, ` +
          `and Object Query is needed to list the rest. ${SEE_DOCTOR}`,
      );
    }
    const listed = new Set(schedules.map((schedule) => schedule.id));
    const unlisted = (all ?? []).filter((schedule) => !listed.has(schedule.id));
    const rest = await Promise.all(unlisted.map((schedule) => payments.read(schedule.id)));
    return [...schedules, ...rest.filter((schedule) => schedule !== undefined)];
  };
  const lists = accounts.map((account) =>
    ofAccount(account).catch((error: unknown) => {
      gaps.push(
        isFailure(error, "no-endpoint", "forbidden")
          ? `Payment schedules cannot be listed: the tenant or the API user lacks them. ${SEE_DOCTOR}`
          : `The payment schedules of ${account.number} cannot be listed: ${problemIn(error)}`,
      );
      return [];
    }),
  );
  return (await Promise.all(lists)).flat();
}

/** Zuora may accept a chosen number twice, even on two accounts. */
async function ambiguousAmong({ payments }: Zuora, schedules: LivePaymentSchedule[]): Promise<Set<string>> {
  const byNumber = groupBy(schedules, ({ number }) => number);
  const ids = schedules.map(async ({ id, number }) => {
    if (byNumber.get(number)?.length !== 1) return [id];
    return GENERATED_NUMBER.test(number) || (await payments.read(number))?.id === id ? [] : [id];
  });
  return new Set((await Promise.all(ids)).flat());
}

async function listInvoices(
  run: Run,
  accounts: Account[],
  gaps: string[],
): Promise<Pick<Inventory, "invoices" | "unreadable">> {
  const listed = await run.zuora.invoices.bulkByAccounts(accounts.map(({ id }) => id));
  if (!listed) {
    gaps.push(
      "Invoice schedules cannot be listed: that takes Object Query and Billing Schedule, and the tenant or the API user " +
        `lacks one of them. Declare any by hand, with adopt. ${SEE_DOCTOR}`,
    );
  }
  const remote = new InvoiceRemote(run.zuora);
  const unreadable: Inventory["unreadable"] = [];
  const reads = (listed ?? []).map(async (bulk) => {
    const { id, number, accountId, status, items } = bulk;
    if (status === "FullyProcessed" && items.every((item) => item.status === "Processed")) return bulk;
    try {
      const live = await remote.read(id);
      return live && { ...live, accountId: live.accountId ?? accountId };
    } catch (error) {
      unreadable.push({ accountId, number, problem: problemIn(error) });
      return undefined;
    }
  });
  return { invoices: (await Promise.all(reads)).filter((live) => live !== undefined), unreadable };
}
