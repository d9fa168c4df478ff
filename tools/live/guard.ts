import { hostKindOf } from "../../gitops/doctor/hosts";
import { ENVIRONMENTS } from "../../provider/zuora/settings";

/** Why the live check must not run against this address, if it must not. There is no way to override it. */
export function hostRefusal(baseUrl: string): string | undefined {
  const kind = hostKindOf(baseUrl);
  if (kind === "sandbox" || kind === "loopback") return undefined;
  const sandboxes = Object.entries(ENVIRONMENTS).filter(([, root]) => hostKindOf(root) === "sandbox");
  return (
    `${new URL(baseUrl).host} is ${kind === "production" ? "production" : "not known to be a sandbox"}, and the live check ` +
    `writes. Nothing was sent. Set ZUORA_ENVIRONMENT to one of ${sandboxes.map(([name]) => name).join(", ")}.`
  );
}
