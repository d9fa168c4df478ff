import type { Source } from "../provider/core/source";

const sources = new WeakMap<object, Source>();

/** Marks arguments as coming from a spreadsheet, so that the provider's messages name the row. Not public. */
export function withSource<Args extends object>(args: Args, source: Source): Args {
  sources.set(args, source);
  return args;
}

export function sourceOf(args: object): Source | undefined {
  return sources.get(args);
}
