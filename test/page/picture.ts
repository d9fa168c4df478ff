import path from "node:path";
import { planHtml } from "../../gitops";
import { launchChromium } from "../../tools/chromium";
import { quarterEnd } from "./quarter-end";

const WIDTH = 1180;

/** Writes the manual's picture: the sample plan's page, down to the list of schedules. */
async function main() {
  const browser = await launchChromium();
  const page = await browser.newPage({ viewport: { width: WIDTH, height: 900 }, deviceScaleFactor: 1.5 });
  await page.setContent(planHtml(quarterEnd()));
  const { y } = await page.locator("#schedules").boundingBox();
  const file = path.join(__dirname, "..", "..", "docs", "page.png");
  await page.screenshot({ path: file, fullPage: true, clip: { x: 0, y: 0, width: WIDTH, height: y } });
  await browser.close();
}

main();
