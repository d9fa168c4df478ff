import { UserError } from "./errors";

export interface Tenant {
  host: string;
  id?: string;
  entity?: string;
  orgIds?: string;
}

/** `scope` is the OAuth token's, with entries such as `tenant.12345` and `entity.<uuid>`. */
export function tenantOf(
  settings: { baseUrl: string; entityId?: string; orgIds?: string },
  scope: string,
): Tenant {
  const inScope = (kind: string): string | undefined => {
    const entries = scope.split(" ").filter((entry) => entry.startsWith(`${kind}.`));
    return entries.length === 1 ? entries[0]?.slice(kind.length + 1) : undefined;
  };
  const url = new URL(settings.baseUrl);
  return {
    // An emulator or a tunnel gets a new port each time.
    host: isLoopback(url) ? "localhost" : url.host,
    id: inScope("tenant"),
    entity: (settings.entityId ?? inScope("entity"))?.replaceAll("-", "").toLowerCase(),
    orgIds: settings.orgIds,
  };
}

export function describeTenant({ host, id, entity }: Tenant): string {
  return `${id === undefined ? "the tenant" : `tenant ${id}`} at ${host}${entity === undefined ? "" : ` (entity ${entity})`}`;
}

export function isSameTenant(a: Tenant, b: Tenant): boolean {
  const agree = (x?: string, y?: string): boolean => x === undefined || y === undefined || x === y;
  return a.host === b.host && agree(a.id, b.id) && agree(a.entity, b.entity);
}

export function assertSameTenant(recorded: Tenant, current: Tenant): void {
  if (isSameTenant(recorded, current)) return;
  throw new UserError(
    `its schedule is in ${describeTenant(recorded)}, but the stack now points at ${describeTenant(current)}. ` +
      "Restore the stack's Zuora settings and credentials, or use a new stack for the other tenant.",
  );
}

export function isLoopback(url: URL): boolean {
  return url.hostname === "localhost" || url.hostname === "[::1]" || /^127(\.\d+){3}$/.test(url.hostname);
}
