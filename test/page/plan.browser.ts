import path from "node:path";
import { expect } from "chai";
import { describe, it } from "mocha";
import { largePlan } from "../../bench/page-plan";
import { driftHtml, planHtml, readPlan } from "../../gitops";
import { failureHtml } from "../../gitops/page/frame";
import { findingsOf } from "../../gitops/review/findings";
import { add, bucket, changing, edit, field, planOf, report, terms, total, urnOf } from "../gitops/samples";
import { quarterEnd } from "./quarter-end";
import { customersIn, inChromium, textsOf } from "./support";

describe("the page of a plan", () => {
  const open = inChromium();
  const [small, large] = [planHtml(quarterEnd()), planHtml(largePlan(400))];
  const status = async (page) => (await textsOf(page, "#status"))[0];

  it("gives totals, months, what needs attention, and then the schedules", async () => {
    const page = await open(small);
    expect(await textsOf(page, "h1, h2")).to.deep.equal([
      "6 schedules to change",
      "Totals",
      "By month",
      "Needs attention",
      "Schedules",
    ]);
    expect((await textsOf(page, ".card"))[0]).to.equal(
      "USD still to collect +10,500.00 net change Now 79,350.00 After 89,850.00 Gross change 73,400.00",
    );
    expect((await textsOf(page, ".group")).slice(0, 4).join("\n")).to.match(
      /^Removed.*Harbour.*25,200.00 USD\.\nBrought forward.*Alder.*20 Apr 2027 to 20 Jan 2027\.\nRaised.*Kestrel.*\nNeeds a person.*card expired/,
    );
    expect(await textsOf(page, "#schedule-1 tbody tr")).to.deep.equal([
      "Bring forward 20 Apr 2027 → 20 Jan 2027 12,500.00 USD",
      "No change 20 Feb 2027 12,500.00 USD",
      "No change 20 Mar 2027 12,500.00 USD",
    ]);
    expect(await page.locator(".items tbody tr").count()).to.equal(43);
  });

  it("draws bars in proportion to the figures, and leads from a month to its schedules", async () => {
    const page = await open(small);
    const panel = page.locator(".panel").first();
    await panel.getByText("Figures for USD to collect").click();
    const rows = (await textsOf(panel, "tbody tr")).map((row) => row.replaceAll(",", "").split(" "));
    const heights = (kind) =>
      panel.locator(`rect.${kind}`).evaluateAll((bars) => bars.map((bar) => bar.getBBox().height));
    const drawn = [...(await heights("before")), ...(await heights("after"))];
    const amounts = [2, 3].flatMap((column) => rows.map((row) => Number(row[column])).filter(Boolean));
    expect(drawn).to.have.length(21);
    const scale = Math.max(...drawn) / Math.max(...amounts);
    drawn.forEach((height, n) => expect(height).to.be.closeTo(amounts[n] * scale, 1));

    await panel.getByRole("link", { name: "Jan 2027" }).click();
    expect(await customersIn(page)).to.deep.equal(["Harbour Freight Lines", "Alder & Finch LLP"]);
  });

  it("draws by quarter or year where the months are too many", async () => {
    for (const [last, unit] of [
      ["2029-12-01", "month"],
      ["2030-01-01", "quarter"],
      ["2999-01-01", "year"],
    ]) {
      const items = ["2027-01-01", last].map((date) => add(terms(date, "1.00")));
      const page = await open(planHtml(planOf([changing("a", "create", [], items)])));
      expect(await page.getByRole("img").getAttribute("aria-label")).to.contain(`by ${unit}.`);
      expect(await page.locator("rect").count()).to.equal(2);
    }
  });

  it("searches customers, numbers, items, dates and amounts, however they are typed", async () => {
    const page = await open(small);
    const SEARCHES = {
      "MULLER söhne": "Müller & Söhne GmbH",
      "ps-00000413": "Kestrel Analytics",
      A00000105: "Northgate Health",
      acceptance: "Tidewater Energy",
      "2027-07-10": "Müller & Söhne GmbH",
      "12500.00": "Alder & Finch LLP",
      "card expired": "Orchard Street Bakery",
      revised: "Kestrel Analytics",
    };
    for (const [query, customer] of Object.entries(SEARCHES)) {
      await page.getByLabel("Search").fill(query);
      expect(await customersIn(page), query).to.deep.equal([customer]);
    }
    await page.getByLabel("Search").fill(".* (");
    expect(await status(page)).to.equal("No schedule matches.");
    await page.getByRole("button", { name: "Clear" }).click();
    expect(await status(page)).to.equal("7 schedules.");
  });

  it("combines filters, and sorts", async () => {
    const page = await open(small);
    await page.getByLabel("Show", { exact: true }).selectOption({ label: "Changed (4)" });
    await page.getByLabel("Currency").selectOption({ label: "USD (6)" });
    await page.getByLabel("Kind").selectOption({ label: "Payments (6)" });
    expect(await customersIn(page)).to.deep.equal(["Alder & Finch LLP", "Kestrel Analytics"]);
    await page.getByRole("button", { name: "Clear" }).click();
    const FIRSTS = {
      "Gross change": "Northgate",
      "Largest fall": "Harbour",
      Customer: "Alder",
      "Largest rise": "Northgate",
      "Earliest change": "Harbour",
    };
    for (const [order, first] of Object.entries(FIRSTS)) {
      await page.getByLabel("Sort by").selectOption(order);
      expect((await customersIn(page))[0], order).to.contain(first);
    }
  });

  it("reaches every schedule of a large plan once, page by page", async () => {
    const page = await open(large);
    const [seen, next] = [await customersIn(page), page.getByRole("button", { name: "Next" })];
    while (await next.isEnabled()) {
      await next.click();
      seen.push(...(await customersIn(page)));
    }
    expect([seen.length, new Set(seen).size]).to.deep.equal([400, 400]);
    expect(await status(page)).to.equal("400 schedules. Showing 351 to 400.");
    await page.getByRole("button", { name: "Show all items" }).click();
    expect(await textsOf(page, ".items tbody tr")).to.have.length(600);
  });

  it("works by keyboard alone", async () => {
    const page = await open(large);
    const focused = () => page.evaluate(() => document.activeElement.innerText || document.activeElement.id);
    const tabTo = async (pattern) => {
      for (let presses = 0; presses < 100 && !pattern.test(await focused()); presses += 1)
        await page.keyboard.press("Tab");
      expect(await focused()).to.match(pattern);
    };
    await tabTo(/^Show all 8$/);
    await page.keyboard.press("Enter");
    expect(await focused()).to.equal("8 of 400 schedules.");
    await tabTo(/agreement-/);
    await page.keyboard.press("Enter");
    expect(await textsOf(page, ".items tbody tr")).to.have.length(12);
    expect(await page.evaluate(() => getComputedStyle(document.activeElement).outlineStyle)).to.equal(
      "solid",
    );
  });

  it("opens the schedule that a link names, though it is filtered out and on another page", async () => {
    const page = await open(large);
    await page.getByLabel("Search").fill("nothing at all");
    const link = page.locator("#attention-later li a").last();
    await link.click();
    expect(await textsOf(page, "details[open] summary:focus .who b")).to.deep.equal([await link.innerText()]);
    expect(await status(page)).not.to.contain("Showing 1 to");
    await page.reload();
    expect(await textsOf(page, "details[open] .who b")).to.deep.equal([await link.innerText()]);
  });

  it("prints every selected schedule with its items, says what is selected, and then looks as before", async () => {
    const page = await open(large);
    const printed = async () => {
      await page.evaluate(() =>
        addEventListener("beforeprint", () => {
          const selectors = ["#rows details", "#rows [open] tbody tr", ".figures:not([open])"];
          const counts = selectors.map((selector) => document.querySelectorAll(selector).length);
          globalThis.printed = [...counts, document.getElementById("status").textContent];
        }),
      );
      await page.pdf();
      return page.evaluate("printed");
    };
    expect(await printed()).to.deep.equal([
      400,
      0,
      0,
      "400 schedules. To print items too, select at most 300 schedules.",
    ]);
    await page.getByLabel("Search").fill("foods");
    expect(await printed()).to.deep.equal([57, 57 * 12, 0, "57 of 400 schedules. Selected by: “foods”."]);
    expect([(await customersIn(page)).length, await page.locator("[open]").count()]).to.deep.equal([50, 0]);
    await page.emulateMedia({ media: "print" });
    expect(await page.locator("input, select, button").filter({ visible: true }).count()).to.equal(0);
  });

  it("lists every schedule where scripts are off", async () => {
    const page = await open(large, { javaScriptEnabled: false });
    expect(await customersIn(page)).to.have.length(400);
    expect(await page.locator("input, select, button").filter({ visible: true }).count()).to.equal(0);
  });

  it("keeps text as text, and fits it in a narrow window", async () => {
    const text = `</noscript></script><!----><b id="x">$& "R&D" 'Q1'${"w".repeat(80)}`;
    const planSaying = (words) => {
      const [item, fields] = [terms("2027-01-15", "123456789012.34"), [field(words, words, words)]];
      const parts = { customer: words, account: words, number: words, source: words, fields };
      const notices = [{ code: words, message: words, remedy: words }];
      const items = [add(item, { name: words, paymentMethod: words, fields })];
      return planOf(
        ["a", "b"].map((name) => changing(name + words, "update", [], items, { ...parts, notices })),
        { stack: words, tenant: { host: words }, others: [{ ...bucket(), urn: urnOf(words) }] },
      );
    };
    const elementsOf = (page) =>
      page.evaluate(() => [...document.querySelectorAll("*")].map(({ tagName }) => tagName));
    const plain = await elementsOf(await open(planHtml(planSaying("word"))));
    const page = await open(planHtml(planSaying(text)), { viewport: { width: 320, height: 700 } });
    expect(await elementsOf(page)).to.deep.equal(plain);
    await page.getByLabel("Search").fill(text);
    expect(await customersIn(page)).to.deep.equal([text, text]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).to.equal(320);
    expect(await textsOf(await open(failureHtml("Failed", `${text}\n\u202e`)), "pre")).to.deep.equal([
      `${text} \\u202e`,
    ]);
  });

  it("says that secret amounts are in no sum", async () => {
    const hidden = terms("2027-01-15", "[secret]");
    const secret = report("s", "update", {
      items: [edit("1", hidden, hidden)],
      totals: [total("[secret]", "[secret]")],
    });
    const page = await open(
      planHtml(planOf([secret, changing("p", "create", [], [add(terms("2027-01-15", "5.00"))])])),
    );
    expect((await textsOf(page, "#totals"))[0]).to.match(/After 5.00 .* leave out amounts in 1 schedule/);
    expect((await textsOf(page, "#schedule-0 summary"))[0]).to.match(
      /Now \[secret\] After \[secret\] Net change \[secret\]/,
    );
  });

  it("shows a plan of the first release, an empty plan, and drift", async () => {
    const old = await readPlan(path.join(__dirname, "..", "gitops", "fixtures", "plan-format-1.json"));
    const page = await open(planHtml(old));
    expect(await customersIn(page)).to.have.members(old.schedules.map(({ account }) => `Account ${account}`));
    expect(await page.locator(".items tbody tr").count()).to.equal(
      old.schedules.flatMap(({ items }) => items).length,
    );

    const empty = planOf([], { unchanged: 3 });
    expect(await textsOf(await open(planHtml(empty)), "h1, h2")).to.deep.equal(["No schedule changes"]);
    expect(await textsOf(await open(driftHtml(findingsOf(empty))), "h1, h1 + p")).to.deep.equal([
      "No drift",
      "Zuora matches the program: 3 schedules checked.",
    ]);
  });
});
