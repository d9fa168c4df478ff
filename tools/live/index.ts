import { Command, Option } from "commander";
import { messageOf, UserError } from "../../provider/core/errors";
import { runLiveCheck } from "./check";

interface Flags {
  account?: string;
  order?: string;
  invoice?: string;
  payment?: string;
  verbose?: boolean;
}

const INTERRUPTED = 130;

/** An unset variable of a CI job arrives as empty text. */
const given = (value: string | undefined): string | undefined => (value === "" ? undefined : value);

async function main({ account, order, invoice, payment, verbose }: Flags): Promise<number> {
  if (!account)
    throw new UserError("The live check needs an account. Pass --account, or set ZUORA_LIVE_ACCOUNT.");
  const interruption = new AbortController();
  // One Ctrl-C can arrive several times, through npm and the terminal, so a second must not end the clean-up.
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"]) {
    process.on(name, () => {
      if (!interruption.signal.aborted) console.error("Stopping, and then cleaning up. Please wait.");
      interruption.abort();
    });
  }
  // Ctrl-C also ends a `tee` that reads the report.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => interruption.abort());

  const hasPassed = await runLiveCheck({
    ...{ env: process.env, account, signal: interruption.signal },
    ...{ order: given(order), invoice: given(invoice), payment: given(payment) },
    report: (line) => console.log(line),
    log: (text) => {
      if (verbose || text.startsWith("Waiting")) console.error(text);
    },
  });
  if (interruption.signal.aborted) return INTERRUPTED;
  return hasPassed ? 0 : 1;
}

const flags = new Command("npm run test:live --")
  .description(
    "Runs the provider against your own Zuora sandbox, named by the ZUORA_* variables, reports which way each " +
      "of the emulator's switches falls there, and removes what it made. It refuses production.",
  )
  .addOption(
    new Option("--account <account>", "the number or id of a test account").env("ZUORA_LIVE_ACCOUNT"),
  )
  .addOption(
    new Option("--order <number>", "an unbilled order of that account, with no invoice schedule").env(
      "ZUORA_LIVE_ORDER",
    ),
  )
  .addOption(
    new Option("--invoice <number>", "a posted invoice of that account, with a balance").env(
      "ZUORA_LIVE_INVOICE",
    ),
  )
  .addOption(new Option("--payment <id>", "an unapplied payment of that account").env("ZUORA_LIVE_PAYMENT"))
  .option("--verbose", "print the provider's plans too")
  .parse()
  .opts<Flags>();

main(flags).then(
  (code) => (process.exitCode = code),
  (error: unknown) => {
    console.error(error instanceof UserError ? messageOf(error) : error);
    process.exitCode = 1;
  },
);
