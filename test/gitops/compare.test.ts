import { expect } from "chai";
import { describe, it } from "mocha";
import { differencesBetween, isRemainder, isWithinReview } from "../../gitops/review/compare";
import { otherEnding, otherRemoval } from "../../gitops/review/ending";
import { findingsOf } from "../../gitops/review/findings";
import { assertReviewable } from "../../gitops/review/reviewable";
import { add, bucket, cancel, edit, field, planOf, report, terms, total, urnOf } from "./samples";

const [JAN, FEB] = [terms("2027-01-15", "100.00"), terms("2027-02-15", "100.00")];
const RAISED = terms("2027-01-15", "150.00");
const notice = (remedy) => ({ code: "payment-failed", message: "failed", remedy });

describe("comparing two plans", () => {
  const change = report("a", "update", { items: [add(FEB)], totals: [total("100.00", "200.00")] });

  it("ignores totals, notices and the date", () => {
    const later = [
      { ...change, totals: [total("0.00", "100.00")] },
      report("b", "none", { notices: [notice()] }),
    ];
    expect(differencesBetween(planOf([change]), planOf(later, { date: "2027-01-16" }))).to.deep.equal([]);
  });

  it("finds a change that is new, gone or different, in schedules and in other resources", () => {
    const reviewed = planOf([change, report("gone", "remove")], { others: [bucket("aaa")] });
    const now = planOf([{ ...change, items: [add(JAN)] }, report("new", "create")], {
      others: [bucket("bbb")],
    });
    expect(differencesBetween(reviewed, now).map(({ urn }) => urn)).to.have.members([
      ...["a", "gone", "new"].map(urnOf),
      bucket().urn,
    ]);
  });
});

describe("what an interrupted apply leaves", () => {
  const [update, create, remove] = ["update", "create", "remove"].map(
    (action) =>
      (...items) =>
        report(action, action, { items }),
  );
  const unfinished = (...items) => report("create", "update", { items });
  const reviewed = planOf([
    update(edit("1", JAN, RAISED), add(FEB)),
    create(add(JAN), add(FEB)),
    remove(cancel("8", JAN), cancel("9", FEB)),
  ]);

  const CASES = [
    [true, "nothing", []],
    [true, "whole schedules", [remove(cancel("8", JAN), cancel("9", FEB))]],
    [true, "some of a schedule's items", [update(add(FEB))]],
    [true, "the rest of a removal", [remove(cancel("9", FEB))]],
    [true, "a new schedule that state has lost", [report("create", "adopt", { calls: 0 })]],
    [true, "the trimming of a new schedule", [unfinished(cancel("5", RAISED), edit("6", RAISED, FEB))]],
    [false, "a new schedule on other terms", [unfinished(edit("6", JAN, RAISED))]],
    [false, "an item twice", [update(add(FEB), add(FEB))]],
    [false, "another item's cancellation", [update(cancel("2", JAN))]],
    [
      false,
      "an unreviewed field",
      [update(add(FEB, { fields: [field("paymentMethodId", undefined, "x")] }))],
    ],
    [false, "another schedule under the same name", [{ ...update(add(FEB)), id: "other" }]],
    [false, "an unreviewed schedule", [report("extra", "create")]],
    [
      false,
      "a removal that shrank before Pulumi got to it",
      [create(add(JAN), add(FEB)), remove(cancel("9", FEB))],
    ],
  ];
  for (const [expected, name, rest] of CASES)
    it(`${expected ? "can" : "cannot"} be ${name}`, () =>
      expect(isRemainder(reviewed, planOf(rest))).to.equal(expected));

  it("cannot come from another program, which may have dropped half of a transfer", () => {
    expect(isRemainder(reviewed, planOf([create(add(JAN), add(FEB))], { program: "two" }))).to.equal(false);
  });
});

