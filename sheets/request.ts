import * as arg from "../provider/core/arguments";
import { UserError } from "../provider/core/errors";
import { isObject, type JsonObject } from "../provider/core/json";
import { builtInMeaning, nearestHeading } from "./layout/heading-names";
import type { SheetOptions } from "./options";
import { DATE_ORDERS } from "./values/dates";

/** Names a file to which `schedulesFrom` appends each `Request`, as a line of JSON. It tells `pull` what to edit. */
export const REQUESTS_FILE_VARIABLE = "ZUORA_SCHEDULES_SHEETS_FILE";

/** One call of `schedulesFrom`. */
export interface Request {
  paths: string[];
  options: SheetOptions;
  /** The folder that the paths start from. */
  base: string;
}

const heading = arg.checked<string>((value) => {
  if (typeof value !== "string") return "is not a heading";
  const nearest = nearestHeading(value);
  if (builtInMeaning(value)) return undefined;
  return `is not one of the headings${nearest === undefined ? "" : `. Did you mean "${nearest}"?`}`;
});

const filePath = arg.checked<string>((value) =>
  typeof value === "string" && value.trim() !== "" ? undefined : "is not the path of a file or a folder",
);

const schema = arg.fields({
  paths: arg.list(filePath, 1, Infinity),
  dateOrder: arg.oneOf(DATE_ORDERS).optional(),
  decimalMark: arg.oneOf([".", ","]).optional(),
  sheet: arg.text(255).optional(),
  columns: arg.dictionary(() => undefined, heading, 1000).optional(),
});

/** Checks what a caller passed, since JavaScript and the command line have no types. */
export function requestFor(paths: string | readonly string[], options: SheetOptions = {}): Request {
  const listed = [paths].flat();
  const given = { ...options, paths: listed } as JsonObject;
  const { problems } = isObject(options)
    ? arg.parseArguments(schema, given, () => [])
    : { problems: ["the options are not an object"] };
  if (problems.length > 0) throw new UserError(problems.join("; "));
  const present = Object.entries(options).filter(([, value]) => value !== null);
  return { paths: listed, options: Object.fromEntries(present), base: process.cwd() };
}
