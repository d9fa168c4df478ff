import { z } from "zod";
import type { Reply } from "../api/replies";
import type { Tenant } from "../tenant/tenant";
import { advanceTo } from "../time";
import type { Incoming } from "./wire";

export const CLOCK_PATH = "/emulator/clock";

const advanceRequest = z.object({ to: z.string() });

/** Lets a person at a shell read and move the clock. It is no part of Zuora, so it needs no token. */
export function clockReply(tenant: Tenant, request: Incoming): Reply {
  const { collections, billings, clock } = tenant;
  const known = new Set([...collections, ...billings]);
  if (request.method === "POST") {
    const to = advanceRequest.safeParse(request.body).data?.to;
    if (to === undefined) return { status: 400, body: { error: "Send the date as to=2027-02-01." } };
    try {
      advanceTo(tenant, to);
    } catch (error) {
      return { status: 400, body: { error: (error as Error).message } };
    }
  }
  const body = {
    now: clock.isoTimestamp(clock.now),
    collected: collections.filter((entry) => !known.has(entry)),
    billed: billings.filter((entry) => !known.has(entry)),
  };
  return { status: 200, body };
}
