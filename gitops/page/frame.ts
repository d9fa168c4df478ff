import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { describeTenant } from "../../provider/core/tenant";
import type { Target } from "../review/saved-plan";
import { dateLabel } from "./format";
import { markup, trusted, type Content, type Markup } from "./markup";
import { STYLE } from "./style";

export type Fact = [name: string, value: Content];

export interface Page {
  /** What kind of page it is, such as `Zuora plan`. */
  title: string;
  target?: Target & { date: string };
  headline: string;
  lead?: Content;
  facts?: Fact[];
  sections: Content;
}

const digest = (text: string): string => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;

export function factList(facts: readonly Fact[]): Markup {
  return markup`<dl>${facts.map(([name, value]) => markup`<div><dt>${name}</dt><dd>${value}</dd></div>`)}</dl>`;
}

export function section(id: string, heading: string, intro: Content, body: Content): Markup {
  return markup`<section id="${id}" aria-labelledby="${id}-heading"><h2 id="${id}-heading">${heading}</h2>${
    intro && markup`<p class="intro">${intro}</p>`
  }${body}</section>`;
}

export interface Card {
  name: string;
  figure: string;
  caption: string;
  facts: Fact[];
}

export function cards(all: readonly Card[]): Markup {
  const card = ({ name, figure, caption, facts }: Card): Markup =>
    markup`<div class="card"><h3>${name}</h3><p><strong>${figure}</strong> ${caption}</p>${factList(facts)}</div>`;
  return markup`<div class="cards">${all.map(card)}</div>`;
}

export const warning = (content: Content): Markup => markup`<p class="warning">${content}</p>`;

/** A heading that ends in a colon is aligned to the right. */
export function table(kind: string, headings: readonly string[], rows: Content): Markup {
  const heading = (text: string): Markup =>
    text.endsWith(":") ? markup`<th class="num">${text.slice(0, -1)}</th>` : markup`<th>${text}</th>`;
  return markup`<table class="${kind}"><thead><tr>${headings.map(heading)}</tr></thead><tbody>${rows}</tbody></table>`;
}

/** One file. Its policy lets the browser load nothing, and run no script or style but these. */
export function pageHtml({ title, target, headline, lead, facts = [], sections }: Page): string {
  const script = readFileSync(require.resolve("#page-script"), "utf8");
  const policy = `default-src 'none'; script-src ${digest(script)}; style-src ${digest(STYLE)}; img-src data:; base-uri 'none'; form-action 'none'`;
  const name = target ? `${title}: ${target.project} / ${target.stack}` : title;
  const where: Fact[] = target
    ? [
        ["As of", dateLabel(target.date)],
        ["Zuora", describeTenant(target.tenant)],
      ]
    : [];
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${name}</title>
<style>${trusted(STYLE)}</style>
</head>
<body>
<header><div><p class="eyebrow">${name}</p><h1>${headline}</h1>${lead}</div>${factList([...where, ...facts])}</header>
<main>${sections}</main>
<script>${trusted(script)}</script>
</body>
</html>
`.toString();
}

export function failureHtml(title: string, message: string): string {
  const lines = message.split("\n").map((line) => markup`${line}\n`);
  return pageHtml({
    title,
    headline: "There is nothing to review",
    sections: markup`<pre class="warning">${lines}</pre>`,
  });
}
