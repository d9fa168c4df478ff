import type { SwitchName, Switches } from "../../emulator";
import { isFailure } from "../../provider/zuora/failure";
import type { Sandbox } from "./sandbox";

export type Answer<Value> =
  | Value
  | { notProbed: string }
  /** What the tenant did, where no value of the switch describes it. */
  | { unforeseen: string };

export type Probes<Names extends SwitchName = SwitchName> = {
  [Name in Names]: (sandbox: Sandbox) => Promise<Answer<Switches[Name]>>;
};

/** Any failure but a plain "no" is thrown, since it answers nothing. */
export async function ifAccepted<Result>(write: Promise<Result>): Promise<Result | undefined> {
  try {
    return await write;
  } catch (error) {
    if (isFailure(error, "rejected", "not-found")) return undefined;
    throw error;
  }
}

export async function isAccepted(write: Promise<unknown>): Promise<boolean> {
  return (await ifAccepted(write.then(() => true))) ?? false;
}

/** The value whose description fits what was seen. */
export function matching<const Value>(seen: string, expected: [Value, string][]): Answer<Value> {
  const [found] = expected.filter(([, description]) => description === seen);
  return found ? found[0] : { unforeseen: seen };
}
