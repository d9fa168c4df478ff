import { Gateway } from "./http/gateway";
import { Limiter } from "./http/limits";
import { OAuth } from "./http/oauth";
import type { Machine } from "./machine";
import { resolveSwitches } from "./switches";
import { Clock, parseMoment } from "./tenant/clock";
import { SAMPLE_TENANT } from "./tenant/seed";
import { applySeed } from "./tenant/setup";
import { Tenant } from "./tenant/tenant";
import type { EmulatorOptions } from "./types";

/** A seeded tenant behind its gateway, with nothing listening yet. */
export function assemble(options: EmulatorOptions, machine: Machine): Gateway {
  const clock = new Clock(parseMoment(options.today ?? "2026-12-01", "00:30"), options.timeZone ?? "UTC");
  const switches = resolveSwitches(options.switches ?? {});
  const tenant = new Tenant(
    String(options.tenantId ?? 10001),
    clock,
    switches,
    options.queryLagMs ?? 2000,
    machine,
  );
  applySeed(tenant, options.seed ?? SAMPLE_TENANT);
  const oauth = new OAuth(tenant.id, options.tokenLifetimeSeconds ?? 3599, machine);
  return new Gateway(tenant, oauth, new Limiter(options.limits ?? {}, machine.now), options.latencyMs ?? 0);
}
