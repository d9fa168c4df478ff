import { isLoopback } from "../../provider/core/tenant";
import { ENVIRONMENTS } from "../../provider/tooling";

export type HostKind = "production" | "sandbox" | "loopback" | "unknown";

/** Only an address that Zuora documents as a sandbox's counts as one. */
export function hostKindOf(baseUrl: string): HostKind {
  const url = new URL(baseUrl);
  if (isLoopback(url)) return "loopback";
  const [name = "", known] =
    Object.entries(ENVIRONMENTS).find(([, root]) => new URL(root).hostname === url.hostname) ?? [];
  if (name.endsWith("-production")) return "production";
  return /-(sandbox|test)$/.test(name) && url.href === `${known ?? ""}/` ? "sandbox" : "unknown";
}
