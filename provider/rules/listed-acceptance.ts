import { labelsOf } from "../core/inputs";
import type { JsonObject } from "../core/json";
import { sum, type Money } from "../core/money";
import { quoted } from "../core/text";
import {
  isAsDeclared,
  REMOVAL,
  valuesInZuora,
  type Acceptance,
  type Accepted,
  type AcceptedRow,
} from "./acceptance";
import { ItemNames } from "./item-names";
import { byDate } from "./items";
import { isSettledRow } from "./ledger";
import { inWords, objectLine, termArguments, type Vocabulary } from "./wording";

interface Edit {
  text: string;
  label?: string;
  /** Laid over the item with that label, or else a new item. Absent if the item is removed. */
  fields?: JsonObject;
}

/** For a schedule that lists its items. `defaults` are the fields that they take from the schedule. */
export function listedAcceptances<Declaration extends JsonObject>(
  declaration: Declaration,
  accepted: Accepted,
  words: Vocabulary,
  defaults: JsonObject = {},
): Acceptance<Declaration>[] {
  const names = new ItemNames(accepted.rows, words);
  const rows = accepted.rows.filter(
    (row) =>
      row.isAccepted &&
      (!isAsDeclared(row) || (row.after && Object.keys({ ...row.values, ...row.emptied }).length > 0)),
  );
  const edits = inSafeOrder(rows).map((row) => editOf(row, names, accepted.isOfOneItem, words, defaults));

  const before = declaration[words.list] as JsonObject[];
  const [labels, byLabel] = [labelsOf(before), new Map(edits.map((edit) => [edit.label, edit]))];
  const items: JsonObject[] = [
    ...before.flatMap((item, index): JsonObject[] => {
      const { fields } = byLabel.get(labels[index]) ?? { fields: {} };
      return fields ? [{ ...item, ...fields }] : [];
    }),
    ...edits.flatMap(({ label, fields }) => (label === undefined && fields ? [fields] : [])),
  ];
  if (items.length === 0) return [REMOVAL];

  const totalAmount = newTotal(declaration.totalAmount as Money | undefined, before, items);
  const steps = [
    ...Object.entries(accepted.arguments).map(([name, value]) => `declare ${name}: ${quoted(value)}`),
    ...edits.map(({ text }) => text),
  ];
  if (steps.length === 0) return [];
  return [
    {
      text: inWords(steps, totalAmount),
      declaration: {
        ...declaration,
        ...accepted.arguments,
        [words.list]: items,
        ...(totalAmount && { totalAmount }),
      },
    },
  ];
}

/** An item leaves its date before another takes it, so that no step can be read as being about the other. */
function inSafeOrder(rows: readonly AcceptedRow[]): AcceptedRow[] {
  const changed = rows.filter(({ desired, after }) => desired && after);
  const isPostponed = ({ desired, after }: AcceptedRow): boolean => byDate(desired ?? {}, after ?? {}) < 0;
  return [
    ...rows.filter(({ after }) => !after),
    ...changed.filter(isPostponed).reverse(),
    ...changed.filter((row) => !isPostponed(row)),
    ...rows.filter(({ desired }) => !desired),
  ];
}

function editOf(
  row: AcceptedRow,
  names: ItemNames,
  isOfOneItem: boolean,
  words: Vocabulary,
  defaults: JsonObject,
): Edit {
  const { desired, live, after, values, emptied } = row;
  if (!after) {
    const item = isOfOneItem ? names.theItem(row) : objectLine(names.lineOf(row));
    return { label: desired?.label, text: `remove ${item}` };
  }
  const terms = termArguments({ ...after, fields: (desired ?? live)?.fields ?? {} }, words);
  if (!desired) {
    const fields = { ...terms, ...(live && valuesInZuora(defaults, live)) };
    return { text: `add ${objectLine(fields)} to ${words.list}`, fields };
  }
  const old: JsonObject = { ...names.lineOf(row), ...emptied };
  const dropped = Object.fromEntries(Object.keys(emptied).map((field) => [field, undefined]));
  const fields = { ...terms, [words.dateArgument]: after.date, ...values, ...dropped };
  const line = objectLine({
    key: old.key,
    name: old.name,
    [words.dateArgument]: undefined,
    ...old,
    ...fields,
  });
  const isNamed = isOfOneItem && isSettledRow(row) && !names.hasTwin(row);
  return {
    label: desired.label,
    fields,
    text: isNamed ? `declare ${line}` : `change ${objectLine(old)} to ${line}`,
  };
}

/** A stated total may leave out the items that were accepted as unpaid. Nothing if it stays as it is. */
function newTotal(stated: Money | undefined, before: JsonObject[], after: JsonObject[]): Money | undefined {
  if (stated === undefined) return undefined;
  const totalOf = (items: JsonObject[]): Money => sum(items.map(({ amount }) => amount as Money));
  const total = totalOf(stated === totalOf(before) ? after : after.filter((item) => !item.acceptUnpaid));
  return total === stated ? undefined : total;
}
