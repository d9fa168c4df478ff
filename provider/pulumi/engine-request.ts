interface DiffRequest {
  getId: (this: DiffRequest) => string;
  getIgnorechangesList: () => string[];
}

/**
 * Pulumi's engine sends `ignoreChanges` with each diff, after every transformation, but its host for dynamic
 * providers does not pass that on. The host reads the request's id just before it calls `diff`, so this listens
 * there. Under a host that works otherwise the result is empty, and only the resource's own options count.
 */
export function watchIgnoreChanges(): (id: string) => string[] {
  let latest: { id: string; request: DiffRequest } | undefined;
  const loaded = Object.entries(require.cache).filter(([file]) =>
    /pulumi[\\/]proto[\\/]provider_pb\.js$/.test(file),
  );
  for (const [, module] of loaded) {
    const prototype = (module?.exports as { DiffRequest?: { prototype: DiffRequest } } | undefined)
      ?.DiffRequest?.prototype;
    if (!prototype) continue;
    const { getId } = prototype;
    prototype.getId = function (): string {
      latest = { id: getId.call(this), request: this };
      return latest.id;
    };
  }
  return (id) => (latest?.id === id ? latest.request.getIgnorechangesList() : []);
}
