interface Index<Row> {
  keyOf: (row: Row) => string | null;
  idsByKey: Map<string, Set<string>>;
}

/** Rows by id, with secondary indexes that ignore case, as Zuora's filters do. */
export class Table<Row extends { readonly id: string }> {
  /** Changes with every write, so that a reader can tell whether what it cached still holds. */
  version = 0;
  private readonly rows = new Map<string, Row>();
  private readonly indexes = new Map<string, Index<Row>>();

  constructor(indexes: Record<string, (row: Row) => string | null> = {}) {
    for (const [name, keyOf] of Object.entries(indexes))
      this.indexes.set(name, { keyOf, idsByKey: new Map() });
  }

  get(id: string): Row | undefined {
    return this.rows.get(id);
  }

  /** Finds a row the way a `…Key` parameter does: by id, or else by number. */
  byKey(key: string): Row | undefined {
    return this.get(key) ?? this.byNumber(key);
  }

  byNumber(number: string): Row | undefined {
    return this.where("number", number)[0];
  }

  all(): Row[] {
    return [...this.rows.values()];
  }

  isIndexed(name: string): boolean {
    return name === "id" || this.indexes.has(name);
  }

  /** The rows with this key in the named index, oldest first. */
  where(name: string, key: string): Row[] {
    const lowerKey = key.toLowerCase();
    const ids = name === "id" ? [lowerKey] : [...(this.indexes.get(name)?.idsByKey.get(lowerKey) ?? [])];
    return ids.flatMap((id) => this.rows.get(id) ?? []);
  }

  put(row: Row): void {
    this.reindex(row.id, row);
    this.rows.set(row.id, row);
  }

  delete(id: string): void {
    this.reindex(id, undefined);
    this.rows.delete(id);
  }

  private reindex(id: string, next: Row | undefined): void {
    this.version += 1;
    const previous = this.rows.get(id);
    for (const { keyOf, idsByKey } of this.indexes.values()) {
      const previousKey = previous && keyOf(previous)?.toLowerCase();
      const nextKey = next && keyOf(next)?.toLowerCase();
      if (previousKey === nextKey) continue;
      if (previousKey !== undefined) idsByKey.get(previousKey)?.delete(id);
      if (nextKey !== undefined) idsByKey.set(nextKey, (idsByKey.get(nextKey) ?? new Set<string>()).add(id));
    }
  }
}
