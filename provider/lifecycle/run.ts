import { appendFileSync, readFileSync } from "node:fs";
import { z } from "zod";
import { dateAt, type IsoDate } from "../core/dates";
import { messageOf, UserError } from "../core/errors";
import { renderReport } from "../core/render";
import type { ScheduleReport } from "../core/report";
import {
  APPROVALS_FILE_VARIABLE,
  COLLECT_PROBLEMS_VARIABLE,
  fingerprint,
  REPORT_FILE_VARIABLE,
  UNCHANGED_FILE_VARIABLE,
  type Entry,
} from "../core/review";
import { connect, type Zuora } from "../remote/zuora";
import type { PlanContext } from "../rules/plan";
import type { Declaration } from "../rules/rules";
import type { Account } from "../zuora/accounts";
import { readSettings, type Environment, type StackConfig } from "../zuora/settings";
import type { System } from "../zuora/system";
import type { ResourceInfo } from "./resource";
import { RunRecord } from "./run-record";

export interface RunOptions {
  config: StackConfig;
  env: Environment;
  print: (text: string) => void;
  system?: System;
}

/** What the resources of one preview, update, refresh or destroy share. */
export class Run {
  readonly seen = new RunRecord();
  private connection?: Zuora;
  private approvals?: Set<string>;
  private unchanged?: Set<string>;
  private readonly printed = new Map<string, string>();
  private day?: { minute: number; date: IsoDate };

  constructor(private readonly options: RunOptions) {}

  /** Connects on first use, so that bad arguments are reported even with no credentials. */
  get zuora(): Zuora {
    const { config, env, print, system } = this.options;
    return (this.connection ??= connect(readSettings(config, env), print, system));
  }

  async today(): Promise<IsoDate> {
    const now = await this.zuora.client.now();
    const minute = Math.floor(now / 60_000);
    if (this.day?.minute !== minute)
      this.day = { minute, date: dateAt(now, this.zuora.client.settings.timeZone) };
    return this.day.date;
  }

  async planContext(
    account: Account | undefined,
    { ignored = [], hasItemOrder, isRetained }: Partial<ResourceInfo> = {},
  ): Promise<PlanContext<Declaration>> {
    return {
      today: await this.today(),
      noticeDays: this.zuora.client.settings.noticeDays,
      accountCurrency: account?.currency ?? "",
      userId: await this.zuora.client.userId(),
      hasItemOrder,
      isRetained,
      unchanged: false,
      recovering: false,
      ignores: (path) =>
        ignored.some((pattern) => pattern.every((part, index) => part === "*" || part === path[index])),
    };
  }

  /** Pulumi interleaves the output of resources, so a block goes out in one write, and only once. */
  publish(report: ScheduleReport): void {
    this.record({ urn: report.urn, report });
    // `zuora-schedules plan` shows the reports itself, and each printed line costs an event of the engine's.
    if (this.collectsProblems) return;
    const block = renderReport(report);
    if (block === "" || this.printed.get(report.urn) === block) return;
    this.printed.set(report.urn, block);
    this.options.print(block);
  }

  /** Under `zuora-schedules plan`, a refusal is recorded and the preview goes on, so that all are reported. */
  get collectsProblems(): boolean {
    return Boolean(this.options.env[COLLECT_PROBLEMS_VARIABLE]);
  }

  get recordsReports(): boolean {
    return Boolean(this.options.env[REPORT_FILE_VARIABLE]);
  }

  /** Under `zuora-schedules apply`, whether its own preview has just found nothing to do for a resource. */
  isKnownUnchanged(urn: string): boolean {
    const file = this.options.env[UNCHANGED_FILE_VARIABLE];
    return file ? (this.unchanged ??= readList(UNCHANGED_FILE_VARIABLE, file)).has(urn) : false;
  }

  record(entry: Entry): void {
    const file = this.options.env[REPORT_FILE_VARIABLE];
    if (file) appendFileSync(file, `${JSON.stringify(entry)}\n`);
  }

  /** Comes before any write. */
  announce(report: ScheduleReport): void {
    this.assertReviewed(report);
    this.publish(report);
  }

  /** Under `zuora-schedules apply`, stops a change that is not in the reviewed plan. */
  private assertReviewed(report: ScheduleReport): void {
    const file = this.options.env[APPROVALS_FILE_VARIABLE];
    if (!file || (report.calls === 0 && report.action !== "adopt")) return;
    this.approvals ??= readList(APPROVALS_FILE_VARIABLE, file);
    if (this.approvals.has(fingerprint(report))) return;
    throw new UserError(
      `this change is not in the reviewed plan, so it was not made. Plan again, and have that reviewed.\n${renderReport(report)}`,
    );
  }
}

function readList(variable: string, file: string): Set<string> {
  try {
    return new Set(z.array(z.string()).parse(JSON.parse(readFileSync(file, "utf8"))));
  } catch (error) {
    throw new UserError(
      `${variable} does not name a list that \`zuora-schedules apply\` wrote (${messageOf(error)}). Unset it.`,
    );
  }
}
