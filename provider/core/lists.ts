export function groupBy<T>(values: Iterable<T>, keyOf: (value: T) => string | undefined): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const value of values) {
    const key = keyOf(value);
    if (key === undefined) continue;
    const group = groups.get(key);
    if (group) group.push(value);
    else groups.set(key, [value]);
  }
  return groups;
}

export function chunks<T>(values: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(values.length / size) }, (_, n) =>
    values.slice(n * size, (n + 1) * size),
  );
}

export function unique<T>(values: Iterable<T>): T[] {
  return [...new Set(values)];
}

export function sameMembers(a: readonly string[], b: readonly string[]): boolean {
  const inA = new Set(a);
  return inA.size === new Set(b).size && b.every((value) => inA.has(value));
}

/** The entry under `key`, made on first use. */
export function remembered<K, V>(cache: Map<K, V>, key: K, make: () => V): V {
  if (!cache.has(key)) cache.set(key, make());
  return cache.get(key) as V;
}

/** What is left of `values` once each of `others` has taken one equal to it away. */
export function subtract<T>(values: readonly T[], others: readonly T[], keyOf: (value: T) => string): T[] {
  const taken = groupBy(others, keyOf);
  return values.filter((value) => taken.get(keyOf(value))?.pop() === undefined);
}
