import { expect } from "chai";
import fc from "fast-check";
import { marked } from "marked";
import { describe, it } from "mocha";
import { driftMarkdown, planMarkdown } from "../../gitops";
import { failureMarkdown } from "../../gitops/markdown/document";
import { findingsOf } from "../../gitops/review/findings";
import { driftText, planText } from "../../gitops/terminal";
import { add, bucket, cancel, field, planOf, report, terms, total, urnOf } from "./samples";

const COMMENT_LIMIT = 65_536;
const JAN = terms("2027-01-15", "100.00");

/** A plan with the same text in every place that a user or Zuora can fill. */
function planSaying(text, copies = 1) {
  const fields = [field(`f${text}`, `"${text}"`, `"${text}"`)];
  const parts = {
    ...{ account: `A${text}`, number: `P${text}`, fields, totals: [total("0.00", "100.00")] },
    items: [add(JAN, { name: text, fields })],
    notices: [{ code: "payment-failed", item: JAN, message: `m${text}`, remedy: `r${text}` }],
  };
  const schedules = Array.from({ length: copies }, (_, n) => report(`${n}${text}`, "update", parts));
  return planOf(schedules, { stack: `s${text}`, others: [{ ...bucket(), urn: urnOf(text) }] });
}

const outsideCode = (markdown) => marked.parse(markdown).replace(/<code>.*?<\/code>/gs, "");
const structureOf = (markdown) => outsideCode(markdown).match(/<[^>]*>/g);

describe("text from users and from Zuora", () => {
  const PIECES = [
    ...[
      "|",
      "\\|",
      "\\",
      "`",
      "```",
      " ",
      "  ",
      "\n",
      "\r\n\n# x",
      "<b>",
      "</details>",
      "<!--",
      "&lt;",
      "*",
      "**",
      "_",
      "~~",
      "$",
    ],
    ...[
      "[a](b)",
      "![a](b)",
      "https://example.com",
      "www.example.com",
      "a@example.com",
      "@team",
      "#123",
      "GH-123",
      ":smile:",
      "word",
      '"',
    ],
  ];
  const awkward = fc
    .array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 6 })
    .map((pieces) => pieces.join(""));

  it("adds no structure, link, mention or reference to Markdown", () => {
    const render = (text) =>
      planMarkdown(planSaying(text, 9)) + "\n" + driftMarkdown(findingsOf(planSaying(text)));
    const expected = structureOf(render("word"));
    fc.assert(
      fc.property(awkward, (text) => {
        const markdown = render(text);
        expect(structureOf(markdown)).to.deep.equal(expected);
        expect(outsideCode(markdown)).not.to.match(/@|#123|GH-|:smile:|\$|example\.com/);
      }),
      { numRuns: 150 },
    );
  });

  it("still reads as it was written", () => {
    const html = marked.parse(planMarkdown(planSaying(" a|b `c` @d")));
    expect(html.replace(/<\/?code>/g, "")).to.contain("<td>&quot; a|b `c` @d&quot;<br>");
  });

  it("cannot leave the block that a failure is shown in, or overflow it", () => {
    const markdown = failureMarkdown("Failed", `\`\`\`\n@team\n${"long ".repeat(20_000)}`);
    expect(markdown.length).to.be.below(COMMENT_LIMIT);
    expect(
      marked
        .lexer(markdown)
        .map(({ type }) => type)
        .filter((type) => type !== "space"),
    ).to.deep.equal(["heading", "code", "paragraph"]);
  });

  it("sends no control character to a terminal", () => {
    const plan = planSaying("\u001b[2J\u0007\u202e");
    expect((planText(plan) + driftText(findingsOf(plan))).replaceAll("\n", "")).not.to.match(
      /[\p{Cc}\u202e]/u,
    );
  });
});

describe("a plan in Markdown", () => {
  const instalments = (count) =>
    Array.from({ length: count }, (_, n) => add(terms("2027-01-15", `${n + 1}.00`)));
  const many = (count) =>
    Array.from({ length: count }, (_, n) =>
      report(`customer-${n}`, "create", { items: instalments(4), totals: [total("0.00", "10.00")] }),
    );

  it("gives totals, then items, then notices", () => {
    expect(planMarkdown(planSaying("x"))).to.match(
      /USD\*\* still to collect.*\|Add\|2027-01-15\|100.00\sUSD.*### Notices/s,
    );
  });

  it("says when there is nothing to do", () => {
    expect(planMarkdown(planOf([], { unchanged: 3 })))
      .to.contain("No schedule changes. 3 unchanged.")
      .and.not.contain("|");
  });

  it("says that totals leave secret amounts out", () => {
    const secret = report("a", "create", {
      items: [add(terms("2027-01-15", "[secret]"))],
      totals: [total("[secret]", "[secret]")],
    });
    expect(planMarkdown(planOf([secret]))).to.contain("leave out amounts in 1 schedule");
  });

  it("lists all of 500 schedules, a removal first", () => {
    const removal = report("zeta", "remove", { items: [cancel("1", terms("2027-01-15", "0.01"))] });
    const markdown = planMarkdown(planOf([...many(499), removal]));
    expect(markdown.length).to.be.below(COMMENT_LIMIT);
    const names = markdown.match(/^\|(zeta|customer-\d+)\|/gm);
    expect([names.length, names[0]]).to.deep.equal([500, "|zeta|"]);
    expect(markdown)
      .to.contain("This is a summary")
      .and.match(/the first \d+ of 500 schedules/);
  });

  it("accounts for every schedule and all money that it cannot list", () => {
    const markdown = planMarkdown(planOf(many(2000)));
    const [, left, moved] = /Not listed:\*\* (\d+) schedules .* gross change of ([\d,]+)\.00 USD/.exec(
      markdown,
    );
    expect(markdown.match(/^\|customer-/gm).length + Number(left)).to.equal(2000);
    expect(Number(moved.replace(",", ""))).to.equal(left * 10);
    expect(markdown).to.contain("|20,000.00|");
  });

  it("fits one comment whatever is large, and says so exactly when it leaves something out", () => {
    const plans = [
      ...[1, 150, 250, 300, 900].map((count) => planOf(many(count))),
      planOf([1, 2, 3].map((n) => report(`long-${n}`, "create", { items: instalments(999) }))),
      planOf([], { others: Array.from({ length: 3000 }, () => bucket()) }),
      planSaying("<|> ".repeat(2000), 40),
    ];
    for (const markdown of plans.map(planMarkdown)) {
      expect(markdown.length).to.be.at.most(65_000);
      expect(markdown.includes("This is a summary")).to.equal(
        /Not listed|Not shown|the first \d+ of/.test(markdown),
      );
    }
  });
});
