import { editsFor } from "../core/fields";
import { isSettled, sizeOf, termsOf, type DesiredItem, type Item, type LiveItem, type Pair } from "./items";
import type { DraftNotice, Objections } from "./plan";
import { itemLine, termsText, theItem, whatHappened, type Vocabulary } from "./wording";

/** What a program may not do to settled items, and what it should know of them. */
export function reviewSettled<P extends Pair>(
  pairs: readonly P[],
  words: Vocabulary,
  mayReopen?: (pair: P) => boolean,
): Objections {
  const refusals: string[] = [];
  const notices: DraftNotice[] = [];
  for (const pair of pairs) {
    const { desired, live, was } = pair;
    if (!live || !isSettled(live)) continue;
    const [item, happened, line] = [
      termsOf(live),
      whatHappened(live, words),
      itemLine(live, words, desired ?? was),
    ];
    const differing = [({ date }: Item) => date, sizeOf].filter(
      (part) => desired && part(desired) !== part(live),
    );
    if (was && (!desired || differing.some((part) => part(desired) !== part(was)))) {
      refusals.push(
        `${theItem(live, words)} ${happened}, so it cannot be ${desired ? `changed to ${termsText(desired, live.currency)}` : "removed"}. ` +
          `Restore ${line}, and remove any item that took its place.`,
      );
    } else if (!desired) notices.push(undeclaredNotice(live, words));
    else {
      if (differing.length > 0) {
        const message = `${happened}, but the program has ${termsText(desired, live.currency)}`;
        notices.push({
          code: "settled-on-other-terms",
          item,
          message,
          difference: { itemIds: [live.id] },
        });
      }
      const unapplied = was ? changedOwnFields(desired, was, live) : [];
      if (unapplied.length > 0) {
        const outcome = mayReopen?.(pair) ? "change only if unlinking makes it pending again" : "not change";
        const message = `${happened}, so its ${unapplied.join(" and ")} will ${outcome}`;
        notices.push({ code: "settled-unchanged", item, message });
      }
    }
  }
  return { refusals, notices };
}

function changedOwnFields(desired: DesiredItem, was: DesiredItem, live: LiveItem): string[] {
  const own = [...desired.ownFields, ...was.ownFields];
  return editsFor(desired.fields, was.fields, live.fields).flatMap(({ field, drift }) =>
    !drift && own.includes(field) ? field : [],
  );
}

export function undeclaredNotice(item: LiveItem, words: Vocabulary): DraftNotice {
  return {
    code: "settled-undeclared",
    item: termsOf(item),
    message: `${whatHappened(item, words)}, but the program never declared it`,
    difference: { itemIds: [item.id] },
  };
}
