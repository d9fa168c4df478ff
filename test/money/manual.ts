import { readFileSync } from "node:fs";
import path from "node:path";

/** For each row of the table under a heading of docs/notices.md, the terms in its first cell. */
export function remediesIn(heading) {
  const page = readFileSync(path.join(__dirname, "..", "..", "docs", "notices.md"), "utf8");
  const section = page.split(/^## /m).find((text) => text.startsWith(`${heading}\n`));
  return [...section.matchAll(/^\| (`.*?) \|/gm)].map(([, cell]) =>
    [...cell.matchAll(/`(.*?)`/g)].map(([, term]) => term),
  );
}