describe("what an earlier merge's apply leaves", () => {
  const [first, second] = [
    report("a", "update", { items: [add(JAN), add(FEB)] }),
    report("b", "create", { items: [add(JAN)] }),
  ];
  const declarations = { [first.urn]: "a1", [second.urn]: "b1" };
  const reviewed = planOf([first, second, report("c", "remove")], { declarations, others: [bucket()] });
  const isWithin = (rest, declared = {}, parts = {}) =>
    isWithinReview(
      reviewed,
      planOf(rest, { program: "two", ...parts }),
      new Map(Object.entries({ ...declarations, ...declared })),
    );

  it("may lack whole schedules, items and other resources, whatever else the program has gained", () => {
    expect(isWithin([second], { [urnOf("d")]: "d1" })).to.equal(true);
    expect(isWithin([{ ...first, items: [add(FEB)] }, second])).to.equal(true);
  });

  it("may not lack a change that the program has dropped, which may be half of a transfer", () => {
    expect(isWithin([second], { [first.urn]: "a0" })).to.equal(false);
    expect(isWithin([first, second], { [urnOf("c")]: "c0" })).to.equal(false);
  });

  it("may hold nothing that was not reviewed", () => {
    expect(isWithin([report("d", "create")])).to.equal(false);
    expect(isWithin([], {}, { others: [bucket("bbb")] })).to.equal(false);
    expect(isWithin([report("b", "adopt", { items: [cancel("7", FEB)] })])).to.equal(false);
  });

  it("is not accepted for a plan of the first release, which cannot show that", () => {
    expect(isWithinReview(planOf([first, second]), planOf([second]), new Map())).to.equal(false);
  });
});

describe("a schedule's ending", () => {
  const pending = (item, id) => ({ ...item, id, status: "pending" });
  const ending = (...after) => report("a", "update", { ledger: { before: [], after } });

  it("is the same after a collection, and once Zuora has given ids and priced a percentage", () => {
    const share = { date: "2027-03-01", percentage: "25", currency: "USD" };
    const now = [{ ...JAN, id: "1", status: "settled" }, pending({ ...share, amount: "200.00" }, "2")];
    expect(otherEnding(ending(pending(JAN), pending(share)), now)).to.equal(undefined);
  });

  it("differs by a second equal instalment, and by another amount", () => {
    expect(otherEnding(ending(pending(JAN), pending(FEB)), [RAISED, FEB, FEB].map(pending))).to.equal(
      "a would not end as it was reviewed, with 2 items:\n" +
        "  it would also have: 2027-01-15 150.00 USD, 2027-02-15 100.00 USD\n" +
        "  it would lack: 2027-01-15 100.00 USD",
    );
  });

  it("differs if an item that was to be removed with its schedule is still there", () => {
    const removal = ending({ ...JAN, id: "1", status: "settled" });
    expect(otherRemoval(removal, removal.ledger.after)).to.equal(undefined);
    expect(
      otherRemoval(removal, [...removal.ledger.after, { ...FEB, id: "2", status: "settled" }]),
    ).to.include("1 item that the plan removes");
  });
});

describe("drift", () => {
  const verdict = (schedules, parts) => {
    const { plan, clean, ...lists } = findingsOf(planOf(schedules, parts));
    return [...(clean ? ["clean"] : []), ...Object.keys(lists).filter((name) => lists[name].length > 0)];
  };
  const repair = edit("1", RAISED, JAN, { drift: true });

  it("tells an edit in Zuora from a change that was never applied", () => {
    expect(verdict([report("a", "update", { items: [repair] })])).to.deep.equal(["changedInZuora"]);
    expect(verdict([report("a", "update", { items: [add(FEB)] })])).to.deep.equal(["notApplied"]);
    expect(verdict([report("a", "forget")])).to.deep.equal(["notApplied"]);
    expect(verdict([report("a", "update", { items: [repair, add(FEB)] })])).to.deep.equal([
      "changedInZuora",
      "notApplied",
    ]);
  });

  it("is clean unless a notice has a remedy or another resource changes", () => {
    expect(verdict([report("a", "none", { notices: [notice()] })])).to.deep.equal(["clean"]);
    expect(verdict([report("a", "none", { notices: [notice("Retry it.")] })])).to.deep.equal([
      "needAttention",
    ]);
    expect(verdict([], { others: [bucket()] })).to.deep.equal([]);
  });
});

describe("a change that cannot be reviewed", () => {
  it("is named with what it waits for", () => {
    const waiting = [report("a", "unknown"), report("b", "create", { account: "(not known yet)" })];
    expect(() => assertReviewable(waiting)).to.throw(
      /a: cannot be reviewed, because an argument.*\n.*b: .* the account waits/,
    );
  });

  it("is not one whose text merely says so", () => {
    const change = report("a", "update", { fields: [field("notes", undefined, '"(not known yet)"')] });
    expect(() => assertReviewable([change])).not.to.throw();
  });
});
