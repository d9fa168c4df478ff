// Searches, filters, sorts and pages the list of schedules. It is put into the page as it is compiled, so it
// can import nothing but types.

type Entry = import("./entry").Entry;

interface Schedule extends Entry {
  id: string;
  markup: string;
}

const PAGE_SIZE = 50;
const MOST_OPEN_AT_FIRST = 10;
/** Beyond these, a browser's print preview stalls. */
const MOST_PRINTED = { withItems: 300, inAll: 2000 };

function element<T extends HTMLElement>(id: string, type: new () => T): T {
  const found = document.getElementById(id);
  if (found instanceof type) return found;
  throw new Error(`The page has no ${id}.`);
}

/** So that `muller` finds Müller, and `1249.50` finds 1,249.50. */
function searchable(text: string): string {
  return text
    .normalize("NFKD")
    .replace(/[\u0300-\u036f,]/g, "")
    .toLowerCase();
}

/** A browser that runs scripts keeps the content of `noscript` as text, which costs no layout. */
function readSchedules(): Schedule[] {
  const markups = element("all-schedules", HTMLElement).textContent.split("<!---->");
  const entries = JSON.parse(element("entries", HTMLScriptElement).text) as Entry[];
  return entries.map((entry, index) => ({
    ...entry,
    text: searchable(entry.text),
    id: `schedule-${index}`,
    markup: markups[index] ?? "",
  }));
}

class ScheduleList {
  private readonly all = readSchedules();
  private readonly form = element("controls", HTMLFormElement);
  private readonly search = element("search", HTMLInputElement);
  private readonly order = element("order", HTMLSelectElement);
  private readonly filters = [...this.form.querySelectorAll<HTMLSelectElement>("select[data-filter]")];
  private readonly rows = element("rows", HTMLElement);
  private readonly status = element("status", HTMLElement);
  private readonly expand = element("expand", HTMLButtonElement);
  private readonly previous = element("previous", HTMLButtonElement);
  private readonly next = element("next", HTMLButtonElement);
  /** By id, the schedules that the reader opened or closed. */
  private readonly toggled = new Map<string, boolean>();
  private isExpanded = this.all.length <= MOST_OPEN_AT_FIRST;
  private matches = this.all;
  private start = 0;

  constructor() {
    this.form.addEventListener("input", () => this.select());
    this.form.addEventListener("submit", (event) => event.preventDefault());
    element("clear", HTMLButtonElement).addEventListener("click", () => this.filterBy(""));
    this.expand.addEventListener("click", () => {
      this.isExpanded = !this.isExpanded;
      this.toggled.clear();
      this.show();
    });
    this.rows.addEventListener("click", ({ target }) => {
      const row = target instanceof Element ? target.closest("summary")?.parentElement : undefined;
      if (row instanceof HTMLDetailsElement) this.toggled.set(row.id, !row.open);
    });
    this.previous.addEventListener("click", () => this.turn(-PAGE_SIZE));
    this.next.addEventListener("click", () => this.turn(PAGE_SIZE));
    this.select();
  }

  /** Drops the search and every other filter. */
  filterBy(tag: string): void {
    this.search.value = "";
    for (const filter of this.filters)
      filter.value = [...filter.options].some(({ value }) => value === tag) ? tag : "";
    this.select();
    this.focusList();
  }

  reveal(id: string): void {
    const position = (): number => this.matches.findIndex((schedule) => schedule.id === id);
    if (!this.all.some((schedule) => schedule.id === id)) return;
    if (position() < 0) this.filterBy("");
    this.start = position() - (position() % PAGE_SIZE);
    this.toggled.set(id, true);
    this.show();
    const row = element(id, HTMLDetailsElement);
    row.querySelector("summary")?.focus({ preventScroll: true });
    row.scrollIntoView();
  }

