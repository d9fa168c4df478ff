import { fingerprint } from "../../provider/core/review";
import { counted } from "../../provider/core/text";
import { hostedProviders, Run } from "../../provider/tooling";
import { allOf } from "../all-of";
import type { RunOptions } from "../options";
import { withExchange } from "./exchange";
import { assertNotStopped } from "./operation";
import type { OpenStack, Survey } from "./survey";

/**
 * Pulumi deletes last, so a failure halfway would leave a schedule and its successor both collecting. This makes
 * the plan's removals in Zuora beforehand, through the provider's own `delete`. Pulumi's then has only state to
 * change. A schedule that is renamed or retained is a `forget` in the plan, and so is never among them.
 */
export async function removeFirst(
  { settings }: OpenStack,
  { plan, state }: Survey,
  options: RunOptions,
): Promise<void> {
  const writing = plan.schedules.filter(({ calls }) => calls > 0);
  const removals = writing.filter(({ action }) => action === "remove");
  if (removals.length === 0 || removals.length === writing.length) return;

  assertNotStopped(options.signal);
  options.onProgress?.(`Removing ${counted(removals.length, "schedule")} first`);
  const urns = new Set(removals.map(({ urn }) => urn));
  await withExchange({ approvals: removals.map(fingerprint) }, ({ variables }) => {
    const env = { ...settings.env, ...variables };
    const providers = hostedProviders(
      new Run({ ...settings, env, print: (text) => options.onProgress?.(text) }),
    );
    const leaving = state.filter(({ urn }) => urns.has(urn));
    return allOf(leaving.map(({ type, id, outputs }) => providers[type].delete(id, outputs)));
  });
}
