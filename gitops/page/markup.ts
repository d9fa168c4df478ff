import { html, raw } from "hono/html";
import type { HtmlEscapedString } from "hono/utils/html";
import { printable } from "../../provider/core/text";

export type Markup = HtmlEscapedString;

export type Content = string | number | Markup | false | undefined | readonly Content[];

function shown(content: Content): Content {
  if (Array.isArray(content)) return content.map(shown);
  return typeof content === "string" ? printable(content) : content;
}

/** Every string that goes in stays text. The tag is not `html`, whose templates Prettier would pad. */
export function markup(strings: TemplateStringsArray, ...values: Content[]): Markup {
  // The result is a promise only if a value is one.
  return html(strings, ...values.map(shown)) as Markup;
}

/** For this package's own style and script, and nothing else. */
export const trusted = (text: string): Markup => raw(text);

/** JSON that cannot end the `script` element that holds it. */
export const inlineJson = (value: unknown): Markup => raw(JSON.stringify(value).replaceAll("<", "\\u003c"));