  show(): void {
    const shown = this.matches.slice(this.start, this.start + PAGE_SIZE);
    const isPaged = this.matches.length > PAGE_SIZE;
    this.draw(shown, (id) => this.toggled.get(id) ?? this.isExpanded);
    this.status.textContent =
      this.countText() +
      (isPaged ? ` Showing ${figure(this.start + 1)} to ${figure(this.start + shown.length)}.` : "");
    this.expand.textContent = this.isExpanded ? "Hide items" : "Show all items";
    element("pager", HTMLElement).hidden = !isPaged;
    this.previous.disabled = this.start === 0;
    this.next.disabled = this.start + PAGE_SIZE >= this.matches.length;
  }

  /** Paper has no controls, so it says in words what was selected and what was left out. */
  showForPrint(): void {
    const { withItems, inAll } = MOST_PRINTED;
    const { length } = this.matches;
    this.draw(this.matches.slice(0, inAll), () => length <= withItems);
    const query = this.search.value.trim();
    const chosen = [
      ...(query === "" ? [] : [`“${query}”`]),
      ...this.filters.flatMap((filter) => (filter.value ? (filter.selectedOptions[0]?.text ?? []) : [])),
    ];
    this.status.textContent = [
      this.countText(),
      chosen.length > 0 && `Selected by: ${chosen.join(", ")}.`,
      length > inAll && `Only the first ${figure(inAll)} are printed.`,
      length > withItems && `To print items too, select at most ${withItems} schedules.`,
    ]
      .filter(Boolean)
      .join(" ");
  }

  private select(): void {
    const words = searchable(this.search.value).split(/\s+/).filter(Boolean);
    const wanted = this.filters.map(({ value }) => value).filter(Boolean);
    const rankOf = ({ ranks }: Schedule): number => ranks[this.order.selectedIndex] ?? 0;
    this.matches = this.all
      .filter(({ tags }) => wanted.every((tag) => tags.includes(tag)))
      .filter(({ text }) => words.every((word) => text.includes(word)))
      .sort((a, b) => rankOf(a) - rankOf(b));
    this.start = 0;
    element("clear", HTMLButtonElement).hidden = words.length + wanted.length === 0;
    this.show();
  }

  private turn(step: number): void {
    this.start += step;
    this.show();
    this.focusList();
  }

  private focusList(): void {
    this.status.focus({ preventScroll: true });
    element("schedules", HTMLElement).scrollIntoView();
  }

  private draw(schedules: readonly Schedule[], isOpen: (id: string) => boolean): void {
    this.rows.innerHTML = schedules.map(({ markup }) => markup).join("");
    for (const row of this.rows.querySelectorAll("details")) row.open = isOpen(row.id);
  }

  private countText(): string {
    const [found, total] = [this.matches.length, this.all.length];
    if (found === 0) return "No schedule matches.";
    return `${found === total ? "" : `${figure(found)} of `}${figure(total)} schedule${total === 1 ? "" : "s"}.`;
  }
}

function figure(count: number): string {
  return count.toLocaleString("en");
}

function followLinks(list: ScheduleList): void {
  for (const link of document.querySelectorAll<HTMLAnchorElement>('a[href^="#schedule"]')) {
    link.addEventListener("click", (event) => {
      // Following the link would move the focus. The entry in the history lets Back return to it.
      event.preventDefault();
      history.pushState(undefined, "", link.hash);
      if (link.dataset.tag === undefined) list.reveal(link.hash.slice(1));
      else list.filterBy(link.dataset.tag);
    });
  }
  list.reveal(location.hash.slice(1));
}

function openForPrint(list: ScheduleList | undefined): void {
  let closed: HTMLDetailsElement[] = [];
  addEventListener("beforeprint", () => {
    closed = [...document.querySelectorAll<HTMLDetailsElement>("details.figures:not([open])")];
    for (const figures of closed) figures.open = true;
    list?.showForPrint();
  });
  addEventListener("afterprint", () => {
    for (const figures of closed) figures.open = false;
    list?.show();
  });
}

function start(): void {
  const list = document.getElementById("schedules") ? new ScheduleList() : undefined;
  document.body.classList.add("scripted");
  if (list) followLinks(list);
  openForPrint(list);
}

start();
