import Big from "big.js";
import { unique } from "../../provider/core/lists";
import type { Money } from "../../provider/core/money";
import type { ScheduleReport } from "../../provider/core/report";
import type { Concern } from "../review/concerns";
import { byPeriod, type Period } from "../review/periods";
import { kindName } from "../review/wording";
import type { Entry } from "./browser/entry";
import { count, periodLabel, spelled } from "./format";
import { section } from "./frame";
import { inlineJson, markup, type Content, type Markup } from "./markup";

export type Identity = Pick<ScheduleReport, "name" | "kind" | "account" | "customer" | "number" | "source">;

/** A schedule as the list shows it. */
export interface Row {
  identity: Identity;
  badges: Content;
  /** One for each of the list's `figures`. */
  figures: Content[];
  body: Content;
  /** The sentences to show above the body. */
  concerns: Pick<Concern, "text" | "remedy">[];
  /** What a search finds it by, besides its identity and concerns. */
  words: (string | undefined)[];
  /** Keys of the list's `groups`. */
  groups: string[];
  currencies: string[];
  periods: Period[];
}

export interface Order<R> {
  name: string;
  compare: (a: R, b: R) => number;
}

export interface List<R extends Row> {
  intro: string;
  /** In the first order. */
  rows: readonly R[];
  headings: { badges: string; figures: string[] };
  groups: Record<string, string>;
  periodFilter: string;
  firstOrder: string;
  orders: Order<R>[];
}

const collator = new Intl.Collator("en", { numeric: true });

export const groupTag = (group: string): string => `group ${group}`;
export const periodTag = (period: Period): string => `period ${period}`;
export const rowId = (index: number): string => `schedule-${index}`;
export const customerOf = ({ customer, account }: Identity): string => customer ?? `Account ${account}`;

export const filterLink = (tag: string, label: Content): Markup =>
  markup`<a href="#schedules" data-tag="${tag}">${label}</a>`;

export const badge = (label: string, tone = "plain"): Markup =>
  markup`<span class="badge ${tone}">${label}</span> `;

export const largestFirst = (a: Money, b: Money): number => (a === b ? 0 : new Big(b).cmp(a));

export const byCustomer = (a: Row, b: Row): number =>
  collator.compare(customerOf(a.identity), customerOf(b.identity));

export const concernText = ({ text, remedy }: Row["concerns"][number]): Markup =>
  markup`${spelled(text)}${remedy !== undefined && markup` <span class="remedy">${remedy}</span>`}`;

function rowMarkup(
  { identity, badges, figures, concerns, body }: Row,
  index: number,
  names: readonly string[],
): Markup {
  const { name, number, account, source } = identity;
  const about = [
    [kindName(identity), number].filter(Boolean).join(" "),
    `account ${account}`,
    source && `from ${source}`,
  ];
  const cells = figures.map((figure, n) => markup`<span class="num"><i>${names[n]} </i>${figure}</span> `);
  return markup`<details id="${rowId(index)}"><summary><span class="who"><b>${customerOf(identity)}</b> <span>${name}</span></span> <span class="badges">${badges}</span>${cells}</summary><div class="body"><p class="about">${about.filter(Boolean).join(" · ")}</p>${
    concerns.length > 0 &&
    markup`<ul class="concerns">${concerns.map((concern) => markup`<li>${concernText(concern)}</li>`)}</ul>`
  }${body}</div></details><!---->`;
}

function searchText({ identity, concerns, words }: Row): string {
  const { customer, name, account, number, source } = identity;
  const texts = unique([...words, ...concerns.map(({ text }) => text)]).flatMap((text) =>
    text ? [text, spelled(text)] : [],
  );
  return unique(
    [customer, name, account, number, source, ...texts].flatMap((text) => text?.split(/\s+/) ?? []),
  ).join(" ");
}

