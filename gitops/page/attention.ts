import { counted } from "../../provider/core/text";
import type { Concern } from "../review/concerns";
import { count, withSeparators } from "./format";
import { section } from "./frame";
import { concernText, customerOf, filterLink, groupTag, largestFirst, rowId, type Row } from "./list";
import { markup, type Content, type Markup } from "./markup";

export type Flag = Omit<Concern, "kind"> & { kind: string };

type FlaggedRow = Pick<Row, "identity"> & { concerns: Flag[] };

export interface Group {
  kind: string;
  name: string;
  isUrgent: boolean;
  /** A schedule for each, the largest amounts first. `index` is its place in the list. */
  members: (FlaggedRow & { index: number; first: Flag })[];
}

const MOST_SHOWN = 5;

export function groupsOf(
  rows: readonly FlaggedRow[],
  names: Record<string, string>,
  urgent: readonly string[],
): Group[] {
  return Object.entries(names).flatMap(([kind, name]) => {
    const members = rows.flatMap(({ identity, concerns: all }, index) => {
      const concerns = all
        .filter((concern) => concern.kind === kind)
        .sort((a, b) => largestFirst(a.size, b.size));
      return concerns[0] ? { identity, concerns, index, first: concerns[0] } : [];
    });
    members.sort((a, b) => largestFirst(a.first.size, b.first.size));
    return members.length > 0 ? { kind, name, isUrgent: urgent.includes(kind), members } : [];
  });
}

const toneOf = ({ isUrgent }: Group): string => (isUrgent ? "urgent" : "plain");

/** For the top of the page, so that the charts cannot hide that there is something to read below them. */
export function attentionLinks(groups: readonly Group[]): Content {
  const link = (group: Group): Markup =>
    markup`<a class="badge ${toneOf(group)}" href="#attention-${group.kind}">${group.name} <b>${count(group.members.length)}</b></a> `;
  return groups.length > 0 && markup`<nav aria-label="Needs attention">${groups.map(link)}</nav>`;
}

function groupMarkup(group: Group): Markup {
  const { kind, name, members } = group;
  const lines = members
    .slice(0, MOST_SHOWN)
    .map(
      ({ identity, index, first, concerns: { length } }) =>
        markup`<li><span class="who"><a href="#${rowId(index)}">${customerOf(identity)}</a> <span>${identity.name}</span></span> <span>${concernText(first)}${length > 1 && ` And ${count(length - 1)} more.`}</span></li>`,
    );
  const rest =
    members.length > MOST_SHOWN &&
    markup`<p class="more">The ${MOST_SHOWN} largest of ${count(members.length)}. ${filterLink(groupTag(kind), `Show all ${count(members.length)}`)}</p>`;
  return markup`<div class="group ${toneOf(group)}" id="attention-${kind}"><h3>${name} <span>${withSeparators(counted(members.length, "schedule"))}</span></h3><div><ul>${lines}</ul>${rest}</div></div>`;
}

export function attentionSection(groups: readonly Group[], whenEmpty: string): Markup {
  return section("attention", "Needs attention", groups.length === 0 && whenEmpty, groups.map(groupMarkup));
}
