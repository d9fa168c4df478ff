import { Command, InvalidArgumentError } from "commander";
import { CLOCK_PATH } from "./http/clock-endpoint";
import { readSeedFile } from "./seed-file";
import { startEmulator } from "./start";
import { allowedValues, SWITCHES, type Switches } from "./switches";
import { addDays } from "./tenant/calendar";
import type { Emulator } from "./types";

interface Flags {
  port?: number;
  today?: string;
  timeZone?: string;
  latency?: number;
  seed?: string;
  switch?: Partial<Switches>;
}

const STOP_SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** The `emulator` subcommand of `zuora-schedules`. */
export function emulatorCommand(): Command {
  return new Command("emulator")
    .description("Run a Zuora tenant in memory on 127.0.0.1, until Ctrl-C")
    .option("--port <number>", "the port to listen on (default: any free one)", wholeNumberUpTo(65_535))
    .option("--today <date>", "where the tenant's clock starts (default: 2026-12-01)")
    .option("--time-zone <name>", "the tenant's IANA time zone (default: UTC)")
    .option("--latency <ms>", "how long each request takes (default: 0)", wholeNumberUpTo(600_000))
    .option("--seed <file.json>", "accounts, invoices, orders and custom fields (default: a sample tenant)")
    .option("--switch <name=value...>", "how to behave where Zuora's documentation is silent", withSwitch)
    .addHelpText("after", switchHelp)
    .action(async (flags: Flags, command: Command) => {
      const zuora = await start(flags).catch((error: unknown) =>
        command.error(`error: ${explain(error, flags)}`),
      );
      const stopped = stopSignal();
      zuora.onRequest(({ method, path, status }, phase) => {
        if (phase === "before") return;
        console.error(`${status} ${method} ${path}`);
        // Nothing reads the log here, and it would grow for as long as the command runs.
        zuora.clearRequests();
      });
      const exports = Object.entries(zuora.env).map(([name, value]) => `export ${name}=${value}`);
      console.log(exports.join("\n"));
      console.error(guide(zuora, flags));
      await stopped;
      await zuora.close();
    });
}

async function start({ port, today, timeZone, latency, seed, switch: switches }: Flags): Promise<Emulator> {
  const contents = seed === undefined ? undefined : readSeedFile(seed);
  return startEmulator({ port, today, timeZone, latencyMs: latency, switches, seed: contents });
}

function explain(error: unknown, { port = 0 }: Flags): string {
  const { code, message } = error as NodeJS.ErrnoException;
  const remedy = "Choose another with --port, or leave it out to get a free one.";
  if (code === "EADDRINUSE") return `Port ${port} is in use. ${remedy}`;
  return code === "EACCES" ? `You may not listen on port ${port}. ${remedy}` : message;
}

function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    const stop = (): void => {
      for (const signal of STOP_SIGNALS) process.off(signal, stop);
      resolve();
    };
    for (const signal of STOP_SIGNALS) process.on(signal, stop);
  });
}

function guide({ url, today }: Emulator, { seed }: Flags): string {
  const contents =
    seed === undefined
      ? "accounts A00000001 to A00000032, invoice INV00000042, and orders O-00001446 and O-00001447"
      : `what ${seed} lists`;
  return `
The emulator is running. Paste the lines above into the shell where you run Pulumi.
It holds ${contents}.
Its clock stands at ${today}. To let time pass, so that due items are collected and billed:

  curl ${url}${CLOCK_PATH} -d to=${addDays(today, 62)}

Requests are listed below. Ctrl-C stops the emulator, which keeps nothing.
`;
}

function wholeNumberUpTo(maximum: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) <= maximum) return Number(text);
    throw new InvalidArgumentError(`Use a whole number from 0 to ${maximum}.`);
  };
}

function withSwitch(setting: string, chosen: Partial<Switches> | undefined): Partial<Switches> {
  const [, name, text] = /^([^=]+)=(.*)$/.exec(setting) ?? [];
  if (name === undefined) throw new InvalidArgumentError("Write it as name=value, such as monthEnds=drift.");
  if (!Object.hasOwn(SWITCHES, name))
    throw new InvalidArgumentError("There is no such switch; --help lists them.");
  const allowed = allowedValues(name);
  const value = allowed.find((candidate) => String(candidate) === text);
  if (value === undefined) throw new InvalidArgumentError(`${name} takes ${allowed.join(" or ")}.`);
  return { ...chosen, [name]: value };
}

function switchHelp(): string {
  const lines = Object.entries(SWITCHES).map(
    ([name, { values, question }]) => `  ${name}=${values.join("|")}\n      ${question}`,
  );
  return `\nSwitches, with the default first:\n${lines.join("\n")}`;
}
