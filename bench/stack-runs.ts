import { apply, plan, type Plan } from "pulumi-zuora-schedules/gitops";
import { startProject, type Timing } from "./project";
import { startTenant, type Traffic } from "./tenant";
import { declarations, type Schedules } from "./workload";

export const ROWS = [
  "First plan",
  "First apply",
  "Unchanged preview",
  "Plan of one change",
  "Apply of it",
] as const;
export type Row = (typeof ROWS)[number];

export interface Measurement extends Timing, Traffic {
  row: Row;
  floorSeconds: number;
}

export interface Workload extends Schedules {
  /** Each row begins where the one before it ended, so this is the first few of them. */
  rows: number;
  /** Takes the floor once, and not before each row. */
  hasOneFloor?: boolean;
}

/** Runs the rows in turn on a new stack and a new tenant. A row that did other work than was meant is an error. */
export async function* measure(workload: Workload): AsyncGenerator<Measurement> {
  const { schedules } = workload;
  const tenant = await startTenant(schedules);
  const [ours, floor] = await Promise.all([startProject("ours", tenant.env), startProject("floor")]);
  let reviewed: Plan | undefined;
  const planning = async (action: string, count: number): Promise<void> => {
    reviewed = await plan(ours.stack);
    assertWork(
      `schedules to ${action}`,
      reviewed.schedules.filter((one) => one.action === action).length,
      count,
    );
    assertWork("unchanged schedules", reviewed.unchanged, schedules - count);
  };
  const applying = async (): Promise<unknown> => reviewed && apply(ours.stack, reviewed);
  const work: Record<Row, () => Promise<unknown>> = {
    "First plan": () => planning("create", schedules),
    "First apply": applying,
    "Unchanged preview": () => ours.preview(`${schedules + 1} unchanged`),
    "Plan of one change": () => planning("update", 1),
    "Apply of it": applying,
  };
  try {
    // The floor's resources exist, since a preview that creates them is several times slower.
    floor.declare(declarations(workload, false));
    await floor.pulumi(["up", "--yes", "--skip-preview"], { PULUMI_SKIP_CHECKPOINTS: "true" });
    let floorSeconds: number | undefined;
    for (const [index, row] of ROWS.slice(0, workload.rows).entries()) {
      ours.declare(declarations(workload, index >= 3));
      if (floorSeconds === undefined || !workload.hasOneFloor)
        floorSeconds = (await floor.timed(() => floor.preview(`${schedules + 1} unchanged`))).seconds;
      const timing = await ours.timed(work[row]);
      const traffic = await tenant.traffic();
      assertWork("schedules in Zuora", traffic.schedules, index === 0 ? 0 : schedules);
      if (row !== "First apply") assertWork("writes", traffic.writes, row === "Apply of it" ? 1 : 0);
      yield { row, floorSeconds, ...timing, ...traffic };
    }
  } finally {
    tenant.stop();
    await Promise.all([ours.dispose(), floor.dispose()]);
  }
}

function assertWork(what: string, found: number, expected: number): void {
  if (found !== expected)
    throw new Error(`The run did other work than was meant: ${found} ${what}, not ${expected}.`);
}
