import { Refusal } from "../core/errors";
import { canonicalInputs, labelsOf } from "../core/inputs";
import { isObject, type Json, type JsonObject } from "../core/json";
import { readInputs } from "./hidden-input";

const DATE_FIELDS = ["scheduledDate", "runDate"];

/**
 * Applies `ignoreChanges` paths that reach inside items, such as `items[0].amount`. Pulumi cannot, because it
 * sets the program's list against the stored map. Returns the paths with positions turned into labels.
 * It applies `*` too.
 */
export function applyIgnoreChanges(
  itemsName: string,
  given: JsonObject,
  olds: JsonObject,
  patterns: string[][],
): { args: JsonObject; ignored: string[][] } {
  const ignoresAll = patterns.some((pattern) => pattern.join() === "*");
  if (ignoresAll && Object.keys(olds).length > 0) return { args: readInputs(olds).args, ignored: patterns };

  const args = canonicalInputs(given);
  const [list, items, before] = [given[itemsName], args[itemsName], olds[itemsName]];
  if (
    !patterns.some(([name, label]) => name === itemsName && label !== undefined) ||
    !Array.isArray(list) ||
    !isObject(items)
  ) {
    return { args, ignored: patterns };
  }
  const labels = labelsOf(list.map((item) => (isObject(item) ? canonicalInputs(item) : item)));
  const ignored = patterns.map((pattern) => {
    const [name, part, ...inner] = pattern;
    if (name !== itemsName || part === undefined) return pattern;
    const label = /^\d+$/.test(part) && !(part in items) ? (labels[Number(part)] ?? part) : part;
    for (const one of label === "*" ? labels : [label]) {
      const item = items[one];
      if (
        isObject(item) &&
        item.key === undefined &&
        (inner.length === 0 || DATE_FIELDS.includes(inner[0] ?? ""))
      ) {
        throw new Refusal([
          `ignoreChanges covers the date of the item on ${one}, and the date is all that names it. Give the item a key.`,
        ]);
      }
      if (isObject(item) && isObject(before) && isObject(before[one]))
        restore(items, before, [one, ...inner]);
    }
    return [name, label, ...inner];
  });
  return { args, ignored };
}

function restore(target: JsonObject, source: Json | undefined, [part = "", ...rest]: string[]): void {
  const value = isObject(source) ? source[part] : undefined;
  const inner = target[part];
  if (rest.length > 0 && rest[0] !== "*" && isObject(inner)) restore(inner, value, rest);
  else if (value === undefined) Reflect.deleteProperty(target, part);
  else target[part] = value;
}