function tagsOf({ identity, groups, currencies, periods }: Row): string[] {
  return unique([
    ...groups.map(groupTag),
    ...periods.map(periodTag),
    ...currencies.map((currency) => `currency ${currency}`),
    `kind ${identity.kind}`,
  ]);
}

function controls<R extends Row>(
  list: List<R>,
  entries: readonly Entry[],
  orders: readonly string[],
): Markup {
  const counts = new Map<string, number>();
  for (const { tags } of entries) for (const tag of tags) counts.set(tag, (counts.get(tag) ?? 0) + 1);
  const filter = (
    id: string,
    name: string,
    choices: [tag: string, label: string][],
    fewest: number,
  ): Content => {
    const options = choices.flatMap(([tag, label]) => {
      const matches = counts.get(tag);
      return matches === undefined
        ? []
        : markup`<option value="${tag}">${label} (${count(matches)})</option>`;
    });
    return (
      options.length >= fewest &&
      markup`<div><label for="${id}">${name}</label><select id="${id}" data-filter><option value="">All</option>${options}</select></div>`
    );
  };
  const periods = unique(list.rows.flatMap((row) => row.periods)).sort(byPeriod);
  const currencies = unique(list.rows.flatMap((row) => row.currencies))
    .filter(Boolean)
    .sort();
  return markup`<form id="controls" role="search" autocomplete="off"><div class="search"><label for="search">Search</label><input id="search" type="search" placeholder="Customer, number, date or amount"></div>${[
    filter(
      "group",
      "Show",
      Object.entries(list.groups).map(([group, label]) => [groupTag(group), label]),
      1,
    ),
    filter(
      "period",
      list.periodFilter,
      periods.map((period) => [periodTag(period), periodLabel(period)]),
      1,
    ),
    filter(
      "currency",
      "Currency",
      currencies.map((currency) => [`currency ${currency}`, currency]),
      2,
    ),
    filter(
      "kind",
      "Kind",
      [
        ["kind payment", "Payments"],
        ["kind invoice", "Invoices"],
      ],
      2,
    ),
  ]}<div><label for="order">Sort by</label><select id="order">${orders.map((name) => markup`<option>${name}</option>`)}</select></div></form>`;
}

/** Every schedule, once, inside `noscript`: the script shows a page of them, and without it all are shown. */
export function listSection<R extends Row>(list: List<R>): Content {
  const { rows, headings } = list;
  if (rows.length === 0) return false;
  const orders: Order<R>[] = [
    { name: list.firstOrder, compare: () => 0 },
    ...list.orders,
    { name: "Customer", compare: byCustomer },
    { name: "Schedule name", compare: (a, b) => collator.compare(a.identity.name, b.identity.name) },
  ];
  const ranks = orders.map(({ compare }) => new Map(rows.toSorted(compare).map((row, rank) => [row, rank])));
  const entries = rows.map((row): Entry => ({
    text: searchText(row),
    tags: tagsOf(row),
    ranks: ranks.map((rank) => rank.get(row) ?? 0),
  }));
  return section("schedules", "Schedules", list.intro, [
    controls(
      list,
      entries,
      orders.map(({ name }) => name),
    ),
    markup`<div class="toolbar"><p id="status" role="status" tabindex="-1"></p><button type="button" id="clear" hidden>Clear search and filters</button><button type="button" id="expand"></button></div>`,
    markup`<div class="list"><div class="head" aria-hidden="true"><span>Customer and schedule</span><span>${headings.badges}</span>${headings.figures.map((name) => markup`<span class="num">${name}</span>`)}</div><div id="rows"></div>`,
    markup`<noscript id="all-schedules">${rows.map((row, index) => rowMarkup(row, index, headings.figures))}</noscript></div>`,
    markup`<nav id="pager" aria-label="Pages of schedules" hidden><button type="button" id="previous">Previous</button><button type="button" id="next">Next</button></nav>`,
    markup`<script type="application/json" id="entries">${inlineJson(entries)}</script>`,
  ]);
}
