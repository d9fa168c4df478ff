import { z } from "zod";
import { chunks } from "../core/lists";
import { ZuoraClient } from "./client";
import { isFailure, ZuoraError } from "./failure";

export const PAGE_SIZE = 99;

/** Filter values cannot be quoted or escaped, so anything else is looked up through v1. */
export function isFilterable(value: string): boolean {
  return /^[\w.-]+$/.test(value);
}

export interface Query<T> {
  object: string;
  record: z.ZodType<T>;
  /** Further parameters, such as `expand[]` or `fields[]`. */
  parameters?: [string, string][];
  /** A user may be refused this object and still have the others. */
  hasOwnPermission?: true;
}

/** Bulk reads. A tenant may lack them, and they may lag behind v1, so no write is planned from one. */
export class ObjectQuery {
  /** `*` stands for all of Object Query. */
  private readonly missing = new Set<string>();
  private readonly pages = new WeakMap<z.ZodType, z.ZodType>();

  constructor(private readonly client: ZuoraClient) {}

  /** Every matching record. Undefined if the tenant has no Object Query, or more than `most` match. */
  async list<T>(query: Query<T>, filter: string, most: number = Infinity): Promise<T[] | undefined> {
    const records: T[] = [];
    const cursors = new Set<string>();
    let cursor: string | undefined;
    do {
      if (this.missing.has("*") || this.missing.has(query.object) || records.length > most) return undefined;
      const search = new URLSearchParams([
        ["filter[]", filter],
        // The default order is by last update, under which a record can move between pages.
        ["sort[]", "id.ASC"],
        ["pageSize", String(PAGE_SIZE)],
        ...(query.parameters ?? []),
      ]);
      if (cursor) search.set("cursor", cursor);
      try {
        const page = await this.client.get(
          `/object-query/${query.object}?${search.toString()}`,
          this.pageOf(query.record),
        );
        records.push(...page.data);
        cursor = page.nextPage ?? undefined;
      } catch (error) {
        if (!isFailure(error, "no-endpoint", "not-found", "forbidden", "rejected")) throw error;
        this.missing.add(query.hasOwnPermission || error.kind === "rejected" ? query.object : "*");
        return undefined;
      }
      if (cursor && cursors.has(cursor))
        throw new ZuoraError("lost", `GET /object-query/${query.object}: its pages repeat.`);
      if (cursor) cursors.add(cursor);
    } while (cursor);
    return records;
  }

  async listIn<T>(
    query: Query<T>,
    field: string,
    values: readonly string[],
    most?: number,
  ): Promise<T[] | undefined> {
    const parts = chunks(values.filter(isFilterable), PAGE_SIZE);
    return joined(parts.map((part) => this.list(query, `${field}.IN:[${part.join(",")}]`, most)));
  }

  /** Cached, because zod compiles a schema on first use. */
  private pageOf<T>(record: z.ZodType<T>): z.ZodType<{ data: T[]; nextPage?: string | null }> {
    const page =
      this.pages.get(record) ?? z.object({ data: z.array(record), nextPage: z.string().nullish() });
    this.pages.set(record, page);
    return page as z.ZodType<{ data: T[]; nextPage?: string | null }>;
  }
}

/** All of the parts, or nothing if one is missing. */
export async function joined<T>(parts: Promise<T[] | undefined>[]): Promise<T[] | undefined> {
  const lists = await Promise.all(parts);
  return lists.every((list) => list !== undefined) ? lists.flat() : undefined;
}

/** For a bulk read that only saves calls: when it fails, v1 gives the answer or the error. */
export async function ifPossible<T>(read: Promise<T | undefined>): Promise<T | undefined> {
  try {
    return await read;
  } catch (error) {
    if (error instanceof ZuoraError) return undefined;
    throw error;
  }
}
