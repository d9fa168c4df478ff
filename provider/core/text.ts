/** Control characters, line separators and the marks that reorder text. */
const UNPRINTABLE = /[\p{Cc}\p{Zl}\p{Zp}\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]/gu;

/** Makes text from a user or from Zuora safe on one line of a terminal. */
export function printable(text: string): string {
  return (
    text
      .replace(UNPRINTABLE, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`)
      // Pulumi reads `<{%…%}>` as a colour directive.
      .replaceAll("<{%", "<{ %")
  );
}

export function quoted(value: unknown): string {
  return printable(typeof value === "number" ? String(value) : JSON.stringify(value ?? null));
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
