import path from "node:path";
import { expect } from "chai";
import fc from "fast-check";
import { marked } from "marked";
import { describe, it } from "mocha";
import { driftMarkdown, planMarkdown, readPlan } from "../../gitops";
import { failureMarkdown, titledMarkdown } from "../../gitops/markdown/document";
import { findingsOf } from "../../gitops/review/findings";
import { driftText, planText } from "../../gitops/terminal";
import { add, bucket, cancel, changing, edit, field, planOf, report, terms, total, urnOf } from "./samples";

const COMMENT_LIMIT = 65_536;
const JAN = terms("2027-01-15", "100.00");

/** A plan with the same text in every place that a user or Zuora can fill. */
function planSaying(text, copies = 1) {
  const fields = [field(`f${text}`, `"${text}"`, `"${text}"`)];
  const parts = {
    ...{
      account: `A${text}`,
      customer: text,
      source: text,
      number: `P${text}`,
      fields,
      totals: [total("0.00", "100.00")],
    },
    items: [add(JAN, { name: text, paymentMethod: text, fields })],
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
      "&",
      "a/b",
      "amp;",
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

  it("names the customer in headings, notices and the overview", () => {
    const notices = [{ code: "a-later-code", message: "something new" }];
    const named = report("arrears", "update", { customer: "Müller & Søn A/S", notices });
    expect(planMarkdown(planOf([named, ...many(8)])))
      .to.contain("#### Müller & Søn A/S: arrears (changed)")
      .and.contain("|arrears|Müller & Søn A/S|")
      .and.contain("**Note:** Müller & Søn A/S, arrears: something new.");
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
      expect(markdown.length).to.be.at.most(64_000);
      expect(markdown.includes("This is a summary")).to.equal(
        /Not listed|Not shown|the first \d+ of/.test(markdown),
      );
    }
  });
});

const CURRENCIES = Array.from(
  { length: 150 },
  (_, n) => `X${String.fromCharCode(65 + (n % 26), 65 + Math.floor(n / 26))}`,
);
const monthly = (count, currency) =>
  Array.from({ length: count }, (_, n) =>
    terms(new Date(Date.UTC(2027, n, 5)).toISOString().slice(0, 10), "1000.10", currency),
  );

