import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "chai";
import { after, afterEach, before } from "mocha";
import { launchChromium } from "../../tools/chromium";

/** Returns a function that opens a page from a file. A test fails if it logs an error or asks for anything else. */
export function inChromium() {
  let browser, folder;
  const [pages, problems] = [[], []];
  before(async () => {
    folder = mkdtempSync(path.join(tmpdir(), "zuora-page-"));
    browser = await launchChromium();
  });
  afterEach(async () => {
    await Promise.all(pages.splice(0).map((page) => page.close()));
    expect(problems.splice(0)).to.deep.equal([]);
  });
  after(async () => {
    await browser?.close();
    rmSync(folder, { recursive: true });
  });

  return async (html, options = {}) => {
    const file = path.join(folder, `${pages.length}.html`);
    const url = pathToFileURL(file).href;
    writeFileSync(file, html);
    const page = await browser.newPage({ offline: true, ...options });
    pages.push(page);
    page.setDefaultTimeout(20_000);
    page.on("pageerror", ({ message }) => problems.push(message));
    page.on("console", (message) => problems.push(message.text()));
    page.on("request", (request) => request.url().startsWith(url) || problems.push(request.url()));
    await page.goto(url);
    return page;
  };
}

/** What a reader sees, with each run of white space as one space. */
export async function textsOf(page, selector) {
  const texts = await page.locator(selector).filter({ visible: true }).allInnerTexts();
  return texts.map((text) => text.replace(/\s+/g, " ").trim());
}

export const customersIn = (page) => textsOf(page, ".list summary .who b");
