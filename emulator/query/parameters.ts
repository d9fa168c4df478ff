import { Category, ZuoraError } from "../tenant/errors";

const OPERATORS = ["EQ", "NE", "LT", "LE", "GT", "GE", "SW", "IN"] as const;
const DEFAULT_PAGE_SIZE = 10;
const MAX_PAGE_SIZE = 99;

export interface Filter {
  field: string;
  operator: (typeof OPERATORS)[number];
  /** In lower case. Only `IN` has more than one. */
  operands: string[];
}

export interface Sort {
  field: string;
  descending: boolean;
}

export function badQuery(message: string): ZuoraError {
  return new ZuoraError(Category.badQuery, message);
}

export function filtersOf(query: URLSearchParams): Filter[] {
  return query.getAll("filter[]").map((text) => {
    const [, field = "", name = "", operand = ""] = /^(\w+)\.(\w+):(.*)$/s.exec(text.toLowerCase()) ?? [];
    const operator = OPERATORS.find((candidate) => candidate === name.toUpperCase());
    if (!operator) throw badQuery(`The filter '${text}' is not of the form field.OPERATOR:value.`);
    if (operator !== "IN") return { field, operator, operands: [operand] };
    if (!/^\[.+\]$/s.test(operand)) throw badQuery(`The filter '${text}' needs a list in brackets.`);
    return { field, operator, operands: splitList(operand.slice(1, -1)) };
  });
}

export function sortOf(query: URLSearchParams): Sort {
  const [text = "updateddate.DESC", ...others] = query.getAll("sort[]");
  const [, field, direction] = /^(\w+)\.(asc|desc)$/.exec(text.toLowerCase()) ?? [];
  if (field === undefined || others.length > 0) throw badQuery("'sort[]' takes one field.ASC or field.DESC.");
  return { field, descending: direction === "desc" };
}

export function pageSizeOf(query: URLSearchParams): number {
  const text = query.get("pageSize") ?? String(DEFAULT_PAGE_SIZE);
  if (!/^\d+$/.test(text) || Number(text) < 1 || Number(text) > MAX_PAGE_SIZE) {
    throw badQuery(`'pageSize' must be from 1 to ${MAX_PAGE_SIZE}.`);
  }
  return Number(text);
}

/** The names in a parameter that can be repeated as well as separated by commas, in lower case. */
export function namesOf(query: URLSearchParams, parameter: string): string[] {
  return query.getAll(parameter).flatMap((list) => splitList(list.toLowerCase()));
}

function splitList(list: string): string[] {
  return list.split(",").map((entry) => entry.trim());
}
