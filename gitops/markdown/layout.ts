/** A heading that ends in a colon is aligned to the right. */
export function tableHead(headings: readonly string[]): string {
  const rule = headings.map((heading) => (heading.endsWith(":") ? "--:" : "---"));
  return [headings.map((heading) => heading.replace(/:$/, "")), rule].map(tableRow).join("\n");
}

export function tableRow(cells: readonly string[]): string {
  return `|${cells.join("|")}|`;
}

export function blocks(parts: readonly (string | false)[]): string {
  return parts.filter(Boolean).join("\n\n");
}

/** The leading parts that fit in `room` characters, with two between each and the next. */
export function leading(parts: readonly string[], room: number): string[] {
  let used = 0;
  const firstTooMany = parts.findIndex((part) => (used += part.length + 2) > room);
  return firstTooMany < 0 ? [...parts] : parts.slice(0, firstTooMany);
}

export function folded(summary: string, body: string): string {
  return `<details><summary>${summary}</summary>\n\n${body}\n\n</details>`;
}
