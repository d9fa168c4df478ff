import { ZuoraClient } from "./client";
import { UnknownOutcome, ZuoraError } from "./failure";
import { MAX_ATTEMPTS } from "./timing";

/** Each of these may take two minutes to rule out. */
const MAX_UNKNOWN_ATTEMPTS = 3;

export function isLastAttempt(failure: ZuoraError, attempt: number): boolean {
  return attempt >= (failure instanceof UnknownOutcome ? MAX_UNKNOWN_ATTEMPTS : MAX_ATTEMPTS);
}

/**
 * Finds out what became of a failed write. `look` reads Zuora and says whether the write shows.
 *
 * A write that got no answer may still be running, and Zuora may not honour its idempotency key. Sending it
 * again could then double it, so it is watched for until it shows or a whole time-out has passed. That
 * counts from the failure, because Zuora may work on after its gateway has given up.
 */
export async function watchForWrite(
  client: ZuoraClient,
  failure: ZuoraError,
  attempt: number,
  look: (isLastLook: boolean) => Promise<boolean>,
): Promise<boolean> {
  let openMs = failure instanceof UnknownOutcome ? client.system.timing.timeoutMs : 0;
  if (failure.isTransient) openMs -= await client.pause(attempt, failure);
  for (let looks = 1; openMs > 0; looks++) {
    if (await look(false).catch((error: unknown) => Promise.reject(stillOpen(failure, error)))) return true;
    if (looks === 1) {
      client.say(
        `Waiting up to ${Math.ceil(openMs / 1000)} s to see whether Zuora carries out a write, so as not to send it twice. ${failure.facts}`,
      );
    }
    openMs -= await client.pauseQuietly(attempt + looks);
  }
  return look(true);
}

function stillOpen({ facts }: ZuoraError, error: unknown): Error {
  if (!(error instanceof ZuoraError)) return error as Error;
  return new ZuoraError(
    "fatal",
    `${facts} Zuora may still carry it out, so let two minutes pass before the next run. Reading back failed too:`,
    error.message,
  );
}
