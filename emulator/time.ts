import { runBilling } from "./invoice/billing";
import { runPayments } from "./payment/collection";
import { parseMoment } from "./tenant/clock";
import type { Tenant } from "./tenant/tenant";

/** Moves the clock forward, doing every payment run and bill run on the way. A bare date means its end. */
export function advanceTo(tenant: Tenant, when: string): void {
  const until = parseMoment(when, "23:30");
  const { clock } = tenant;
  if (until < clock.now) throw new Error(`The clock shows ${clock.now} and cannot go back to ${until}.`);
  runPayments(tenant, until);
  runBilling(tenant, until);
  clock.now = until;
}
