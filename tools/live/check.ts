import { SWITCHES, type SwitchName } from "../../emulator";
import { messageOf } from "../../provider/core/errors";
import { describeTenant } from "../../provider/core/tenant";
import { printable } from "../../provider/core/text";
import { ZuoraError } from "../../provider/zuora/failure";
import { cleanUp } from "./clean-up";
import { runLifecycle } from "./lifecycle";
import { PROBES } from "./probes";
import { Sandbox, type SandboxOptions } from "./sandbox";
import { SCENARIOS, type NotRun, type Scenario } from "./scenarios";

export interface CheckOptions extends Omit<SandboxOptions, "print"> {
  /** Takes the report a line at a time, as it is found. */
  report: (line: string) => void;
  /** Takes the provider's plans, and explanations of waits. */
  log: (text: string) => void;
}

interface Result {
  text: string;
  isFailure?: boolean;
}

type Step = [name: string, run: () => Promise<Result>];

const NAME_WIDTH = 30;

/** Whether everything passed and nothing is left that could collect or bill. */
export async function runLiveCheck({ report, log, ...options }: CheckOptions): Promise<boolean> {
  const sandbox = await Sandbox.open({ ...options, print: log });
  const say = (line: string): void => report(printable(line));
  say(
    `Checking ${describeTenant(await sandbox.zuora.client.tenant())}, on account ${sandbox.account.number}.`,
  );
  say(
    `Its payment schedules are numbered ${sandbox.prefix}…, and nothing is due before ${sandbox.date("01-15")}.`,
  );

  const scenarios = Object.entries(SCENARIOS).map(([name, make]): Step => [
    name,
    () => tryScenario(sandbox, name, make(sandbox)),
  ]);
  const probes = (Object.keys(SWITCHES) as SwitchName[]).map((name): Step => [
    name,
    () => probeSwitch(sandbox, name),
  ]);
  const results: Result[] = [];
  const section = async (heading: string, steps: Step[]): Promise<void> => {
    for (const [index, [name, step]] of steps.entries()) {
      if (options.signal?.aborted) return;
      if (index === 0) ["", heading].forEach(say);
      const result = await step().catch((error: unknown) => failed(error, options.signal));
      results.push(result);
      say(`  ${name.padEnd(NAME_WIDTH)} ${result.text}`);
    }
  };
  try {
    await section("The provider", scenarios);
    await section("Switches", probes);
  } finally {
    const leftovers = await cleanUp(sandbox);
    say("");
    say(leftovers.length === 0 ? "Cleaned up: nothing is left." : "Left in the tenant");
    for (const { what, isLive } of leftovers) {
      say(`  ${what}`);
      results.push({ text: what, isFailure: isLive });
    }
  }
  return !options.signal?.aborted && !results.some(({ isFailure }) => isFailure);
}

function failed(error: unknown, signal: AbortSignal | undefined): Result {
  if (signal?.aborted && error === signal.reason) return { text: "interrupted" };
  return { text: `FAILED: ${error instanceof ZuoraError ? error.facts : messageOf(error)}`, isFailure: true };
}

async function tryScenario(sandbox: Sandbox, name: string, scenario: Scenario | NotRun): Promise<Result> {
  if ("notRun" in scenario) return { text: `not run: ${scenario.notRun}` };
  await runLifecycle(sandbox, name, scenario);
  return { text: "created, updated and removed" };
}

export async function probeSwitch(sandbox: Sandbox, name: SwitchName): Promise<Result> {
  const answer = await PROBES[name](sandbox);
  if (typeof answer !== "object") return { text: String(answer) };
  if ("notProbed" in answer) return { text: `not probed: ${answer.notProbed}` };
  return { text: `UNFORESEEN: ${answer.unforeseen}. The emulator has no such value`, isFailure: true };
}