describe("the change by month", () => {
  const tablesOf = (markdown) =>
    /### By month\n\n(.*?)\n\n### /s
      .exec(markdown)[1]
      .split("\n\n")
      .map((table) => table.split("\n").toSpliced(1, 1));

  it("keeps currencies, collecting and billing apart, and counts the items that do not change", () => {
    const held = [
      { ...terms("2026-11-15", "7.00"), status: "settled" },
      { ...terms("2026-11-20", "9.00"), status: "failed" },
      ...[terms("2026-11-30", "0.10"), terms("2027-01-05", "0.20"), JAN, terms("2027-03-01", "5.00")],
    ];
    const milestone = terms(undefined, "300.00");
    const plan = planOf([
      changing("moved", "update", held, [edit("4", JAN, terms("2027-02-15", "100.00"))]),
      changing("yen", "create", [], [add(terms("2027-01-15", "15000", "JPY"))]),
      changing("dated", "update", [milestone], [edit("0", milestone, terms("2027-01-31", "300.00"))], {
        kind: "invoice",
      }),
      changing("only-a-notice", "none", [JAN], [], { notices: [{ code: "payment-failed", message: "m" }] }),
    ]);
    expect(tablesOf(planMarkdown(plan))).to.deep.equal([
      ["|JPY to collect|Now|After|Change|", "|2027-01|0|15,000|**+15,000**|"],
      [
        "|USD to collect|Now|After|Change|",
        "|2027-01|100.20|0.20|**-100.00**|",
        "|2027-02|0.00|100.00|**+100.00**|",
        "|1 month with no change|5.00|5.00||",
        "|Overdue|0.10|0.10||",
      ],
      [
        "|USD to bill|Now|After|Change|",
        "|2027-01|0.00|300.00|**+300.00**|",
        "|No date yet|300.00|0.00|**-300.00**|",
      ],
    ]);
  });

  it("shows a pause as money that leaves its months", () => {
    const ledger = {
      before: [{ ...JAN, id: "0", status: "pending" }],
      after: [{ ...JAN, id: "0", status: "paused" }],
    };
    const paused = report("a", "update", { kind: "invoice", ledger, totals: [total("100.00", "100.00")] });
    expect(tablesOf(planMarkdown(planOf([paused])))[0].slice(1)).to.deep.equal([
      "|2027-01|100.00|0.00|**-100.00**|",
      "|Paused|0.00|100.00|**+100.00**|",
    ]);
  });

  it("adds no secret amount to a month, and puts no amount in the month of a secret date", () => {
    const hidden = terms("2027-01-15", "[secret]");
    const plan = planOf([
      report("amount", "create", { items: [add(hidden)], totals: [total("[secret]", "[secret]")] }),
      changing("date", "create", [], [add(terms("[secret]", "40.00"))]),
      changing("plain", "create", [], [add(JAN)]),
    ]);
    expect(tablesOf(planMarkdown(plan))[0].slice(1)).to.deep.equal([
      "|2027-01|0.00|100.00|**+100.00**|",
      "|Date is secret|0.00|40.00|**+40.00**|",
    ]);
  });

  it("adds up to the totals in a plan of the first release, and when it is cut short", async () => {
    const plans = [
      await readPlan(path.join(__dirname, "fixtures", "plan-format-1.json")),
      planOf([report("a", "update", { items: [cancel("1", JAN)], totals: [total("250.00", "150.00")] })]),
      planOf([
        changing(
          "long",
          "create",
          [],
          monthly(900).map((item) => add(item)),
        ),
      ]),
    ];
    const cents = (cell) => Number(cell.replace(/[,.]/g, ""));
    for (const plan of plans) {
      const markdown = planMarkdown(plan, { limit: 6000 });
      for (const [head, ...rows] of tablesOf(markdown)) {
        const [, currency, verb] = /^\|(\w+) to (\w+)/.exec(head);
        const [, ...totals] = new RegExp(`${currency}\\*\\* still to ${verb}\\|(.*?)\\|(.*?)\\|`).exec(
          markdown,
        );
        const sums = [2, 3].map((column) =>
          rows.reduce((sum, row) => sum + cents(row.split("|")[column]), 0),
        );
        expect(sums).to.deep.equal(totals.map(cents));
      }
    }
  });
});

describe("a limit on the Markdown", () => {
  const awkward = "<|> ".repeat(200);
  const { schedules, others } = planSaying(awkward, 12);
  const spread = CURRENCIES.map((currency) =>
    changing(
      currency,
      "create",
      [],
      monthly(14, currency).map((item) => add(item)),
    ),
  );
  const edited = report(awkward, "update", { fields: [field("a", "1", "2", true)] });
  const plan = planOf([...schedules, edited, ...spread], {
    ...{ project: awkward, stack: awkward, tenant: { host: awkward } },
    others: Array(60).fill(others[0]),
  });

  for (const limit of [4000, 5000, 9000, 32_000]) {
    it(`holds at ${limit} characters, with everything large at once`, () => {
      const texts = [
        planMarkdown(plan, { limit }),
        driftMarkdown(findingsOf(plan), { limit }),
        titledMarkdown("Zuora plan failed", plan, { limit, refusal: awkward }),
      ];
      for (const text of texts) expect(text).to.have.length.at.most(limit).and.contain("This is a summary");
      expect(failureMarkdown("Failed", awkward.repeat(99), { limit })).to.have.length.at.most(limit);
    });
  }

  it("leaves nothing out when it is high enough", () => {
    expect(planMarkdown(plan, { limit: 5_000_000 })).not.to.match(/This is a summary|Not listed|Not shown/);
  });

  it("is refused if it could not hold the totals", () => {
    for (const limit of [3999, NaN, "32000"])
      expect(() => planMarkdown(plan, { limit })).to.throw(/from 4000/);
  });
});
