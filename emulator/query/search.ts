import { z } from "zod";
import { compareText } from "../tenant/calendar";
import type { CustomValue } from "../tenant/custom-fields";
import type { Table } from "../tenant/table";
import type { Tenant } from "../tenant/tenant";
import type { QueryObject } from "./objects";
import { badQuery, filtersOf, pageSizeOf, sortOf, type Filter, type Sort } from "./parameters";

/** A field's value as filters and sorting see it: text in lower case, a timestamp as a number. */
type Comparable = string | number | null;

/** A row's place in the sort order. A cursor is one of these, so it survives writes between two pages. */
type Position = readonly [value: Comparable, id: string];

const cursorSchema = z.tuple([z.union([z.string(), z.number(), z.null()]), z.string()]);
const MAX_CACHED_SEARCHES = 64;

/** Saves filtering and sorting a large table again for each page. */
const cachedSearches = new WeakMap<object, { version: number; results: Map<string, Position[]> }>();

export function searchPage<Row extends { id: string }>(
  tenant: Tenant,
  object: QueryObject<Row>,
  query: URLSearchParams,
): { rows: Row[]; nextPage?: string } {
  const table = object.table(tenant);
  const [filters, sort, pageSize] = [filtersOf(query), sortOf(query), pageSizeOf(query)];
  const positions = cached(table, JSON.stringify([filters, sort]), () =>
    search(tenant, object, filters, sort),
  );
  const cursor = query.get("cursor");
  const start = cursor === null ? 0 : indexAfter(positions, decodeCursor(cursor), sort);
  const page = positions.slice(start, start + pageSize);
  const rows = page.flatMap(([, id]) => table.get(id) ?? []);
  if (start + pageSize >= positions.length) return { rows };
  return { rows, nextPage: Buffer.from(JSON.stringify(page.at(-1))).toString("base64url") };
}

function search<Row extends { id: string }>(
  tenant: Tenant,
  object: QueryObject<Row>,
  filters: readonly Filter[],
  sort: Sort,
): Position[] {
  const tests = filters.map((filter) => {
    const valueOf = fieldReader(tenant, object, filter.field);
    const accepts = predicate(filter);
    return (row: Row): boolean => accepts(valueOf(row));
  });
  const sortValueOf = fieldReader(tenant, object, sort.field);
  return candidates(object.table(tenant), filters)
    .filter((row) => tests.every((test) => test(row)))
    .map((row): Position => [sortValueOf(row), row.id])
    .sort((left, right) => comparePositions(left, right, sort));
}

function candidates<Row extends { id: string }>(table: Table<Row>, filters: readonly Filter[]): Row[] {
  const indexed = filters.find(
    ({ field, operator, operands }) =>
      (operator === "EQ" || operator === "IN") && table.isIndexed(field) && !operands.includes("null"),
  );
  if (!indexed) return table.all();
  return [...new Set(indexed.operands)].flatMap((key) => table.where(indexed.field, key));
}

function fieldReader<Row extends { id: string }>(
  tenant: Tenant,
  object: QueryObject<Row>,
  field: string,
): (row: Row) => Comparable {
  if (field === "id") return (row) => row.id;
  if (field === "updateddate")
    return (row) => Date.parse(tenant.clock.isoTimestamp(object.audit(row).updatedAt));
  const standard = Object.hasOwn(object.filters, field) ? object.filters[field] : undefined;
  if (standard) return (row) => comparable(standard(row));
  const { custom } = object;
  const indexedNames = custom ? tenant.customFields[custom.object].indexedNames() : [];
  const name = indexedNames.find((candidate) => candidate.toLowerCase() === field);
  if (!custom || name === undefined) throw badQuery(`The field '${field}' cannot be filtered or sorted.`);
  return (row) => comparable(custom.values(row)[name] ?? null);
}

function comparable(value: CustomValue): Comparable {
  return value === null || typeof value === "number" ? value : String(value).toLowerCase();
}

function predicate({ field, operator, operands: texts }: Filter): (value: Comparable) => boolean {
  const operands = field === "updateddate" ? texts.map(epochText) : texts;
  const [operand = ""] = operands;
  const members = new Set(operands);
  const ordered = (accepts: (order: number) => boolean): ((value: Comparable) => boolean) => {
    return (value) =>
      value !== null && accepts(compare(value, typeof value === "number" ? Number(operand) : operand));
  };
  switch (operator) {
    case "EQ":
    case "IN":
      return (value) => members.has(String(value));
    case "NE":
      return (value) => !members.has(String(value));
    case "SW":
      return (value) => value !== null && String(value).startsWith(operand);
    case "LT":
      return ordered((order) => order < 0);
    case "LE":
      return ordered((order) => order <= 0);
    case "GT":
      return ordered((order) => order > 0);
    case "GE":
      return ordered((order) => order >= 0);
  }
}

function epochText(timestamp: string): string {
  const epochMs = Date.parse(timestamp.toUpperCase());
  if (Number.isNaN(epochMs)) throw badQuery(`'${timestamp}' is not an ISO 8601 timestamp.`);
  return String(epochMs);
}

function compare(left: Comparable, right: Comparable): number {
  if (typeof left === "number" && typeof right === "number") return left - right;
  return compareText(String(left ?? ""), String(right ?? ""));
}

function comparePositions(left: Position, right: Position, { descending }: Sort): number {
  return (compare(left[0], right[0]) || compareText(left[1], right[1])) * (descending ? -1 : 1);
}

function indexAfter(positions: readonly Position[], cursor: Position, sort: Sort): number {
  let [low, high] = [0, positions.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (comparePositions(positions[middle] ?? cursor, cursor, sort) > 0) high = middle;
    else low = middle + 1;
  }
  return low;
}

function decodeCursor(cursor: string): Position {
  try {
    return cursorSchema.parse(JSON.parse(Buffer.from(cursor, "base64url").toString()));
  } catch {
    throw badQuery("'cursor' is not the 'nextPage' of an earlier reply.");
  }
}

function cached(table: { version: number }, key: string, compute: () => Position[]): Position[] {
  let cache = cachedSearches.get(table);
  if (cache?.version !== table.version || cache.results.size > MAX_CACHED_SEARCHES) {
    cache = { version: table.version, results: new Map() };
    cachedSearches.set(table, cache);
  }
  const positions = cache.results.get(key) ?? compute();
  cache.results.set(key, positions);
  return positions;
}
