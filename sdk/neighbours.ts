import type { HiddenInput } from "../provider/pulumi/hidden-input";

/** The most accounts that one bulk query takes. */
const GROUP_SIZE = 99;

/** A group's pages come one after another, so it takes several groups at once to stay ahead of Pulumi. */
const GROUPS_AHEAD = 6;

interface Burst {
  accounts: (string | undefined)[];
  /** How many resources name each account. */
  uses: Map<unknown, number>;
  groups: Promise<string[]>;
}

const bursts = new Map<string, Burst>();

/**
 * Pulumi asks the provider about one resource at a time. So each resource carries the accounts of those
 * declared around it, and the provider reads ahead in bulk. "Around" is the same turn of the event loop.
 */
export async function readAheadHint(
  type: string,
  account: unknown,
): Promise<Pick<HiddenInput, "count" | "accounts" | "sharesAccount">> {
  const burst = bursts.get(type) ?? startBurst(type);
  // An output is left out: it may be secret, or wait on another resource.
  const position =
    burst.accounts.push(typeof account === "string" && /^[\w.-]{1,64}$/.test(account) ? account : undefined) -
    1;
  burst.uses.set(account, (burst.uses.get(account) ?? 0) + 1);
  const groups = await burst.groups;
  const own = Math.floor(position / GROUP_SIZE);
  // Only a group's first resource looks ahead, which keeps the others' inputs short.
  const ahead = position % GROUP_SIZE === 0 ? GROUPS_AHEAD : 0;
  return {
    count: burst.accounts.length,
    sharesAccount: (burst.uses.get(account) ?? 0) > 1,
    accounts: groups.slice(own, own + 1 + ahead).filter((group) => group !== ""),
  };
}

function startBurst(type: string): Burst {
  const accounts: Burst["accounts"] = [];
  const groups = new Promise<string[]>((resolve) => {
    setImmediate(() => {
      bursts.delete(type);
      const group = (n: number): string =>
        [...new Set(accounts.slice(n * GROUP_SIZE, (n + 1) * GROUP_SIZE))]
          .filter((key) => key !== undefined)
          .join();
      resolve(Array.from({ length: Math.ceil(accounts.length / GROUP_SIZE) }, (_, n) => group(n)));
    });
  });
  const burst = { accounts, uses: new Map<unknown, number>(), groups };
  bursts.set(type, burst);
  return burst;
}
