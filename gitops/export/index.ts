import type { automation } from "@pulumi/pulumi";
import { compareText } from "../../provider/core/json";
import { groupBy } from "../../provider/core/lists";
import type { ResourceType } from "../../provider/core/pulumi";
import { printable } from "../../provider/core/text";
import type { Schedule } from "../../provider/rules";
import { Run } from "../../provider/tooling";
import { stackSettings } from "../stack-settings";
import { declareInvoice, declarePayment, type Outcome } from "./declare";
import { takeInventory } from "./inventory";
import { renderProgram, type Resource } from "./program";

/** What {@link exportProgram} exports, and from which tenant. */
export interface ExportOptions {
  /** Account numbers or ids. */
  accounts: readonly string[];
  /** Takes the tenant and credentials that this stack's updates would use. */
  stack?: automation.Stack;
  /** The `ZUORA_*` variables. Default: the stack's environment, or else this process's. */
  env?: Readonly<Record<string, string | undefined>>;
}

/** The result of {@link exportProgram}. Everything is in order of account and schedule number. */
export interface ExportResult {
  /** TypeScript source. Applying it adopts the schedules and changes nothing in Zuora. */
  program: string;
  /** The numbers of the schedules in the program. */
  exported: string[];
  /** The others. `reason` begins with `cancelled`, `finished` or `not expressible`. */
  leftOut: { account: string; schedule: string; reason: string }[];
  /** What could not be listed, and what to know before applying. Each is one printable line. */
  warnings: string[];
}

/**
 * Writes a Pulumi program for the live payment schedules and invoice schedules of some accounts. It only
 * reads from Zuora, and rejects if an account is not there.
 */
export async function exportProgram(options: ExportOptions): Promise<ExportResult> {
  const { resources, ...summary } = await declareSchedules(options);
  return { program: renderProgram(resources), ...summary };
}

/** The proved declarations, in no format yet. `obstacle` says why a format cannot hold one. */
export async function declareSchedules(
  { accounts, stack, env }: ExportOptions,
  obstacle?: (resource: Resource) => string | undefined,
): Promise<Omit<ExportResult, "program"> & { resources: Resource[] }> {
  const source = stack ? await stackSettings(stack) : { config: () => undefined, env: process.env };
  const print = (text: string): void => void process.stderr.write(`${text}\n`);
  const run = new Run({ config: source.config, env: env ?? source.env, print });
  const inventory = await takeInventory(run, accounts);
  const today = await run.today();

  const resources: Resource[] = [];
  const leftOut: ExportResult["leftOut"] = [];
  const warnings = [...inventory.gaps];
  const payments = byAccount(inventory.payments);
  const invoices = byAccount(inventory.invoices);
  const unreadable = byAccount(inventory.unreadable);
  for (const account of inventory.accounts) {
    const leaveOut = (schedule: string, reason: string): void =>
      void leftOut.push({ account: account.number, schedule, reason });
    const take = (type: ResourceType, { id, number }: Schedule, outcome: Outcome): void => {
      if ("reason" in outcome) {
        leaveOut(number, outcome.reason);
        return;
      }
      const owner = { accountNumber: account.number, accountCurrency: account.currency };
      const resource = { ...outcome, type, id, number, ...owner };
      const reason = obstacle?.(resource);
      if (reason !== undefined) {
        leaveOut(number, reason);
        return;
      }
      resources.push(resource);
      warnings.push(...outcome.warnings.map((warning) => `${number}: ${warning}`));
    };
    for (const live of payments.get(account.id) ?? []) {
      const adopt = inventory.ambiguous.has(live.id) ? live.id : live.number;
      take("PaymentSchedule", live, declarePayment(live, account, adopt, today));
    }
    for (const live of invoices.get(account.id) ?? [])
      take("InvoiceSchedule", live, declareInvoice(live, account, today));
    for (const { number, problem } of unreadable.get(account.id) ?? [])
      leaveOut(number, `not expressible: ${problem}`);
  }
  return {
    resources,
    exported: resources.map(({ number }) => number),
    leftOut,
    warnings: warnings.map(printable),
  };
}

function byAccount<T extends Omit<Schedule, "id">>(schedules: readonly T[]): Map<string, T[]> {
  const inOrder = schedules.toSorted((a, b) => compareText(a.number, b.number));
  return groupBy(inOrder, ({ accountId }) => accountId);
}
