import { expect } from "chai";
import { describe, it } from "mocha";
import { concernsOf } from "../../gitops/review/concerns";
import { add, cancel, changing, edit, field, report, terms, total } from "../gitops/samples";

const [JAN, FEB, MAR] = ["01", "02", "03"].map((month) => terms(`2027-${month}-15`, "100.00"));
const update = (items, parts?) => changing("a", "update", [JAN, FEB, MAR], items, parts);
const worth = (item, amount) => ({ ...item, amount });
const pause = (after) => ({ kind: "invoice", fields: [field("paused", `${!after}`, `${after}`)] });

const CASES = {
  "a new schedule": [changing("a", "create", [], [add(JAN)]), {}],
  "a lower amount": [update([edit("0", JAN, worth(JAN, "99.99"))]), {}],
  "a removal": [
    changing("a", "remove", [JAN], [cancel("0", JAN)]),
    { removed: /no longer collect 100.00 USD/ },
  ],
  "a removal that only pauses": [
    changing("a", "remove", [JAN], [], pause(true)),
    { removed: /stays in Zuora, paused/ },
  ],
  "a replacement that charges more, sooner": [
    changing("a", "replace", [MAR], [cancel("0", MAR), add(worth(JAN, "150.00"))]),
    {
      removed: /150.00 USD in place of 100.00/,
      earlier: /150.00 USD more falls due by 2027-01-15/,
      raised: /rises by 50.00 USD/,
    },
  ],
  "an earlier date": [
    update([edit("2", MAR, { ...MAR, date: "2027-03-14" })]),
    { earlier: /from 2027-03-15 to 2027-03-14/ },
  ],
  "a later date": [update([edit("2", MAR, { ...MAR, date: "2027-03-16" })]), { later: /to 2027-03-16/ }],
  "an item cancelled, and added again sooner": [
    update([cancel("2", MAR), add(terms("2027-01-01", "100.00"))]),
    { earlier: /100.00 USD more falls due by 2027-01-01/, stopped: /2027-03-15 is cancelled/ },
  ],
  "a raise that a cut hides from the total": [
    update([edit("0", JAN, worth(JAN, "40.00")), edit("1", FEB, worth(FEB, "160.00"))]),
    { raised: /^100.00 USD on 2027-02-15 rises to 160.00 USD\.$/ },
  ],
  "one more item": [
    update([add(terms("2027-04-15", "0.01"))]),
    { raised: /total to collect rises by 0.01 USD/ },
  ],
  "an item dated today": [
    changing("a", "create", [], [add(terms("2026-12-01", "5.00"))]),
    { due: /within hours/ },
  ],
  "a past item that a payment covers": [
    changing(
      "a",
      "create",
      [],
      [add(terms("2026-11-01", "5.00"), { fields: [field("linkedPayments", undefined, "p")] })],
    ),
    {},
  ],
  "a milestone that gets its date": [
    update([edit("0", terms(undefined, "100.00"), JAN)]),
    { earlier: /had no date/ },
  ],
  "a pause": [update([], pause(true)), { stopped: /paused, with 300.00 USD/ }],
  "a resumption": [update([], pause(false)), { earlier: /resumes, with 300.00 USD/ }],
  "another payment method": [
    update([edit("0", JAN, JAN, { fields: [field("paymentMethodId", "a", "b")] })]),
    { rerouted: /payment method/ },
  ],
  "secret amounts, of which nothing can be said": [
    report("a", "update", {
      items: [edit("0", worth(JAN, "[secret]"), worth(JAN, "[secret]"))],
      totals: [total("[secret]", "[secret]")],
    }),
    { unmeasured: /totals leave out/ },
  ],
  "secret dates": [
    update([edit("0", terms("[secret]", "100.00"), terms("[secret]", "100.00"))]),
    { unmeasured: /may be due sooner/ },
  ],
  "notices of any code": [
    update([], {
      notices: [
        { code: "new", message: "one", remedy: "Act." },
        { code: "newer", message: "two" },
      ],
    }),
    { "needs-person": /^One\.$/, note: /^Two\.$/ },
  ],
};

describe("what needs attention", () => {
  for (const [name, [sample, expected]] of Object.entries(CASES)) {
    it(`is ${Object.keys(expected).join(", ") || "nothing"} for ${name}`, () => {
      const concerns = concernsOf(sample, "2026-12-01");
      expect(concerns.map(({ kind }) => kind)).to.deep.equal(Object.keys(expected));
      for (const { kind, text } of concerns) expect(text).to.match(expected[kind]);
    });
  }
});
