import { runBilling } from "./invoice/billing";
import { deferredCancelDates, runCancellations } from "./payment/cancellation";
import { runPayments } from "./payment/collection";
import { addDays, dayOf, type Moment } from "./tenant/calendar";
import { parseMoment } from "./tenant/clock";
import type { Tenant } from "./tenant/tenant";

/** Moves the clock forward, doing every payment run and bill run on the way. A bare date means its end. */
export function advanceTo(tenant: Tenant, when: string): void {
  const until = parseMoment(when, "23:30");
  const { clock } = tenant;
  if (until < clock.now) throw new Error(`The clock shows ${clock.now} and cannot go back to ${until}.`);
  for (const day of deferredCancelDates(tenant).filter((date) => date <= dayOf(until))) {
    runUntil(tenant, `${addDays(day, -1)}T23:59`);
    runCancellations(tenant, day);
  }
  runUntil(tenant, until);
}

function runUntil(tenant: Tenant, until: Moment): void {
  runPayments(tenant, until);
  runBilling(tenant, until);
  tenant.clock.now = until;
}
